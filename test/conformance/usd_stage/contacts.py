"""Which colliders of a stage may touch, according to the UsdPhysics specification."""

import numpy as np
from pxr import Sdf, UsdPhysics

from usd_stage.physics import all_prims, joint_side, owning_body

SELF_COLLISION = ("physxArticulation:enabledSelfCollisions", "newton:selfCollisionEnabled")


def is_still(robot, body):
    """Whether no force can move a body: it is welded to the world or to a kinematic body."""
    if body is None:
        return True
    lineage = robot.lineage(body)
    joints = [robot.joint_above[path] for path in lineage if path in robot.joint_above]
    is_kinematic = UsdPhysics.RigidBodyAPI(robot.bodies[lineage[-1]].prim).GetKinematicEnabledAttr().Get()
    return (is_kinematic or len(joints) == len(lineage)) and not any(joint.free_axes for joint in joints)


def may_touch(robot, colliders):
    """A symmetric table of booleans. Two colliders that cannot move have no contact to speak of."""
    owners = [owning_body(prim) for prim in colliders]
    bodies = np.array([owner or "" for owner in owners], str)
    still = np.array([is_still(robot, owner) for owner in owners], bool)
    barred = (bodies[:, None] == bodies) | np.outer(still, still)
    for first, second in [*_pair_filters(robot, colliders, bodies), *_group_filters(robot.stage, colliders)]:
        barred[np.ix_(first, second)] = True
    return ~(barred | barred.T)


def _pair_filters(robot, colliders, bodies):
    members = {}
    for index, (prim, body) in enumerate(zip(colliders, bodies, strict=True)):
        for path in (prim.GetPath(), Sdf.Path(str(body))):
            members.setdefault(path, []).append(index)

    for prim in all_prims(robot.stage.GetPseudoRoot()):
        if prim.HasAPI(UsdPhysics.FilteredPairsAPI):
            # A filter on any other prim, such as a plain Xform, does nothing.
            targets = UsdPhysics.FilteredPairsAPI(prim).GetFilteredPairsRel().GetTargets()
            yield members.get(prim.GetPath(), []), [index for path in targets for index in members.get(path, [])]
        if prim.IsA(UsdPhysics.Joint) and not UsdPhysics.Joint(prim).GetCollisionEnabledAttr().Get():
            sides = [joint_side(prim, side)[0] for side in (0, 1)]
            if all(sides):
                yield [members.get(Sdf.Path(side), []) for side in sides]

    for root in robot.articulation_roots:
        switches = {root.GetAttribute(name).Get() is not False for name in SELF_COLLISION}
        assert len(switches) == 1, f"{root.GetPath()} has self-collision in one engine only"
        if switches == {False}:
            top = joint_side(root, 1)[0] if root.IsA(UsdPhysics.Joint) else owning_body(root)
            inside = [index for index, body in enumerate(bodies) if body and top in robot.lineage(str(body))]
            yield inside, inside


def _group_filters(stage, colliders):
    groups = [UsdPhysics.CollisionGroup(prim) for prim in stage.Traverse() if prim.IsA(UsdPhysics.CollisionGroup)]
    table = UsdPhysics.CollisionGroup.ComputeCollisionGroupTable(stage)
    members = []
    for group in groups:
        query = group.GetCollidersCollectionAPI().ComputeMembershipQuery()
        members.append([index for index, prim in enumerate(colliders) if query.IsPathIncluded(prim.GetPath())])
    ungrouped = sorted(set(range(len(colliders))).difference(*members))
    for group, inside in zip(groups, members, strict=True):
        if group.GetInvertFilteredGroupsAttr().Get():
            yield inside, ungrouped
        for other, others in zip(groups, members, strict=True):
            if not table.IsCollisionEnabled(group.GetPath(), other.GetPath()):
                yield inside, others
