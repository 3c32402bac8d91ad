"""Actuators, tendons and keyframes. The stage counts each joint from the modelled pose, and MuJoCo from `ref`."""

import mujoco
import numpy as np

from harness.compare import INERTIA_TOLERANCE
from mjcf_checks.bodies import pose_faults
from mjcf_checks.match import attribute_faults, range_faults, targets, value_faults
from usd_stage.physics import source_name

Trn, Wrap = mujoco.mjtTrn, mujoco.mjtWrap


def _token(enumeration, value):
    return enumeration(value).name.partition("_")[2].lower()


def _named(match, type_name, element, ids):
    """By id, the prims of a type, which keep the source's order and names."""
    prims = match.of_type(type_name)
    assert len(prims) == len(ids), f"there are {len(prims)} {type_name} prims, not {len(ids)}"
    for index, prim in zip(ids, prims, strict=True):
        assert element(index).name in ("", source_name(prim)), f"{prim.GetPath()} should be {element(index).name}"
    return dict(zip(ids, prims, strict=True))


def _tendons(match):
    return _named(match, "MjcTendon", match.model.tendon, range(match.model.ntendon))


def _wraps(model, tendon):
    return range(model.tendon_adr[tendon], model.tendon_adr[tendon] + model.tendon_num[tendon])


def _tendon_shift(match, tendon):
    model = match.model
    joints = [wrap for wrap in _wraps(model, tendon) if model.wrap_type[wrap] == Wrap.mjWRAP_JOINT]
    return model.wrap_prm[joints] @ match.reference.refs[model.wrap_objid[joints]]


def _actuator_types(model, index):
    kinds = {"dyn": mujoco.mjtDyn, "gain": mujoco.mjtGain, "bias": mujoco.mjtBias}
    return {
        f"mjc:{name}Type": _token(kind, getattr(model, f"actuator_{name}type")[index]) for name, kind in kinds.items()
    }


def is_beyond_schema(model, actuator):
    return bool({"pid", "dcmotor", "so3"}.intersection(_actuator_types(model, actuator).values()))


def _transmission(match, index):
    """The actuator's relationships, and the part of its length that is due to `ref`."""
    kind, (first, second) = match.model.actuator_trntype[index], match.model.actuator_trnid[index]
    if Trn(kind) in (Trn.mjTRN_JOINT, Trn.mjTRN_JOINTINPARENT):
        return {"target": match.joint(first).prim}, match.reference.refs[first]
    if kind == Trn.mjTRN_TENDON:
        return {"target": _tendons(match)[first]}, _tendon_shift(match, first)
    if kind == Trn.mjTRN_BODY:
        return {"target": match.frame(first)}, 0
    other = "refSite" if kind == Trn.mjTRN_SITE else "sliderSite"
    return {"target": match.sites[first], other: match.sites.get(second)}, 0


def actuator_faults(match):
    model = match.model
    ids = [index for index in range(model.nactuator) if not is_beyond_schema(model, index)]
    for index, prim in _named(match, "MjcActuator", model.actuator, ids).items():
        related, shift = _transmission(match, index)
        for name in ("target", "refSite", "sliderSite"):
            if targets(prim, f"mjc:{name}") != ([related[name]] if related.get(name) else []):
                yield f"{prim.GetPath()} has the {name} {targets(prim, f'mjc:{name}')}, not {related.get(name)}"

        output, control = model.actuator_outadr[index], model.actuator_ctrladr[index]
        gear, lengths, wanted = (
            model.actuator_gear[output],
            model.actuator_lengthrange[output],
            _actuator_types(model, index),
        )
        shift *= gear[0]
        for name in ("dyn", "gain", "bias"):
            numbers = wanted[f"mjc:{name}Prm"] = getattr(model, f"actuator_{name}prm")[index].copy()
            if wanted[f"mjc:{name}Type"] == "affine":
                numbers[0] += numbers[1] * shift
        wanted["mjc:lengthRange:min"], wanted["mjc:lengthRange:max"] = lengths - shift if lengths.any() else lengths
        wanted |= {
            "mjc:gear": gear,
            "mjc:crankLength": model.actuator_cranklength[index],
            "mjc:actEarly": model.actuator_actearly[index],
            "mjc:jointInParent": model.actuator_trntype[index] == Trn.mjTRN_JOINTINPARENT,
            # The range that was inherited is checked below; inheriting it again would lose the shift.
            "mjc:inheritRange": 0,
        }
        yield from attribute_faults(prim, {"mjc:biasPrm": wanted.pop("mjc:biasPrm")}, INERTIA_TOLERANCE)
        yield from attribute_faults(prim, wanted)
        for name, row in (("ctrl", control), ("force", index), ("act", index)):
            limit = (getattr(model, f"actuator_{name}{part}")[row] for part in ("limited", "range"))
            yield from range_faults(prim, f"{name}Range", f"{name}Limited", *limit)


