"""A MuJoCo model, put in the configuration of a robot that is known only by its links and its scalar joints."""

import mujoco
import numpy as np
from scipy.spatial.transform import Rotation

from harness.spatial import Inertia
from reference.mjcf import pose_from_wxyz, poses_from

STEPS = 30


def full_mass_matrix(model, data):
    for step in (mujoco.mj_kinematics, mujoco.mj_comPos, mujoco.mj_tendon, mujoco.mj_makeM):
        step(model, data)
    matrix = np.zeros((model.nv, model.nv))
    mujoco.mj_fullM(model, data, matrix)
    return matrix


def world_jacobian(model, data, body, point=(0, 0, 0)):
    """The twists that the freedoms give a body, about a point of the world."""
    jacobian = np.zeros((6, model.nv))
    mujoco.mj_jac(model, data, jacobian[:3], jacobian[3:], np.array(point, float), body)
    return jacobian


def body_inertia(model, name):
    """In the body's frame."""
    body = model.body(name)
    return Inertia(body.mass[0], np.zeros(3), np.diag(body.inertia)).moved(pose_from_wxyz(body.ipos, body.iquat))


class Posed:
    def __init__(self, model, poses, positions):
        """`poses` has world poses by link name. Joints that `positions` does not name move as those need."""
        self.model, self.data = model, mujoco.MjData(model)
        self.bodies = {name: model.body(name).id for name in poses}
        loose = np.ones(model.nv, bool)
        for name, position in positions.items():
            self.data.joint(name).qpos += position
            loose[model.joint(name).dofadr] = False
        for _ in range(STEPS):
            errors = self._errors(poses)
            if np.abs(errors).max(initial=0) < 1e-9 or not loose.any():
                break
            step = np.zeros(model.nv)
            step[loose] = np.linalg.lstsq(self._stacked(self.data.xpos)[:, loose], errors)[0]
            if np.abs(step).max() < 1e-9:
                break
            mujoco.mj_integratePos(model, self.data.qpos, step / max(1, np.abs(step).max()), 1)
        self.pose_error = np.abs(self._errors(poses)).max(initial=0)

    def _errors(self, poses):
        for step in (mujoco.mj_kinematics, mujoco.mj_comPos):
            step(self.model, self.data)
        wanted = np.array(list(poses.values()))
        found = poses_from(self.data.xpos, self.data.xmat)[list(self.bodies.values())]
        turns = Rotation.from_matrix(wanted[:, :3, :3] @ found[:, :3, :3].transpose(0, 2, 1)).as_rotvec()
        return np.hstack([wanted[:, :3, 3] - found[:, :3, 3], turns]).ravel()

    def _stacked(self, points):
        return np.vstack([world_jacobian(self.model, self.data, body, points[body]) for body in self.bodies.values()])

    def joint_twist(self, name):
        joint = self.data.joint(name)
        is_slide = self.model.joint(name).type == mujoco.mjtJoint.mjJNT_SLIDE
        return np.array([*joint.xaxis, 0, 0, 0] if is_slide else [*np.cross(joint.xanchor, joint.xaxis), *joint.xaxis])[
            :, None
        ]

    def mass_matrix(self, freedoms, inertias):
        """MuJoCo's, with `inertias` for some links. `freedoms` pairs sets of links with world twists that move them."""
        model, data = self.model, self.data
        matrix = full_mass_matrix(model, data)
        for name, inertia in inertias.items():
            frame = poses_from(data.xpos, data.xmat)[self.bodies[name]]
            jacobian = world_jacobian(model, data, self.bodies[name])
            change = inertia.moved(frame).spatial() - body_inertia(model, name).moved(frame).spatial()
            matrix += jacobian.T @ change @ jacobian

        jacobians = self._stacked(np.zeros((model.nbody, 3)))
        wanted = np.vstack(
            [np.hstack([twists * (name in links) for links, twists in freedoms]) for name in self.bodies]
        )
        velocities = np.linalg.lstsq(jacobians, wanted)[0]
        assert np.abs(jacobians @ velocities - wanted).max() < 1e-4, "the model cannot move as its source does"
        return velocities.T @ matrix @ velocities
