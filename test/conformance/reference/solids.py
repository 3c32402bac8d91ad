"""The inertia of solid shapes: closed forms for primitives, trimesh for meshes."""

import math

import numpy as np
import trimesh

from harness.shapes import Primitive
from harness.spatial import Inertia


def solid_inertia(shape, density):
    """None for a surface that encloses no volume, whose mass is a matter of choice."""
    if isinstance(shape, Primitive):
        volume, moments = _primitive(shape.kind, *shape.half)
        return Inertia(density * volume, np.zeros(3), density * np.diag(moments)).moved(shape.frame)
    mesh = trimesh.Trimesh(shape.points, shape.triangles)
    return Inertia(density * mesh.volume, mesh.center_mass, density * mesh.moment_inertia) if mesh.is_volume else None


def _primitive(kind, x, y, z):
    if kind == "box":
        volume = 8 * x * y * z
        return volume, volume / 3 * np.array([y * y + z * z, x * x + z * z, x * x + y * y])
    ball = 0 if kind == "cylinder" else 4 / 3 * math.pi * x**3
    half_length = 0 if kind == "sphere" else z
    barrel = 2 * math.pi * x * x * half_length
    across = barrel * (x * x / 4 + half_length**2 / 3) + ball * (0.4 * x * x + half_length**2 + 0.75 * half_length * x)
    return barrel + ball, np.array([across, across, barrel * x * x / 2 + ball * 0.4 * x * x])