def _found_path(prim):
    """Each step's prim, its coefficient or divisor, its branch and its side site."""

    def array(name, default):
        return list(prim.GetAttribute(f"mjc:{name}").Get()) or default

    path, sides = targets(prim, "mjc:path"), targets(prim, "mjc:sideSites")
    steps = [path[index] for index in array("path:indices", range(len(path)))]
    branches = array("path:segments", [0] * len(steps))
    factors = [array("path:divisors", [1])[branch] for branch in branches]
    if prim.GetAttribute("mjc:type").Get() == "fixed":
        factors = array("path:coef", [])
    side_sites = [sides[index] if index >= 0 else None for index in array("sideSites:indices", [-1] * len(steps))]
    return list(zip(steps, factors, branches, side_sites, strict=True))


def _path_faults(match, tendon, prim):
    model, wanted, divisor, branch = match.model, [], 1, 0
    for wrap in _wraps(model, tendon):
        kind, target, number = model.wrap_type[wrap], model.wrap_objid[wrap], model.wrap_prm[wrap]
        if kind == Wrap.mjWRAP_PULLEY:
            divisor, branch = number, branch + 1
        elif kind == Wrap.mjWRAP_JOINT:
            wanted.append(([match.joint(target).prim], number, 0, None))
        elif kind == Wrap.mjWRAP_SITE:
            wanted.append(([match.sites[target]], divisor, branch, None))
        else:
            either = [match.visuals.get(target), match.colliders.get(target)]
            wanted.append((either, divisor, branch, match.sites.get(round(number))))
    found = _found_path(prim)
    if len(found) != len(wanted) or any(f[0] not in w[0] or f[1:] != w[1:] for f, w in zip(found, wanted, strict=True)):
        yield f"{prim.GetPath()} has the path {found}, not {wanted}"


def tendon_faults(match):
    model = match.model
    for index, prim in _tendons(match).items():
        yield from _path_faults(match, index, prim)
        shift = _tendon_shift(match, index)
        names = ("stiffness", "damping", "frictionloss", "armature", "margin", "width")
        wanted = {f"mjc:{name}": getattr(model, f"tendon_{name}")[index] for name in names}
        # -1 leaves the rest length to MuJoCo, which takes it from the joints' own rest positions.
        is_given = match.reference.spec.tendons[index].springlength[0] != -1
        wanted["mjc:springlength"] = model.tendon_lengthspring[index] - shift if is_given else [-1, -1]
        yield from attribute_faults(prim, wanted)
        yield from range_faults(
            prim, "range", "limited", model.tendon_limited[index], model.tendon_range[index] - shift
        )


def _layout(match):
    """For each of a keyframe's vectors, where its numbers belong in MuJoCo's. They follow the stage's bodies."""
    model, kinds, order = match.model, match.reference.kinds, list(match.robot.bodies)

    def place(joint):
        return order.index(
            match.carrier(model.jnt_bodyid[joint]) if kinds[joint] == "free" else match.joint(joint).child
        )

    joints = sorted(set(range(model.njnt)).difference(match.held_joints), key=place)
    mocap = sorted(np.flatnonzero(model.body_mocapid >= 0), key=lambda body: order.index(match.carrier(body)))

    def rows(starts, size, ids):
        ends = [*starts[1:], size]
        return [row for index in ids for row in range(starts[index], ends[index])]

    return {
        "qpos": rows(model.jnt_qposadr, model.nq, joints),
        "qvel": rows(model.jnt_dofadr, model.nv, joints),
        "act": range(model.na),
        "ctrl": range(model.nu),
        "mpos": rows(range(0, 3 * model.nmocap, 3), 3 * model.nmocap, model.body_mocapid[mocap]),
        "mquat": rows(range(0, 4 * model.nmocap, 4), 4 * model.nmocap, model.body_mocapid[mocap]),
    }


def keyframe_faults(match):
    model, reference, shift = match.model, match.reference, np.zeros(match.model.nq)
    shift[model.jnt_qposadr] = reference.refs
    mocap = model.body_mocapid >= 0
    modelled = {"qpos": model.qpos0 - shift, "mpos": model.body_pos[mocap], "mquat": model.body_quat[mocap]}
    for index, prim in _named(match, "MjcKeyframe", model.key, range(model.nkey)).items():
        for name, rows in _layout(match).items():
            wanted = getattr(model, f"key_{name}")[index] - (shift if name == "qpos" else 0)
            state = modelled.get(name, 0 * wanted).flatten()
            found = np.array(prim.GetAttribute(f"mjc:{name}").Get() or state[rows])
            yield from value_faults(f"the {name} of {prim.GetPath()}", found, wanted[rows])
            if name == "qpos" and not match.held_joints and len(found) == model.nq:
                state[rows], posed = found, reference.state_at(model.key_qpos[index])
                yield from pose_faults(match, match.body_poses(posed, state), posed, f"in {prim.GetPath()}")
