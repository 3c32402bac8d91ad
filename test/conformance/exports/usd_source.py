"""A robot in USD, with its poses, joint frames and masses from OpenUSD."""

from dataclasses import dataclass, field

import numpy as np
from pxr import Usd, UsdGeom, UsdPhysics
from scipy.spatial.transform import Rotation

from exports.source import SAMPLES, Freedoms, Source, State, slab_under
from harness.shapes import Primitive, Surface
from harness.spatial import Inertia, adjoint, pose, pose_from_xyzw
from reference.usd import StageReference
from usd_stage.geometry import Z_TO_AXIS, _fans
from usd_stage.physics import _free_axes, all_prims, owning_body, world_transform, xyzw


@dataclass
class Link:
    name: str
    shown: np.ndarray
    """Its pose on the stage, without scale."""
    inertia: Inertia | None = None
    parent: "Link | None" = None
    offset: np.ndarray | None = None
    """In the parent, with its joints at zero."""
    steps: list = field(default_factory=list)
    """For each freedom, the joint's frame on this link, and a unit twist in that frame."""


def _rigid(matrix):
    axes = matrix[:3, :3] / np.linalg.norm(matrix[:3, :3], axis=0)
    return pose(matrix[:3, 3], Rotation.from_matrix(axes))


def _names(prims):
    """Prims that share a name are told apart by the topmost prim in which their paths differ."""
    twins, names = {}, {}
    for prim in prims:
        twins.setdefault(prim.GetName(), []).append(str(prim.GetPath()))
    for name, paths in twins.items():
        columns = zip(*(path.split("/") for path in paths), strict=False)
        fork = next((column for column in columns if len(set(column)) > 1), None)
        names |= {path: f"{fork[index]}_{name}" if fork else name for index, path in enumerate(paths)}
    return names


def _shape(prim):
    """In the world, as the stage shows it."""
    kind = prim.GetTypeName().lower()

    def value(name):
        return prim.GetAttribute(name).Get()

    if kind == "mesh":
        corners = _fans(np.array(value("faceVertexCounts")))[1]
        shape = Surface(np.array(value("points"), float), np.array(value("faceVertexIndices"))[corners])
    elif kind == "cube":
        shape = Primitive("box", np.full(3, value("size") / 2))
    elif kind == "sphere":
        shape = Primitive(kind, np.full(3, value("radius")))
    elif kind == "plane":
        shape = Primitive("box", np.array([value("width"), value("length"), 0]) / 2, Z_TO_AXIS[value("axis")])
    else:
        half = np.array([value("radius"), value("radius"), value("height") / 2])
        shape = Primitive(kind, half, Z_TO_AXIS[value("axis")])
    return shape.moved(world_transform(prim))


def _side(joint, index, links):
    """The link, or None for the world, and the joint's frame on it."""
    position, rotation = (joint.GetAttribute(f"physics:local{part}{index}").Get() for part in ("Pos", "Rot"))
    frame = pose_from_xyzw(position, xyzw(rotation))
    targets = joint.GetRelationship(f"physics:body{index}").GetTargets()
    if not targets:
        return None, frame
    target = joint.GetStage().GetPrimAtPath(targets[0])
    world, link = world_transform(target), links.get(owning_body(target))
    placed = _rigid(world) @ frame
    placed[:, 3] = world @ frame[:, 3]
    return link, np.linalg.inv(link.shown) @ placed if link else placed


