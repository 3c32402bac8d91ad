"""In MuJoCo, a ball falls to the bottom of a decomposed mug, and stays on top of a mug that is one hull."""

from dataclasses import dataclass
from pathlib import Path

import mujoco
import numpy as np
import pytest
import trimesh
from pxr import Usd, UsdGeom, UsdPhysics

from harness.assets import FIXTURES, corpus
from usd_stage.physics import all_prims, world_transform

RADIUS = 0.012
# The mugs stand on the origin. The ball starts off their axis, so that it meets no seam by symmetry.
START = (0.005, 0.003)
SECONDS = 4


@dataclass(frozen=True)
class Mug:
    path: Path
    flags: tuple[str, ...] = ()


MUGS = {
    "fixture": Mug(FIXTURES / "meshes" / "mug.obj"),
    **{asset.id: Mug(asset.path) for asset in corpus("mesh") if asset.id == "mesh/mug_open"},
    **{
        asset.id: Mug(asset.path.with_suffix(".obj"), ("--unit", "cm", "--up-axis", "y"))
        for asset in corpus("mjcf")
        if asset.id == "mjcf/mug"
    },
}


def surface(prim):
    mesh = UsdGeom.Mesh(prim)
    points = trimesh.transform_points(np.array(mesh.GetPointsAttr().Get(), float), world_transform(prim))
    return trimesh.Trimesh(points, np.reshape(mesh.GetFaceVertexIndicesAttr().Get(), (-1, 3)), process=False)


def baked(convert, mug, *flags):
    """The points of each hull, and the mesh that is seen."""
    stage = Usd.Stage.Open(str(convert(mug.path, "--mass", "1", "--bake-colliders", *mug.flags, *flags).output))
    meshes = [prim for prim in all_prims(stage.GetDefaultPrim()) if prim.IsA(UsdGeom.Mesh)]
    hulls = [surface(prim).vertices for prim in meshes if prim.HasAPI(UsdPhysics.CollisionAPI)]
    (seen,) = [surface(prim) for prim in meshes if not prim.HasAPI(UsdPhysics.CollisionAPI)]
    return hulls, seen


def floor_and_rim(mesh):
    """The highest point of the mesh under the ball's start, and the highest of all."""
    x, y = START
    ends = trimesh.intersections.mesh_plane(mesh, [1, 0, 0], [x, 0, 0])
    heights = [np.interp(y, *pair[pair[:, 1].argsort(), 1:].T) for pair in ends if np.prod(pair[:, 1] - y) < 0]
    return max(heights), mesh.bounds[1, 2]


def resting_place(hulls, rim):
    """Where a ball stops that is dropped into hulls held fast. There is no ground, so one that leaks out never does."""
    assets = "".join(f'<mesh name="{n}" vertex="{" ".join(map(str, h.ravel()))}"/>' for n, h in enumerate(hulls))
    geoms = "".join(f'<geom type="mesh" mesh="{n}"/>' for n in range(len(hulls)))
    model = mujoco.MjModel.from_xml_string(
        f"""<mujoco><option timestep="0.001" cone="elliptic"/>
        <default><geom condim="6" friction="1 0.005 0.002" solref="0.004 1"/></default>
        <asset>{assets}</asset><worldbody>{geoms}
        <body pos="{START[0]} {START[1]} {rim + 2 * RADIUS}"><freejoint/><geom size="{RADIUS}"/></body>
        </worldbody></mujoco>"""
    )
    data = mujoco.MjData(model)
    mujoco.mj_step(model, data, round(SECONDS / model.opt.timestep))
    assert np.linalg.norm(data.qvel[:3]) < 1e-3
    return data.qpos[:3]


@pytest.mark.parametrize("name", MUGS)
def test_a_ball_comes_to_rest_on_the_floor_of_a_decomposed_mug(convert, name):
    hulls, seen = baked(convert, MUGS[name])
    floor, rim = floor_and_rim(seen)
    assert floor < rim / 4
    x, y, z = resting_place(hulls, rim)
    assert np.hypot(x, y) < 0.04 - RADIUS
    assert floor - 0.001 < z - RADIUS < floor + 0.005


@pytest.mark.parametrize("name", MUGS)
def test_a_ball_stays_on_top_of_a_mug_that_is_one_hull(convert, name):
    hulls, seen = baked(convert, MUGS[name], "--collision-approximation", "convexHull")
    _, rim = floor_and_rim(seen)
    assert len(hulls) == 1
    assert resting_place(hulls, rim)[2] - RADIUS == pytest.approx(rim, abs=0.002)
