"""What every source tells of itself, in terms that do not depend on its format."""

from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from harness.shapes import Primitive
from harness.spatial import pose

SAMPLES = 3
# As docs/exports.md gives them.
PLANE_HALF_WIDTH, SLAB_HALF_THICKNESS = 50, 0.5


def slab_under(plane):
    """What stands for a colliding plane in URDF."""
    half = np.array([*np.maximum(plane.half[:2], PLANE_HALF_WIDTH), SLAB_HALF_THICKNESS])
    return Primitive("box", half, plane.frame @ pose([0, 0, -SLAB_HALF_THICKNESS]))


@dataclass(frozen=True)
class Extent:
    reach: np.ndarray
    """Along the axes, which gives the bounds, and along the diagonals."""
    radius: float
    """Of the largest round primitive."""


def extent_of(shapes):
    if not shapes:
        return None
    rounds = [shape for shape in shapes if isinstance(shape, Primitive) and shape.kind != "box"]
    radius = max([0, *(shape.half[0] * np.linalg.norm(shape.frame[:3, :3], axis=0).max() for shape in rounds)])
    return Extent(np.max([shape.reach() for shape in shapes], axis=0), radius)


@dataclass(frozen=True)
class Freedoms:
    """How a link moves against its parent."""

    link: str
    positions: np.ndarray
    """One for each freedom. Turns about several axes follow one another, and free bodies stay at zero."""
    twists: np.ndarray
    """In the world, as columns."""


@dataclass(frozen=True)
class State:
    poses: dict[str, np.ndarray]
    freedoms: list[Freedoms]
    mass_matrix: np.ndarray
    """In the order of `freedoms`, without armature."""


@dataclass(frozen=True)
class Source:
    states: list[State]
    """The first has every joint at zero."""
    mass: float
    shapes: dict[tuple[str | None, str], list]
    """By link and role (visual or collision), in the world, with every joint at zero."""
    pivots: dict[str, np.ndarray] = field(default_factory=dict)
    """Where a link's joint is, in the link's frame."""
    soft_bodies: list = field(default_factory=list)
    """In the world, at rest."""

    @cached_property
    def extents(self):
        return {key: extent_of(shapes) for key, shapes in self.shapes.items() if shapes}

    def drawn(self):
        """The extent of the visuals and soft bodies, and of the colliders of each link that has none."""
        own = [
            e for (link, role), e in self.extents.items() if role == "visual" or (link, "visual") not in self.extents
        ]
        own += [extent_of([surface]) for surface in self.soft_bodies]
        return Extent(np.max([e.reach for e in own], axis=0), max(e.radius for e in own)) if own else None