def _join(links, joints):
    """Hangs the links from the world, or else from those that are no joint's body1. Returns them, parents first."""
    around, children = {}, set()
    for joint in joints:
        sides = [_side(joint, index, links) for index in (0, 1)]
        children.add(id(sides[1][0]))
        for sign in (1, -1):
            around.setdefault(id(sides[::sign][0][0]), []).append((joint, sign, *sides[::sign]))
    ordered, used = [], set()
    for root in [None, *(link for link in links.values() if id(link) not in children)]:
        if root and root.offset is not None:
            continue
        if root:
            root.offset, root.steps = root.shown, [(np.eye(4), twist) for twist in np.eye(6)]
        reached = [root]
        for parent in reached:
            for joint, sign, (_, parent_frame), (child, frame) in around.get(id(parent), []):
                if joint.GetPath() in used:
                    continue
                used.add(joint.GetPath())
                axes = _free_axes(joint)
                if child.offset is None:
                    stands = not parent and not axes
                    child.parent, child.offset = parent, child.shown if stands else parent_frame @ np.linalg.inv(frame)
                    reached.append(child)
                assert child.parent is parent, f"{joint.GetPath()} closes a loop, and no warning names it"
                # A reversed hinge or slide keeps its positions, and a reversed D6 joint its axes.
                child.steps += [(frame, (sign if len(axes) == 1 else 1) * np.eye(6)[axis]) for axis in axes]
        ordered += filter(None, reached)
    return ordered


def _state(links, random, span):
    count = sum(len(link.steps) for link in links)
    poses, rows, freedoms = {}, {}, []
    twists, matrix, first = np.zeros((6, count)), np.zeros((count, count)), 0
    for link in links:
        at = (poses[link.parent.name] if link.parent else np.eye(4)) @ link.offset
        own = range(first, first := first + len(link.steps))
        positions = random.uniform(-span, span, len(own)) * (len(own) < 6)
        for row, position, (frame, twist) in zip(own, positions, link.steps, strict=True):
            twists[:, row] = adjoint(at @ frame) @ twist
            motion = pose(position * twist[:3], Rotation.from_rotvec(position * twist[3:]))
            at = at @ frame @ motion @ np.linalg.inv(frame)
        poses[link.name] = at
        above = rows[link.name] = [*(rows[link.parent.name] if link.parent else []), *own]
        matrix[np.ix_(above, above)] += twists[:, above].T @ link.inertia.moved(at).spatial() @ twists[:, above]
        if own:
            freedoms.append(Freedoms(link.name, positions, twists[:, own]))
    return State(poses, freedoms, matrix)


def _roles(prim):
    imageable = UsdGeom.Imageable(prim)
    if imageable.ComputePurpose() in ("default", "render") and imageable.ComputeVisibility() != "invisible":
        yield "visual"
    while prim and not prim.HasAPI(UsdPhysics.CollisionAPI):
        prim = prim.GetParent()
    if prim and UsdPhysics.CollisionAPI(prim).GetCollisionEnabledAttr().Get():
        yield "collision"


def is_robot(path):
    stage = Usd.Stage.Open(str(path))
    return any(prim.IsA(UsdPhysics.RevoluteJoint) for prim in all_prims(stage.GetPseudoRoot()))


def read_source(path, is_left_out):
    """Any joint of a loop may be the one to go, so `is_left_out` tells by name which did."""
    reference = StageReference(path)
    stage, prims = reference.stage, reference.prims
    assert (UsdGeom.GetStageMetersPerUnit(stage), UsdGeom.GetStageUpAxis(stage)) == (1, "Z")
    bodies = [prim for prim in prims if prim.HasAPI(UsdPhysics.RigidBodyAPI)]
    links = {
        body: Link(name, reference.body_pose(body), reference.inertia(body)) for body, name in _names(bodies).items()
    }
    joints = [prim for prim in prims if prim.IsA(UsdPhysics.Joint) and not is_left_out(prim.GetName())]
    ordered, random = _join(links, joints), np.random.default_rng(0)
    states = [_state(ordered, random, 1.2 * (index > 0)) for index in range(SAMPLES)]

    shapes = {}
    for prim in (prim for prim in prims if prim.IsA(UsdGeom.Gprim)):
        link = links.get(owning_body(prim))
        shape = _shape(prim).moved(states[0].poses[link.name] @ np.linalg.inv(link.shown) if link else np.eye(4))
        for role in _roles(prim):
            is_slab = role == "collision" and prim.IsA(UsdGeom.Plane)
            shapes.setdefault((link and link.name, role), []).append(slab_under(shape) if is_slab else shape)
    pivots = {link.name: link.steps[-1][0][:3, 3] for link in ordered if link.steps}
    return Source(states, sum(link.inertia.mass for link in ordered), shapes, pivots)
