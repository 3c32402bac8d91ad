"""Which geoms of a model may touch. Each answer is a symmetric table of booleans, by geom id."""

import copy

import mujoco
import numpy as np


def is_collider(model):
    paired = np.isin(np.arange(model.ngeom), [*model.pair_geom1, *model.pair_geom2])
    return paired | ((model.geom_contype | model.geom_conaffinity) != 0)


def may_touch(model):
    """By the rules of MuJoCo's manual, which `contacts_with_huge_margins` bears out."""
    body = model.geom_bodyid
    weld = model.body_weldid[body]
    allowed = (model.geom_contype[:, None] & model.geom_conaffinity) != 0
    allowed |= allowed.T
    barred = weld[:, None] == weld
    if not model.opt.disableflags & mujoco.mjtDisableBit.mjDSBL_FILTERPARENT:
        barred |= (model.body_weldid[model.body_parentid[weld]][:, None] == weld) & (weld != 0)
    for signature in model.exclude_signature:
        barred |= np.outer(body == signature >> 16, body == signature & 0xFFFF)
    still = model.body_dofnum[weld] == 0
    allowed &= ~(barred | barred.T | np.outer(still, still))
    allowed[model.pair_geom1, model.pair_geom2] = allowed[model.pair_geom2, model.pair_geom1] = True
    return allowed


def contacts_with_huge_margins(spec):
    """By asking the engine. Every geom becomes a sphere, since some pairs of shapes ignore margins."""
    spec = spec.copy()
    spec.memory = 2**27
    for element in [*spec.geoms, *spec.pairs]:
        element.margin = 100
    model = copy.copy(spec.compile())
    model.geom_type[:] = mujoco.mjtGeom.mjGEOM_SPHERE
    model.geom_size[:] = model.geom_rbound[:] = 0.01
    data = mujoco.MjData(model)
    mujoco.mj_kinematics(model, data)
    mujoco.mj_collision(model, data)
    touching = np.zeros((model.ngeom, model.ngeom), bool)
    touching[tuple(data.contact.geom.T)] = True
    return touching | touching.T
