"""The numbers on joints, and the equalities between them."""

import math

import mujoco
import numpy as np
from pxr import UsdPhysics

from harness.compare import FLOAT_TOLERANCE, INERTIA_TOLERANCE
from harness.spatial import pose
from mjcf_checks.match import attribute_faults, placement_faults, range_faults, value_faults
from reference.mjcf import pose_from_wxyz, poses_from
from usd_stage.joint_properties import joint_mimics, joint_properties
from usd_stage.physics import joint_side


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
        # An even range is the joint's effort limit.
        if model.jnt_actfrclimited[index] and (efforts := model.jnt_actfrcrange[index]).sum():
            yield from range_faults(prim, "actuatorfrcrange", "actuatorfrclimited", True, efforts)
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
    drive = match.reference.drives[index]
    wanted = {
        "lower": lower,
        "upper": upper,
        "effort": drive.effort,
        "velocity": math.inf,
        "damping": model.dof_damping[dof],
        "friction": model.dof_frictionloss[dof],
        "armature": model.dof_armature[dof],
        "drive_stiffness": drive.stiffness,
        "drive_damping": drive.damping,
    }
    for quantity, reader, value in values:
        label = f"joint {match.reference.joints[index]}: the {quantity} in {reader}"
        # A damping ratio makes the gain depend on the masses.
        tolerance = INERTIA_TOLERANCE if quantity == "drive_damping" else FLOAT_TOLERANCE
        yield from value_faults(label, value, wanted[quantity], tolerance)


def _rest_faults(match, index, prim):
    model, is_hinge = match.model, match.reference.kinds[index] == "revolute"
    unit = math.degrees(1) if is_hinge else 1
    if (drive := match.reference.drives[index]).stiffness:
        name = f"drive:{'angular' if is_hinge else 'linear'}:physics:targetPosition"
        yield from value_faults(f"{prim.GetPath()}.{name}", prim.GetAttribute(name).Get() or 0, drive.target * unit)
    if model.jnt_stiffness[index]:
        rest = model.qpos_spring[model.jnt_qposadr[index]] - match.reference.refs[index]
        yield from attribute_faults(prim, {"mjc:springref": rest * unit})


def mimic_faults(match):
    """An active equality between two joints is a mimic. PhysX has only the linear ones."""
    model, names = match.model, match.reference.joints
    is_coupling = (model.eq_type == int(mujoco.mjtEq.mjEQ_JOINT)) & (model.eq_obj2id >= 0) & model.eq_active0
    equalities = {model.eq_obj1id[index]: index for index in np.flatnonzero(is_coupling)}
    for joint in match.reference.scalar_joints:
        prim, wanted = match.joint(joint).prim, {}
        if (index := equalities.get(joint)) is not None:
            offset, multiplier, *higher = model.eq_data[index, :5]
            mimic = (names[model.eq_obj2id[index]], multiplier, offset)
            wanted = {"newton": mimic} if any(higher) else {"newton": mimic, "physx": mimic}
            settings = {f"mjc:coef{power}": value for power, value in enumerate(higher, 2)}
            settings |= {"mjc:solref": model.eq_solref[index], "mjc:solimp": model.eq_solimp[index]}
            yield from attribute_faults(prim, settings)
        if (found := joint_mimics(prim)).keys() != wanted.keys():
            yield f"joint {names[joint]}: the mimics are {found}, not {wanted}"
            continue
        for engine, (leader, *numbers) in found.items():
            label = f"joint {names[joint]}: the mimic for {engine}"
            yield from value_faults(label, leader, wanted[engine][0])
            yield from value_faults(label, numbers, wanted[engine][1:])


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
    ids = np.flatnonzero(model.eq_type <= int(mujoco.mjtEq.mjEQ_WELD))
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
