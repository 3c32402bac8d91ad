"""The numbers on joints, and the equalities between them."""

import math

import mujoco
import numpy as np
from pxr import UsdPhysics

from harness.compare import INERTIA_TOLERANCE
from harness.spatial import pose
from mjcf_checks.match import attribute_faults, placement_faults, range_faults, value_faults
from reference.mjcf import pose_from_wxyz, poses_from
from usd_stage.joint_properties import joint_mimics, joint_properties
from usd_stage.physics import joint_side


def wanted_drive(match, joint):
    """What the position and velocity actuators on a joint add up to, with no control."""
    model = match.model
    stiffness = damping = pull = 0.0
    limits = []
    for index in range(model.nactuator):
        if model.actuator_trntype[index] > mujoco.mjtTrn.mjTRN_JOINTINPARENT or model.actuator_trnid[index, 0] != joint:
            continue
        gear = model.actuator_gear[model.actuator_outadr[index], 0]
        gain, (offset, position, velocity) = model.actuator_gainprm[index, 0], model.actuator_biasprm[index, :3]
        is_affine = (model.actuator_gaintype[index], model.actuator_biastype[index]) == (0, 1)
        if is_affine and gain > 0 and gain == -(position or velocity):
            stiffness, damping = stiffness - position * gear**2, damping - velocity * gear**2
            pull += gear * (offset + position * gear * match.reference.refs[joint])
            is_limited = model.actuator_forcelimited[index]
            limits.append(np.abs(model.actuator_forcerange[index] * gear).max() if is_limited else math.inf)
    effort = np.abs(model.jnt_actfrcrange[joint]).max() if model.jnt_actfrclimited[joint] else math.inf
    return stiffness, damping, pull / stiffness if stiffness else 0.0, min(sum(limits), effort) if limits else None


def joint_faults(match):
    model, reference = match.model, match.reference
    for index, kind in enumerate(reference.kinds):
        if kind == "free":
            continue
        prim, dof = match.joint(index).prim, model.jnt_dofadr[index]
        wanted = {
            "mjc:ref": 0,
            "mjc:stiffness": model.jnt_stiffness[index],
            "mjc:margin": model.jnt_margin[index],
            "mjc:solreflimit": model.jnt_solref[index],
            "mjc:solimplimit": model.jnt_solimp[index],
            "newton:armature": model.dof_armature[dof],
        }
        yield from attribute_faults(prim, wanted)
        limit = model.jnt_actfrclimited[index], model.jnt_actfrcrange[index]
        yield from range_faults(prim, "actuatorfrcrange", "actuatorfrclimited", *limit)
        if kind == "ball":
            cone = math.degrees(model.jnt_range[index, 1]) if model.jnt_limited[index] else -1
            wanted = {"physics:coneAngle0Limit": cone, "physics:coneAngle1Limit": cone}
            yield from attribute_faults(prim, {**wanted, "newton:damping": math.radians(model.dof_damping[dof])})
        else:
            yield from scalar_faults(match, index, joint_properties(prim))
            yield from _rest_faults(match, index, prim)


def scalar_faults(match, index, values):
    """`values` holds triples of a quantity, who says so, and its value in SI."""
    model, dof = match.model, match.model.jnt_dofadr[index]
    lower, upper = (
        model.jnt_range[index] - match.reference.refs[index] if model.jnt_limited[index] else (-np.inf, np.inf)
    )
    stiffness, damping, _, effort = wanted_drive(match, index)
    wanted = {
        "lower": lower,
        "upper": upper,
        "effort": effort,
        "velocity": math.inf,
        "damping": model.dof_damping[dof],
        "friction": model.dof_frictionloss[dof],
        "armature": model.dof_armature[dof],
        "drive_stiffness": stiffness,
        "drive_damping": damping,
    }
    for quantity, reader, value in values:
        if wanted[quantity] is not None:
            label = f"joint {match.reference.joints[index]}: the {quantity} in {reader}"
            # A damping ratio makes the gain depend on the masses.
            tolerance = INERTIA_TOLERANCE if quantity == "drive_damping" else 1e-5
            yield from value_faults(label, value, wanted[quantity], tolerance)


