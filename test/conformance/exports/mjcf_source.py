"""An MJCF file, as MuJoCo moves and draws it."""

import mujoco
import numpy as np
from scipy.spatial.transform import Rotation

from exports.source import PLANE_HALF_WIDTH, SAMPLES, Freedoms, Source, State, slab_under
from harness.shapes import Primitive, Surface
from mjcf_checks.geoms import GEOM_KINDS
from reference.mjcf import poses_from, read_mjcf
from reference.mjcf_contacts import is_collider


def _state(reference, step):
    model, qpos = reference.model, reference.model.qpos0.copy()
    for joint, kind in enumerate(reference.kinds):
        at, dof = model.jnt_qposadr[joint], model.jnt_dofadr[joint]
        if kind == "free":
            step[dof : dof + 6] = 0
        elif kind == "ball":
            qpos[at : at + 4] = Rotation.from_euler("XYZ", step[dof : dof + 3]).as_quat(scalar_first=True)
        else:
            qpos[at] += step[dof]
    state = reference.state_at(qpos)
    rows = {reference.bodies[body]: model.dof_bodyid == body for body in np.unique(model.dof_bodyid)}
    return State(
        dict(zip(reference.bodies[1:], state.poses[1:], strict=True)),
        [Freedoms(link, step[own], state.twists[:, own]) for link, own in rows.items()],
        state.mass_matrix,
    )


def _shape(model, geom, role):
    kind, size, data = GEOM_KINDS[model.geom_type[geom]], model.geom_size[geom], model.geom_dataid[geom]
    if kind == "mesh":
        points = model.mesh_vert[model.mesh_vertadr[data] :][: model.mesh_vertnum[data]]
        return Surface(points.astype(float), model.mesh_face[model.mesh_faceadr[data] :][: model.mesh_facenum[data]])
    if kind == "hfield":
        x, y, height, _ = model.hfield_size[data]
        across, along = np.meshgrid(
            np.linspace(-x, x, model.hfield_ncol[data]), np.linspace(-y, y, model.hfield_nrow[data])
        )
        heights = height * model.hfield_data[model.hfield_adr[data] :][: across.size]
        points = np.column_stack([across.ravel(), along.ravel(), heights])
        return Surface(points, np.arange(across.size).repeat(3).reshape(-1, 3))
    if kind == "plane":
        sheet = Primitive("box", np.array([size[0] or PLANE_HALF_WIDTH, size[1] or PLANE_HALF_WIDTH, 0]))
        return slab_under(sheet) if role == "collision" else sheet
    if kind == "ellipsoid":
        return Primitive("sphere", np.ones(3), np.diag([*size, 1]))
    return Primitive(kind, size[{"box": [0, 1, 2], "sphere": [0, 0, 0]}.get(kind, [0, 0, 1])])


def _shapes(reference):
    model, shapes = reference.model, {}
    frames, collides = poses_from(reference.data.geom_xpos, reference.data.geom_xmat), is_collider(model)
    for geom, (rgba, material) in enumerate(zip(model.geom_rgba, model.geom_matid, strict=True)):
        alpha = model.mat_rgba[material][3] if material >= 0 and list(rgba) == [0.5, 0.5, 0.5, 1] else rgba[3]
        for role, has in (("visual", model.geom_group[geom] <= 2 and alpha > 0), ("collision", collides[geom])):
            if has:
                key = (reference.bodies[model.geom_bodyid[geom]], role)
                shapes.setdefault(key, []).append(_shape(model, geom, role).moved(frames[geom]))
    return shapes


def _soft_bodies(path):
    model = mujoco.MjModel.from_xml_path(str(path))
    data = mujoco.MjData(model)
    mujoco.mj_fwdPosition(model, data)
    return [Surface(data.flexvert_xpos.copy(), np.arange(model.nflexvert).repeat(3).reshape(-1, 3))]


def read_source(path):
    reference, random = read_mjcf(path), np.random.default_rng(0)
    model = reference.model
    # URDF has no armature.
    armatures = [getattr(model, name) for name in dir(model) if name.endswith("_armature")]
    kept = [values.copy() for values in armatures]
    for values in armatures:
        values[:] = 0
    states = [_state(reference, random.uniform(-1.2, 1.2, model.nv) * (index > 0)) for index in range(SAMPLES)]
    for values, old in zip(armatures, kept, strict=True):
        values[:] = old
    pivots = {reference.bodies[body]: model.jnt_pos[joint] for joint, body in enumerate(model.jnt_bodyid)}
    soft_bodies = _soft_bodies(path) if reference.has_flexes else []
    return Source(states, model.body_mass[1:].sum(), _shapes(reference), pivots, soft_bodies)
