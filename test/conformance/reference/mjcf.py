"""An MJCF file, as MuJoCo compiles and moves it."""

import re
from dataclasses import dataclass
from functools import cached_property, lru_cache

import mujoco
import numpy as np

from harness.spatial import Inertia, pose_from_xyzw
from reference.mjcf_drives import measure_drives

SAMPLES = 20
JOINT_KINDS = ("free", "ball", "prismatic", "revolute")


def pose_from_wxyz(translation, quaternion):
    return pose_from_xyzw(translation, np.roll(quaternion, -1))


def poses_from(translations, matrices):
    poses = np.tile(np.eye(4), (len(translations), 1, 1))
    poses[:, :3, 3], poses[:, :3, :3] = translations, matrices.reshape(-1, 3, 3)
    return poses


@dataclass(frozen=True)
class State:
    qpos: np.ndarray
    poses: np.ndarray
    """Of every body, by id."""
    twists: np.ndarray
    """The world twist of each freedom, as columns."""
    mass_matrix: np.ndarray


class MjcfReference:
    def __init__(self, path):
        self.path = path
        self.spec = mujoco.MjSpec.from_file(str(path))
        # Length ranges come from a simulation, which no converter runs and which does not always converge.
        self.spec.compiler.LRopt.mode = mujoco.mjtLRMode.mjLRMODE_NONE
        self.has_flexes = bool(self.spec.flexes)
        remove_flexes(self.spec)
        self.model = model = self.spec.compile()
        self.bodies = [None, *(model.body(i).name or f"body_{i}" for i in range(1, model.nbody))]
        self.joints = [model.joint(i).name or f"joint_{i}" for i in range(model.njnt)]
        self.kinds = [JOINT_KINDS[kind] for kind in model.jnt_type]
        self.scalar_joints = [i for i, kind in enumerate(self.kinds) if kind in ("prismatic", "revolute")]
        self.refs = np.zeros(model.njnt)
        self.refs[self.scalar_joints] = model.qpos0[model.jnt_qposadr[self.scalar_joints]]

    @cached_property
    def data(self):
        """At the modelled pose."""
        return self._placed(self.model.qpos0)

    @cached_property
    def rest(self):
        return self.state_at(self.model.qpos0)

    @cached_property
    def drives(self):
        return measure_drives(self.model, self.scalar_joints)

    def _placed(self, qpos, mocap=None):
        data = mujoco.MjData(self.model)
        data.qpos = qpos
        if mocap:
            data.mocap_pos, data.mocap_quat = mocap
        for step in (mujoco.mj_kinematics, mujoco.mj_comPos, mujoco.mj_camlight):
            step(self.model, data)
        return data

    def state_at(self, qpos, mocap=None):
        model, data = self.model, self._placed(qpos, mocap)
        # mj_crb leaves out the armature of tendons, which is checked as a number.
        mujoco.mj_crb(model, data)
        matrix = np.zeros((model.nv, model.nv))
        mujoco.mj_fullM(model, data, matrix)
        angular, centres = data.cdof[:, :3], data.subtree_com[model.body_rootid[model.dof_bodyid]]
        twists = np.hstack([data.cdof[:, 3:] + np.cross(centres, angular), angular]).T
        return State(data.qpos.copy(), poses_from(data.xpos, data.xmat), twists, matrix)

    def samples(self, held=()):
        """Seeded, and not kept inside the limits. The free joints in `held` stay as modelled."""
        model, random = self.model, np.random.default_rng(0)
        for _ in range(SAMPLES):
            step = random.uniform(-1, 1, model.nv) * np.where(np.abs(self.rest.twists[3:]).any(axis=0), 2, 0.5)
            step[np.isin(model.dof_jntid, held)] = 0
            qpos = model.qpos0.copy()
            mujoco.mj_integratePos(model, qpos, step, 1)
            turns = random.normal(size=(model.nmocap, 4))
            turns /= np.linalg.norm(turns, axis=1, keepdims=True)
            yield self.state_at(qpos, (random.uniform(-1, 1, (model.nmocap, 3)), turns))

    def inertia(self, body):
        """In the world, at the modelled pose."""
        frame = self.rest.poses[body] @ pose_from_wxyz(self.model.body_ipos[body], self.model.body_iquat[body])
        return Inertia(self.model.body_mass[body], np.zeros(3), np.diag(self.model.body_inertia[body])).moved(frame)

    def settle(self, seconds, controls=0):
        """By name, where MuJoCo's scalar joints come to, counted from the modelled pose."""
        data = mujoco.MjData(self.model)
        data.ctrl = controls
        mujoco.mj_step(self.model, data, round(seconds / self.model.opt.timestep))
        return {self.joints[i]: data.joint(i).qpos[0] - self.refs[i] for i in self.scalar_joints}


def remove_flexes(spec):
    """Takes out each flex, the bodies that its flexcomp made and what holds them, which test_flex.py checks."""
    names = [flex.name for flex in spec.flexes]
    made = {
        body for flex in spec.flexes for body in flex.vertbody if re.fullmatch(rf"{re.escape(flex.name)}_\d+", body)
    }
    for equality in [e for e in spec.equalities if {e.name1, e.name2} & {*made, *names}]:
        spec.delete(equality)
    for element in [*spec.flexes, *map(spec.body, made)]:
        spec.delete(element)


@lru_cache(maxsize=2)
def read_mjcf(path):
    return MjcfReference(path)
