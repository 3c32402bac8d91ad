"""A MuJoCo model against a stage: it moves just as the stage's joints allow, and with the stage's masses."""

import mujoco
import numpy as np
from scipy.spatial.transform import Rotation

from harness.compare import INERTIA_TOLERANCE, mass_matrix_error
from harness.spatial import pose
from mjcf_output.posed import full_mass_matrix, world_jacobian
from reference.mjcf import poses_from
from usd_stage.physics import AXES, source_name

SAMPLES = 3
JOINT_TOLERANCE = 1e-4


def _body_id(model, prim):
    """Bodies that share a name have that of a prim above them in front of it."""
    names = [source_name(prim), *(f"{step}_{source_name(prim)}" for step in str(prim.GetPath()).split("/")[1:])]
    return next((found for name in names if (found := mujoco.mj_name2id(model, mujoco.mjtObj.mjOBJ_BODY, name)) > 0), 0)


def _free_axes(kind, desc):
    if kind in ("revolute", "prismatic"):
        return [AXES.index(("rot" if kind == "revolute" else "trans") + desc.axis.name)]
    if kind != "d6":
        return {"fixed": [], "ball": [3, 4, 5], "distance": list(range(6))}[kind]
    locked = {pair.first.name.lower() for pair in desc.jointLimits if pair.second.lower > pair.second.upper}
    return [index for index, axis in enumerate(AXES) if axis.lower() not in locked]


def _is_held(gaps, free):
    """Whether the poses of a joint's second frame in its first leave the locked axes alone."""
    turns = Rotation.from_matrix(gaps[:, :3, :3])
    # Two open turns are hinges in a row, in an order that UsdPhysics leaves open.
    is_universal = sum(axis >= 3 for axis in free) == 2
    readings = [turns.as_euler("XYZ"), turns.as_euler("xyz")] if is_universal else [turns.as_rotvec()]
    strays = (np.delete(np.hstack([gaps[:, :3, 3], angles]), free, axis=1) for angles in readings)
    return any(np.abs(stray).max(initial=0) < JOINT_TOLERANCE for stray in strays)


def _follows_chain(reference, joints, data, shown):
    """Whether a body is where several hinges or slides to one parent, as MuJoCo's stages have, put it in turn."""
    reached = np.eye(4)
    for kind, desc in joints:
        (_, above), (_, below) = (reference.joint_side(desc, side) for side in (0, 1))
        twist = np.zeros(6)
        twist[_free_axes(kind, desc)] = data.joint(_name(reference, desc)).qpos
        rest = above @ np.linalg.inv(below)
        reached = reached @ below @ pose(twist[:3], Rotation.from_rotvec(twist[3:])) @ np.linalg.inv(below)
    return np.abs(rest @ reached - shown).max() < JOINT_TOLERANCE


def _name(reference, desc):
    return source_name(reference.stage.GetPrimAtPath(desc.primPath))


def _joint_faults(reference, model, ids, states):
    poses = np.array([poses_from(data.xpos, data.xmat) for data in states])
    loops = " ".join(model.equality(index).name for index in range(model.neq))
    freedoms = 6 * sum(not desc.kinematicBody and desc.rigidBodyEnabled for desc in reference.bodies.values())
    between = {}
    for kind, desc in reference.joints:
        if desc.jointEnabled:
            between.setdefault(tuple(reference.joint_side(desc, side)[0] for side in (0, 1)), []).append((kind, desc))
    for ends, joints in between.items():
        (kind, desc), (first, second) = joints[0], (poses[:, ids.get(path, 0)] for path in ends)
        if len(joints) > 1:
            shown = zip(states, np.linalg.inv(first) @ second, strict=True)
            is_held, free = all(_follows_chain(reference, joints, *state) for state in shown), joints
        else:
            free = _free_axes(kind, desc)
            gaps = np.linalg.inv(first @ reference.joint_side(desc, 0)[1]) @ second @ reference.joint_side(desc, 1)[1]
            # Engines fix a base where it stands, whatever the frames say.
            is_held = _is_held(gaps @ np.linalg.inv(gaps[0]) if kind == "fixed" and None in ends else gaps, free)
        if is_held:
            freedoms -= 6 - len(free)
        elif _name(reference, desc) not in loops:
            yield f"joint {_name(reference, desc)} does not hold its bodies, and is no equality"
    if model.nv != freedoms:
        yield f"the model has {model.nv} freedoms, not {freedoms}"


def stage_faults(reference, model):
    ids = {path: _body_id(model, reference.stage.GetPrimAtPath(path)) for path in reference.bodies}
    if len({*ids.values(), 0}) != len(ids) + 1:
        yield f"the bodies {[path for path, found in ids.items() if not found]} are missing"
        return
    inertias = {ids[path]: inertia for path in ids if (inertia := reference.inertia(path))}
    random, states = np.random.default_rng(0), [mujoco.MjData(model) for _ in range(SAMPLES)]
    for data in states:
        mujoco.mj_integratePos(model, data.qpos, random.uniform(-1, 1, model.nv), 1)
        found, wanted = full_mass_matrix(model, data) - np.diag(model.dof_armature), np.zeros((model.nv, model.nv))
        poses = poses_from(data.xpos, data.xmat)
        for body, inertia in inertias.items():
            jacobian = world_jacobian(model, data, body)
            moving = np.flatnonzero(jacobian.any(axis=0))
            wanted[np.ix_(moving, moving)] += (
                jacobian[:, moving].T @ inertia.moved(poses[body]).spatial() @ jacobian[:, moving]
            )
        if not (error := mass_matrix_error(found, wanted)) < INERTIA_TOLERANCE:
            yield f"the mass matrix is off by {error:.2g}, relatively"
    yield from _joint_faults(reference, model, ids, states)
