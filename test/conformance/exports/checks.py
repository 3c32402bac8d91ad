"""An output against its source. Each comparison yields its faults as sentences."""

import xml.etree.ElementTree as ET
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from scipy.linalg import block_diag

from exports.source import extent_of
from harness.compare import BOUNDS_TOLERANCE, INERTIA_TOLERANCE, POSE_TOLERANCE, is_close
from harness.shapes import DIRECTIONS, reach_of
from harness.spatial import adjoint, pose
from reference.urdf_shapes import link_shapes, numbers, origin_of

# How far the facets of a round shape may fall inside it, as a share of its radius.
FACET_DEPTH = 0.0012


def _placement(source, urdf):
    """URDF has a floating root at the origin, wherever the source starts it."""
    return source.states[0].poses.get(urdf.root, np.eye(4))


def motion_faults(source, urdf):
    """The poses of the links, the directions in which they can move, and the mass matrix."""
    if missing := [link for link in source.states[0].poses if link not in urdf.links]:
        yield f"the links {missing} are missing"
        return
    if not is_close(urdf.mass, source.mass, INERTIA_TOLERANCE):
        yield f"the mass is {urdf.mass:.6g}, not {source.mass:.6g}"
    rest, placement = source.states[0], _placement(source, urdf)
    wanted_count = len(rest.mass_matrix) + 6 * all(freedoms.link != urdf.root for freedoms in rest.freedoms)
    if urdf.freedoms != wanted_count:
        yield f"there are {urdf.freedoms} freedoms, not {wanted_count}"
        return

    shifts = {}
    for wanted in source.states:
        found = urdf.state({freedoms.link: freedoms.positions for freedoms in wanted.freedoms})
        for link, frame in wanted.poses.items():
            offset = np.linalg.inv(frame) @ placement @ found.poses[link]
            # A link keeps its frame or has it moved onto its joint, and the same in every state.
            choices = [np.eye(4), pose(source.pivots.get(link, (0, 0, 0)))]
            shift = shifts.setdefault(link, min(choices, key=lambda choice, at=offset: np.abs(at - choice).max()))
            if not (error := np.abs(offset - shift).max()) <= POSE_TOLERANCE:
                yield f"the pose of {link} is off by {error:.2g}"
        # Ball and free joints have other coordinates here than in the source.
        changes = []
        for here, there in zip(found.freedoms, wanted.freedoms, strict=True):
            twists = adjoint(placement) @ here.twists
            changes.append(np.linalg.lstsq(twists, there.twists)[0])
            if not (error := np.abs(twists @ changes[-1] - there.twists).max()) <= POSE_TOLERANCE:
                yield f"the motion of {here.link} is off by {error:.2g}"
        if changes:
            change = block_diag(*changes)
            yield from _matrix_faults(change.T @ found.mass_matrix @ change, wanted)


def _matrix_faults(found, state):
    """Each entry is judged by its own two diagonal entries, so that a heavy base cannot hide a finger."""
    sizes = np.sqrt(np.abs(np.diag(state.mass_matrix)))
    errors = np.abs(found - state.mass_matrix) / (np.outer(sizes, sizes) + 1e-12)
    if not errors.max() <= INERTIA_TOLERANCE:
        links = [freedoms.link for freedoms in state.freedoms for _ in freedoms.positions]
        yield f"the mass matrix is off by {errors.max():.2g} at {links[errors.max(axis=0).argmax()]}"


def reach_faults(label, found, wanted):
    """Of two extents, either of which is None if there are no shapes."""
    if not found or not wanted:
        if found or wanted:
            yield f"{label} has {'shapes that it should not' if found else 'no shapes'}"
        return
    shortfall = wanted.reach - found.reach
    if not (shortfall.min() >= -BOUNDS_TOLERANCE and shortfall.max() <= BOUNDS_TOLERANCE + FACET_DEPTH * wanted.radius):
        yield f"the bounds of {label} are off by {np.abs(shortfall).max():.2g}"


@dataclass(frozen=True)
class Cloud:
    points: np.ndarray
    frame: np.ndarray

    def moved(self, frame):
        return Cloud(self.points, frame @ self.frame)

    def reach(self):
        return reach_of(self.points.T, DIRECTIONS @ self.frame[:3, :3]) + DIRECTIONS @ self.frame[:3, 3]


@lru_cache(maxsize=32)
def _points(path):
    """Only the vertices, since trimesh takes seconds over the faces of one robot's OBJ files."""
    if path.suffix == ".stl":
        return np.fromfile(path, [("normal", "3f4"), ("corners", "9f4"), ("", "u2")], offset=84)["corners"].reshape(
            -1, 3
        )
    text = path.read_bytes()
    block = text[text.index(b"\nv ") : text.index(b"\n", text.rindex(b"\nv ") + 1)]
    return np.fromstring(block.replace(b"v", b""), sep=" ").reshape(block.count(b"v"), -1)[:, :3]


def _written_shapes(document, link, role, path):
    for element in link.findall(role):
        if (mesh := element.find("geometry/mesh")) is None:
            holder = ET.Element("link")
            holder.append(element)
            yield from link_shapes(document, holder, role, path)
        else:
            frame = origin_of(element) @ np.diag([*numbers(mesh, "scale", "1 1 1"), 1])
            yield Cloud(_points(path.parent / mesh.get("filename")), frame)


def shape_faults(source, urdf, document, path):
    placement, poses = _placement(source, urdf), urdf.state({}).poses
    wanted = {(link or urdf.root, role): extent for (link, role), extent in source.extents.items()}
    for link in document.findall("link"):
        name = link.get("name")
        for role in ("visual", "collision"):
            shapes = [shape.moved(placement @ poses[name]) for shape in _written_shapes(document, link, role, path)]
            yield from reach_faults(f"{name}'s {role}", extent_of(shapes), wanted.pop((name, role), None))
    if wanted:
        yield f"the shapes {list(wanted)} have no link"
