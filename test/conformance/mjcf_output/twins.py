"""Two MuJoCo models that should be one, matched by the names that simkiln gives."""

import copy

import mujoco
import numpy as np

from harness.compare import mass_matrix_error
from mjcf_output.posed import full_mass_matrix
from reference.mjcf_contacts import is_collider, may_touch

STEPS = 200
GOALS = 2
WIDTHS = {0: (7, 6), 1: (4, 3), 2: (1, 1), 3: (1, 1)}


def _spans(starts, counts):
    return np.array(
        [start + offset for start, count in zip(starts, counts, strict=True) for offset in range(count)], int
    )


class Twins:
    """Each list of indices into the copy is in the order of the source."""

    def __init__(self, source, written):
        self.source, self.written = source, written
        sizes = ("nq", "nv", "nu", "na", "nmocap", "ntendon")
        assert {size: getattr(written, size) for size in sizes} == {size: getattr(source, size) for size in sizes}
        joints = [self._joint(index) for index in range(source.njnt)]
        assert written.jnt_type[joints].tolist() == source.jnt_type.tolist()
        self.qpos = _spans(written.jnt_qposadr[joints], [WIDTHS[kind][0] for kind in source.jnt_type])
        self.dofs = _spans(written.jnt_dofadr[joints], [WIDTHS[kind][1] for kind in source.jnt_type])
        actuators = [written.actuator(source.actuator(i).name or f"actuator_{i}").id for i in range(source.nactuator)]
        self.controls = _spans(written.actuator_ctrladr[actuators], source.actuator_ctrlnum)

    def body(self, index):
        return self.written.body(self.source.body(index).name or f"body_{index}")

    def _joint(self, index):
        """USD has no prim for a free joint, so that is known by its body."""
        if self.source.jnt_type[index] == mujoco.mjtJoint.mjJNT_FREE:
            return self.body(self.source.jnt_bodyid[index]).jntadr[0]
        return self.written.joint(self.source.joint(index).name or f"joint_{index}").id

    def _both(self, change=None):
        models = [copy.copy(model) for model in (self.source, self.written)] if change else [self.source, self.written]
        for model in models if change else []:
            change(model)
        return [(model, mujoco.MjData(model)) for model in models]

    def mass_matrix_error(self, samples=3):
        random, errors = np.random.default_rng(0), [0]
        (_, source), (_, written) = both = self._both()
        for _ in range(samples if self.source.nv else 0):
            mujoco.mj_integratePos(self.source, source.qpos, random.uniform(-1, 1, self.source.nv), 1)
            written.qpos[self.qpos] = source.qpos
            wanted, found = (full_mass_matrix(*pair) for pair in both)
            errors.append(mass_matrix_error(found[np.ix_(self.dofs, self.dofs)], wanted))
        return np.max(errors)

    def distance(self, source, written):
        """The most that a joint of the copy is from the source's, in radians and metres."""
        difference = np.zeros(self.source.nv)
        mujoco.mj_differentiatePos(self.source, difference, 1, source.qpos, written.qpos[self.qpos])
        return np.abs(difference).max(initial=0)

    def trajectory_error(self, step_share=1):
        """Without contacts, under the same seeded controls. A source that blows up gets a shorter time step."""

        def without_contacts(model):
            model.opt.disableflags |= mujoco.mjtDisableBit.mjDSBL_CONTACT
            model.opt.timestep *= step_share

        (_, source), (_, written) = both = self._both(without_contacts)
        random, errors = np.random.default_rng(1), []
        low, high = np.where(self.source.actuator_ctrllimited[:, None], self.source.actuator_ctrlrange, [-1, 1]).T
        goals = random.uniform(low, high, (GOALS, self.source.nu))
        # Controls glide between the goals, since a jump makes a stiff servo blow up in the source itself.
        for step in np.linspace(0, GOALS, STEPS, endpoint=False):
            start, end = goals[int(step) - 1] * (step >= 1), goals[int(step)]
            source.ctrl = written.ctrl[self.controls] = start + (end - start) * np.sin(step % 1 * np.pi / 2) ** 2
            for pair in both:
                mujoco.mj_step(*pair)
            errors.append(self.distance(source, written))
        is_unstable = source.warning[mujoco.mjtWarning.mjWARN_BADQACC].number > 0
        assert not is_unstable or step_share > 0.001, "the source blows up at any time step"
        return self.trajectory_error(step_share / 10) if is_unstable else np.max(errors)

    def settled(self, seconds):
        """Both after falling from the modelled pose, with their contacts."""
        both = self._both()
        for model, data in both:
            mujoco.mj_step(model, data, round(seconds / model.opt.timestep))
        return [data for _, data in both]

    def keyframe_error(self):
        assert self.written.nkey == self.source.nkey
        (_, source), (_, written) = both = self._both()
        errors = [0]
        for key in range(self.source.nkey):
            for pair in both:
                mujoco.mj_resetDataKeyframe(*pair, key)
            errors += [self.distance(source, written), *np.abs(written.qvel[self.dofs] - source.qvel)]
            errors += [*np.abs(written.ctrl[self.controls] - source.ctrl), abs(written.time - source.time)]
            errors += [*np.abs(written.act - source.act), *np.abs(written.mocap_pos - source.mocap_pos).ravel()]
        return np.max(errors)

    def contact_faults(self):
        """Colliders are matched by where they are, since they need have no name."""
        both = self._both()
        for pair in both:
            mujoco.mj_kinematics(*pair)
        wanted, found = (np.flatnonzero(is_collider(model)) for model, _ in both)
        if len(found) != len(wanted):
            yield f"there are {len(found)} colliders, not {len(wanted)}"
            return
        marks = [_marks(*pair, geoms) for pair, geoms in zip(both, (wanted, found), strict=True)]
        free, matched = np.ones(len(found), bool), []
        for geom, mark in zip(wanted, marks[0], strict=True):
            errors = np.where(free, np.abs(marks[1] - mark).max(axis=1), np.inf)
            best = np.flatnonzero(errors <= errors.min() + 1e-7)[0]
            free[best] = False
            matched.append(found[best])
            if not errors[best] < 1e-4:
                yield f"collider {self.source.geom(geom).name or geom} is off by {errors[best]:.2g}"
        differs = may_touch(self.source)[np.ix_(wanted, wanted)] != may_touch(self.written)[np.ix_(matched, matched)]
        for first, second in np.argwhere(np.triu(differs))[:5]:
            yield f"whether geoms {wanted[first]} and {wanted[second]} may touch has changed"


