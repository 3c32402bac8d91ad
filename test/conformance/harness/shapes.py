"""Shapes, as both the references and the stage reader describe them, and the measures that compare them."""

import hashlib
import io
import itertools
from dataclasses import dataclass, field, replace
from functools import cache

import numpy as np
from PIL import Image

# The six axes give the bounding box; the diagonals also catch a shape that is mirrored or turned inside its box.
DIRECTIONS = np.array([step for step in itertools.product((-1.0, 0.0, 1.0), repeat=3) if any(step)])
DIRECTIONS /= np.linalg.norm(DIRECTIONS, axis=1, keepdims=True)


def reach_of(axes, directions=DIRECTIONS, batch=2048):
    """Of points with a row for each axis. In batches, which stay in the processor's cache."""
    return np.max(
        [(directions @ axes[:, at : at + batch]).max(axis=1) for at in range(0, axes.shape[1], batch)], axis=0
    )


@dataclass(frozen=True)
class Look:
    """A linear colour, or the digest of a texture's pixels."""

    colour: tuple | None = None
    texture: str | None = None
    opacity: float | None = None
    """None where implementations disagree on what the source means."""


def srgb_to_linear(colour):
    return tuple(float(c / 12.92 if c <= 0.04045 else ((c + 0.055) / 1.055) ** 2.4) for c in colour)


def pixel_digest(image):
    return hashlib.sha256(image.convert("RGB").tobytes()).hexdigest()[:12]


@cache
def image_file_digest(content):
    return pixel_digest(Image.open(io.BytesIO(content)))


@dataclass(frozen=True)
class Primitive:
    kind: str
    half: np.ndarray
    """Half sizes. Cylinders and capsules lie along Z, and a capsule's half length leaves out its cap."""
    frame: np.ndarray = field(default_factory=lambda: np.eye(4))
    look: Look | None = None

    def moved(self, frame):
        return replace(self, frame=frame @ self.frame)

    def reach(self):
        """How far the shape extends in each of DIRECTIONS."""
        local = DIRECTIONS @ self.frame[:3, :3]
        radius, along = self.half[0], self.half[2] * np.abs(local[:, 2])
        extent = {
            "box": np.abs(local) @ self.half,
            "sphere": radius * np.linalg.norm(local, axis=1),
            "cylinder": radius * np.linalg.norm(local[:, :2], axis=1) + along,
            "capsule": radius * np.linalg.norm(local, axis=1) + along,
        }[self.kind]
        return DIRECTIONS @ self.frame[:3, 3] + extent


@dataclass(frozen=True)
class Surface:
    """Triangles of one look, counter-clockwise from outside."""

    points: np.ndarray
    triangles: np.ndarray
    look: Look | None = None
    uv: np.ndarray | None = None
    """At the centre of each triangle, with V upwards."""

    def moved(self, frame):
        triangles = self.triangles if np.linalg.det(frame[:3, :3]) > 0 else self.triangles[:, ::-1]
        return replace(self, points=(frame[:3, :3] @ self.points.T + frame[:3, 3:]).T, triangles=triangles)

    def reach(self):
        used = np.zeros(len(self.points), bool)
        used[self.triangles] = True
        return reach_of(self.points.T.compress(used, axis=1))

    def areas_and_volume(self):
        """Each triangle's area, and the signed volume of the cone from the origin, which winding decides."""
        # With a row for each axis, since numpy is slow over rows of three.
        axes = np.ascontiguousarray(self.points.T)
        a, b, c = (axes.take(corners, axis=1) for corners in self.triangles.T)
        u, v = b - a, c - a
        normals = np.array([u[i] * v[j] - u[j] * v[i] for i, j in ((1, 2), (2, 0), (0, 1))])
        return np.sqrt(np.einsum("ij,ij->j", normals, normals)) / 2, np.vdot(a, normals) / 6


@dataclass
class Measures:
    """What stays the same however a set of shapes is welded, split or ordered."""

    reach: np.ndarray
    primitives: list[str]
    area: float = 0.0
    volume: float = 0.0
    cover: dict[Look | None, float] = field(default_factory=dict)
    """The area that has each look. A primitive counts as 1."""
    uv_moment: dict[str, np.ndarray] = field(default_factory=dict)
    """For each texture, the integral of (u, v, 1) over the area."""


def measure(shapes):
    if not shapes:
        return None
    kinds = sorted(shape.kind for shape in shapes if isinstance(shape, Primitive))
    measures = Measures(np.max([shape.reach() for shape in shapes], axis=0), kinds)
    for shape in shapes:
        cover = 1.0
        if isinstance(shape, Surface):
            areas, volume = shape.areas_and_volume()
            cover = areas.sum()
            measures.area += cover
            measures.volume += volume
            if shape.look and shape.look.texture and shape.uv is not None:
                moment = np.append(areas @ shape.uv, cover)
                measures.uv_moment[shape.look.texture] = measures.uv_moment.get(shape.look.texture, 0) + moment
        measures.cover[shape.look] = measures.cover.get(shape.look, 0) + cover
    return measures
