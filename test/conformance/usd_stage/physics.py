"""The bodies and joints of a stage, their forward kinematics and their mass matrix."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from pxr import Usd, UsdGeom, UsdPhysics
from scipy.optimize import least_squares

from harness.spatial import Inertia, adjoint, pose_from_rotvec, pose_from_xyzw

AXES = ("transX", "transY", "transZ", "rotX", "rotY", "rotZ")


def source_name(prim):
    return prim.GetMetadata("displayName") or prim.GetName()


def all_prims(root):
    return Usd.PrimRange(root, Usd.TraverseInstanceProxies())


def world_transform(prim):
    return np.array(UsdGeom.Xformable(prim).ComputeLocalToWorldTransform(Usd.TimeCode.Default())).T


def xyzw(quaternion):
    # Iterating over a Gf vector ends in a C++ exception, which is slow.
    vector = quaternion.GetImaginary()
    return [vector[0], vector[1], vector[2], quaternion.GetReal()]


def owning_body(prim):
    """The path of the rigid body that carries a prim, or None for the world."""
    while prim and not prim.HasAPI(UsdPhysics.RigidBodyAPI):
        prim = prim.GetParent()
    return str(prim.GetPath()) if prim else None


@dataclass(frozen=True)
class Body:
    prim: Usd.Prim
    rest: np.ndarray
    inertia: Inertia

    @cached_property
    def inverse_rest(self):
        return np.linalg.inv(self.rest)


@dataclass(frozen=True)
class Joint:
    prim: Usd.Prim
    parent: str | None
    child: str
    parent_frame: np.ndarray
    child_frame: np.ndarray
    free_axes: list[int]
    """Indices into AXES."""

    @property
    def kind(self):
        if len(self.free_axes) == 1:
            return "prismatic" if self.free_axes[0] < 3 else "revolute"
        return "compound" if self.free_axes else "fixed"

    @cached_property
    def name(self):
        return source_name(self.prim)

    @cached_property
    def _inverse_child_frame(self):
        return np.linalg.inv(self.child_frame)

    def child_pose(self, position):
        """In the parent body's frame. `position` has a number for each free axis."""
        twist = np.zeros(6)
        twist[self.free_axes] = position
        return self.parent_frame @ pose_from_rotvec(*twist.reshape(2, 3).tolist()) @ self._inverse_child_frame


class StageRobot:
    def __init__(self, stage):
        self.stage = stage
        prims = list(all_prims(stage.GetPseudoRoot()))
        rigid = {str(prim.GetPath()): _body(prim) for prim in prims if prim.HasAPI(UsdPhysics.RigidBodyAPI)}
        # These stand for the world, where nodes are pinned to it. test_soft_usd.py checks that they hold.
        self.anchors = {path for path, body in rigid.items() if body.prim.GetCustomDataByKey("simkiln:anchor")}
        self.bodies = {path: body for path, body in rigid.items() if path not in self.anchors}
        self.joints = [_joint(prim) for prim in prims if _is_tree_joint(prim)]
        self.moving_joints = {joint.name: joint for joint in self.joints if joint.free_axes}
        self.articulation_roots = [prim for prim in prims if prim.HasAPI(UsdPhysics.ArticulationRootAPI)]
        self.joint_above = {joint.child: joint for joint in self.joints}
        assert len(self.joint_above) == len(self.joints), "a body is the child of two joints"
        self.frames = {}
        self._find_frames(stage.GetDefaultPrim())
        self.carriers = {name: owning_body(prim) for name, prim in self.frames.items()}
        self.rest = {name: world_transform(prim) for name, prim in self.frames.items()}

    def _find_frames(self, parent):
        """Named frames are the Xforms outside any scope."""
        for prim in parent.GetChildren():
            if prim.IsA(UsdGeom.Xform):
                assert source_name(prim) not in self.frames, f"two frames are named {source_name(prim)}"
                self.frames[source_name(prim)] = prim
                self._find_frames(prim)

    def lineage(self, body):
        """A body and its ancestors, up to the root of its tree."""
        chain = [body]
        while (joint := self.joint_above.get(chain[-1])) and joint.parent:
            assert joint.parent not in chain, f"the joints above {body} form a cycle"
            chain.append(joint.parent)
        return chain

    def free_roots(self):
        return [path for path in self.bodies if path not in self.joint_above]

    def bodies_of(self, frames):
        return {self.carriers.get(name) for name in frames} - {None}

    def body_poses(self, positions, placed):
        """Poses by body path, from positions by joint name. A free body is where `placed` says, or else at rest."""
        poses = {None: np.eye(4)}
        for path in sorted(self.bodies, key=lambda body: len(self.lineage(body))):
            if joint := self.joint_above.get(path):
                poses[path] = poses[joint.parent] @ joint.child_pose(positions[joint.name] if joint.free_axes else 0)
            else:
                poses[path] = placed.get(path, self.bodies[path].rest)
        return poses

    def frame_pose(self, name, body_poses):
        body = self.carriers[name]
        return body_poses[body] @ self.bodies[body].inverse_rest @ self.rest[name] if body else self.rest[name]

    def world_twist(self, joint, body_poses):
        return adjoint(body_poses[joint.parent] @ joint.parent_frame)[:, joint.free_axes]

    def mass_matrix(self, bodies, body_poses, freedoms):
        """`freedoms` lists pairs of a body (None for all) and world twists that move it and all below it."""
        jacobian = np.hstack([twists for _, twists in freedoms])
        movers = [body for body, twists in freedoms for _ in range(twists.shape[1])]
        matrix = np.zeros((len(movers), len(movers)))
        for path in bodies:
            lineage = {None, *self.lineage(path)}
            own = jacobian * [mover in lineage for mover in movers]
            matrix += own.T @ self.bodies[path].inertia.moved(body_poses[path]).spatial() @ own
        return matrix