def _marks(model, data, geoms):
    """Of each geom, how far it reaches along some directions in the world, and how it touches."""
    directions = np.random.default_rng(0).normal(size=(8, 3))
    directions /= np.linalg.norm(directions, axis=1, keepdims=True)
    rows = []
    for index in geoms:
        geom, local = model.geom(index), directions @ data.geom_xmat[index].reshape(3, 3)
        reach = directions @ data.geom_xpos[index] + _support(model, geom, local)
        settings = (geom.friction, geom.condim, geom.priority, geom.solref, geom.solimp, geom.margin, geom.gap)
        rows.append(np.concatenate([reach, *settings]))
    return np.array(rows)


def _support(model, geom, directions):
    kind, size = mujoco.mjtGeom(geom.type[0]).name.removeprefix("mjGEOM_"), geom.size
    along = np.abs(directions[:, 2]) * size[1]
    match kind:
        case "MESH" | "SDF":
            start, count = model.mesh_vertadr[geom.dataid[0]], model.mesh_vertnum[geom.dataid[0]]
            return (model.mesh_vert[start : start + count] @ directions.T).max(axis=0)
        case "HFIELD":
            field = model.hfield(geom.dataid[0])
            x, y = np.meshgrid(*(np.linspace(-1, 1, count) for count in field.data.shape[::-1]))
            return ((np.dstack([x, y, field.data]).reshape(-1, 3) * field.size[:3]) @ directions.T).max(axis=0)
        case "PLANE":
            return directions[:, 2]
        case "BOX":
            return np.abs(directions) @ size
        case "ELLIPSOID":
            return np.linalg.norm(directions * size, axis=1)
        case "CYLINDER":
            return along + size[0] * np.linalg.norm(directions[:, :2], axis=1)
    return size[0] + (along if kind == "CAPSULE" else 0)
