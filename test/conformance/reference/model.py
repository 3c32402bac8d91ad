"""What the reference of every source format provides. SI units and radians."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np

from harness.shapes import Measures
from harness.spatial import Inertia


@dataclass(frozen=True)
class Mimic:
    leader: str
    multiplier: float
    offset: float


@dataclass(frozen=True)
class Joint:
    kind: str
    """revolute, prismatic, planar or free. Fixed joints appear only as the links of a Part."""
    parent: str
    child: str
    lower: float = -math.inf
    upper: float = math.inf
    effort: float = math.inf
    velocity: float = math.inf
    damping: float = 0.0
    friction: float = 0.0
    mimic: Mimic | None = None

    @property
    def is_scalar(self):
        return self.kind in ("revolute", "prismatic")

    @property
    def freedoms(self):
        return {"planar": 3, "free": 6}.get(self.kind, 1)


@dataclass(frozen=True)
class Part:
    """Links that are welded together."""

    links: list[str]
    inertia: Inertia
    """As declared, in the world frame with every joint at zero."""
    is_base: bool
    needs_mass_from_shapes: bool


@dataclass(frozen=True)
class Sample:
    """The robot in one configuration, with its base at the origin."""

    positions: dict[str, float]
    """Of the scalar joints."""
    poses: dict[str, np.ndarray]
    """Of every link."""
    twists: dict[str, np.ndarray]
    """For each other joint, the world twists of its freedoms, as columns."""
    centre: np.ndarray
    mass_matrix: np.ndarray
    """Six freedoms that move the whole robot, then each joint's, in the order of Robot.joints."""


@dataclass(frozen=True)
class Robot:
    joints: dict[str, Joint]
    parts: list[Part]
    link_masses: dict[str, float]
    is_anchored: bool
    rest: Sample
    samples: list[Sample]
    sample_at: Callable[[dict[str, float]], Sample]
    """Joints that are not named stay at zero."""
    shapes: dict[tuple[str, str], Measures]
    """By link and role (visual or collision), in the link's frame."""
    kept_links: set[str] = field(default_factory=set)
    """Links that the source asks not to merge."""

    @property
    def mass(self):
        return sum(self.link_masses.values())

    def part_of(self, link):
        return next(part for part in self.parts if link in part.links)

    def rows(self):
        """Each joint's first row in a mass matrix."""
        starts = np.cumsum([6, *(joint.freedoms for joint in self.joints.values())])
        return dict(zip(self.joints, starts[:-1].tolist(), strict=True))