def _rest_faults(match, index, prim):
    model, is_hinge = match.model, match.reference.kinds[index] == "revolute"
    unit = math.degrees(1) if is_hinge else 1
    stiffness, _, target, _ = wanted_drive(match, index)
    if stiffness:
        name = f"drive:{'angular' if is_hinge else 'linear'}:physics:targetPosition"
        yield from value_faults(f"{prim.GetPath()}.{name}", prim.GetAttribute(name).Get() or 0, target * unit)
    if model.jnt_stiffness[index]:
        rest = model.qpos_spring[model.jnt_qposadr[index]] - match.reference.refs[index]
        yield from attribute_faults(prim, {"mjc:springref": rest * unit})


def mimic_faults(match):
    """An active, linear equality between two joints is a mimic. Nothing else is."""
    model, names, wanted = match.model, match.reference.joints, {}
    for index in np.flatnonzero((model.eq_type == mujoco.mjtEq.mjEQ_JOINT) & (model.eq_obj2id >= 0) & model.eq_active0):
        offset, multiplier, *higher = model.eq_data[index, :5]
        if not any(higher):
            wanted[model.eq_obj1id[index]] = (names[model.eq_obj2id[index]], multiplier, offset)
    for joint in match.reference.scalar_joints:
        mimics = joint_mimics(match.joint(joint).prim)
        if joint not in wanted:
            yield from (f"joint {names[joint]} follows {mimic} in {engine}" for engine, mimic in mimics.items())
            continue
        for engine in ("newton", "physx"):
            found, label = mimics.get(engine, (None, 0, 0)), f"joint {names[joint]}: the mimic for {engine}"
            yield from value_faults(label, found[0], wanted[joint][0])
            yield from value_faults(label, found[1:], wanted[joint][1:])


def _loop_sides(match, index):
    """The two bodies of a connect or a weld, and the frames on them that it brings together, in the world."""
    model, data, rest = match.model, match.reference.data, match.reference.rest.poses
    ids, numbers = [model.eq_obj1id[index], model.eq_obj2id[index]], model.eq_data[index]
    if model.eq_objtype[index] == mujoco.mjtObj.mjOBJ_SITE:
        return model.site_bodyid[ids], poses_from(data.site_xpos[ids], data.site_xmat[ids])
    if model.eq_type[index] == mujoco.mjtEq.mjEQ_CONNECT:
        return ids, rest[ids] @ [pose(numbers[:3]), pose(numbers[3:6])]
    return ids, rest[ids] @ [pose_from_wxyz(numbers[3:6], numbers[6:10]), pose(numbers[:3])]


def loop_faults(match):
    model, robot = match.model, match.robot
    loops = [
        p for p in match.prims if p.IsA(UsdPhysics.Joint) and p.GetAttribute("physics:excludeFromArticulation").Get()
    ]
    ids = np.flatnonzero(model.eq_type <= mujoco.mjtEq.mjEQ_WELD)
    if len(loops) != len(ids):
        yield f"{len(loops)} joints close loops, not {len(ids)}"
        return
    for index, prim in zip(ids, loops, strict=True):
        is_weld, label = model.eq_type[index] == mujoco.mjtEq.mjEQ_WELD, str(prim.GetPath())
        yield from value_faults(label, prim.GetTypeName(), f"Physics{'Fixed' if is_weld else 'Spherical'}Joint")
        wanted = {"physics:jointEnabled": model.eq_active0[index], "mjc:solref": model.eq_solref[index]}
        wanted |= {"mjc:solimp": model.eq_solimp[index]} | (
            {"mjc:torqueScale": model.eq_data[index, 10]} if is_weld else {}
        )
        yield from attribute_faults(prim, wanted)

        bodies, frames = _loop_sides(match, index)
        carriers, sides = [match.carrier(body) for body in bodies], [joint_side(prim, side) for side in (0, 1)]
        if [body for body, _ in sides] != carriers:
            sides.reverse()
        if [body for body, _ in sides] != carriers:
            yield f"{label} does not join {carriers}"
            continue
        found = np.array([robot.bodies[body].rest @ frame if body else frame for body, frame in sides])
        yield from placement_faults(f"the anchor of {label}", found[:, :3, 3], frames[:, :3, 3])
        if is_weld:
            yield from placement_faults(label, found[0] @ np.linalg.inv(found[1]), frames[0] @ np.linalg.inv(frames[1]))
