"""What the actuators on each scalar joint add up to."""

import copy
import math
from dataclasses import dataclass

import mujoco
import numpy as np

ON_JOINT = [int(mujoco.mjtTrn.mjTRN_JOINT), int(mujoco.mjtTrn.mjTRN_JOINTINPARENT)]
LINEAR_GAINS = [int(mujoco.mjtGain.mjGAIN_FIXED), int(mujoco.mjtGain.mjGAIN_PID)]
STEP = 1e-3


@dataclass(frozen=True)
class Drive:
    stiffness: float
    damping: float
    target: float
    """Counted from the modelled pose."""
    effort: float


def measure_drives(model, joints):
    """By joint id. The gains are the slopes of the force that MuJoCo applies with no control and no force limits."""
    free = copy.copy(model)
    counts = np.isin(model.actuator_trntype, ON_JOINT) & np.isin(model.actuator_gaintype, LINEAR_GAINS)
    free.actuator_gear[~np.repeat(counts, model.actuator_outnum)] = 0
    free.actuator_forcelimited[:] = free.jnt_actfrclimited[:] = 0
    free.opt.disableflags |= int(mujoco.mjtDisableBit.mjDSBL_CONSTRAINT)

    def force(position, velocity):
        data = mujoco.MjData(free)
        data.qpos[model.jnt_qposadr[joints]] += position
        data.qvel = velocity
        mujoco.mj_forward(free, data)
        return data.qfrc_actuator[model.jnt_dofadr[joints]]

    idle = force(0, 0)
    slopes = zip(joints, idle, (idle - force(STEP, 0)) / STEP, (idle - force(0, STEP)) / STEP, strict=True)
    return {joint: Drive(kp, kv, pull / kp if kp else 0.0, _effort(model, joint)) for joint, pull, kp, kv in slopes}


def _effort(model, joint):
    """The most that the joint allows and that its actuators can give."""
    ranges = []
    for index in np.flatnonzero(np.isin(model.actuator_trntype, ON_JOINT) & (model.actuator_trnid[:, 0] == joint)):
        control, forces = model.actuator_ctrladr[index], np.array([-math.inf, math.inf])
        is_motor = not (
            model.actuator_dyntype[index] or model.actuator_gaintype[index] or model.actuator_biastype[index]
        )
        if is_motor and model.actuator_ctrllimited[control]:
            forces = model.actuator_ctrlrange[control] * model.actuator_gainprm[index, 0]
        if model.actuator_forcelimited[index]:
            forces = forces.clip(*model.actuator_forcerange[index])
        ranges.append(np.sort(forces * model.actuator_gear[model.actuator_outadr[index], 0]))
    allowed = np.abs(model.jnt_actfrcrange[joint]).max() if model.jnt_actfrclimited[joint] else math.inf
    return min(allowed, np.abs(np.sum(ranges, axis=0)).max()) if ranges else allowed