def solve_chain(chain, target):
    """The positions, by name, that bring the last child of a chain of joints nearest a pose in the first parent."""
    ends = np.cumsum([len(joint.free_axes) for joint in chain])

    def error(values):
        reached = np.eye(4)
        for joint, position in zip(chain, np.split(values, ends[:-1]), strict=True):
            reached = reached @ joint.child_pose(position)
        return (reached - target)[:3].ravel()

    best = least_squares(error, np.zeros(ends[-1])).x
    return {joint.name: position for joint, position in zip(chain, np.split(best, ends[:-1]), strict=True)}


def _body(prim):
    mass = UsdPhysics.MassAPI(prim)
    attributes = (mass.GetMassAttr(), mass.GetCenterOfMassAttr(), mass.GetDiagonalInertiaAttr())
    assert all(attribute and attribute.HasAuthoredValue() for attribute in attributes), (
        f"{prim.GetPath()} leaves its mass, centre or inertia for the simulator to invent"
    )
    value, centre, moments = (attribute.Get() for attribute in attributes)
    axes = xyzw(mass.GetPrincipalAxesAttr().Get())
    rotation = pose_from_xyzw((0, 0, 0), axes)[:3, :3] if any(axes) else np.eye(3)
    return Body(prim, world_transform(prim), Inertia(value, np.array(centre), rotation @ np.diag(moments) @ rotation.T))


def _is_tree_joint(prim):
    joint = UsdPhysics.Joint(prim)
    return joint and joint.GetJointEnabledAttr().Get() and not joint.GetExcludeFromArticulationAttr().Get()


def _joint(prim):
    (parent, parent_frame), (child, child_frame) = joint_side(prim, 0), joint_side(prim, 1)
    assert child, f"body1 of {prim.GetPath()} is not a rigid body"
    return Joint(prim, parent, child, parent_frame, child_frame, _free_axes(prim))


def joint_side(prim, side):
    position, rotation = (prim.GetAttribute(f"physics:local{part}{side}").Get() for part in ("Pos", "Rot"))
    frame = pose_from_xyzw(np.array(position), xyzw(rotation))
    targets = prim.GetRelationship(f"physics:body{side}").GetTargets()
    if not targets:
        return None, frame
    target = prim.GetStage().GetPrimAtPath(targets[0])
    body = owning_body(target)
    body_rest = world_transform(prim.GetStage().GetPrimAtPath(body)) if body else np.eye(4)
    return body, np.linalg.inv(body_rest) @ world_transform(target) @ frame


def _free_axes(prim):
    if prim.IsA(UsdPhysics.FixedJoint):
        return []
    if prim.IsA(UsdPhysics.SphericalJoint):
        return [3, 4, 5]
    for schema, prefix in ((UsdPhysics.PrismaticJoint, "trans"), (UsdPhysics.RevoluteJoint, "rot")):
        if prim.IsA(schema):
            return [AXES.index(prefix + prim.GetAttribute("physics:axis").Get())]
    limits = [axis_limits(prim, axis) for axis in AXES]
    return [index for index, (low, high) in enumerate(limits) if low <= high]


def axis_limits(prim, axis):
    """A low above the high locks the axis."""
    if not prim.HasAPI(UsdPhysics.LimitAPI, axis):
        return -math.inf, math.inf
    limit = UsdPhysics.LimitAPI(prim, axis)
    return limit.GetLowAttr().Get(), limit.GetHighAttr().Get()
