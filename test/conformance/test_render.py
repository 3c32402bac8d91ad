"""Depths and ids against MuJoCo's mj_ray on the source, and the files of `render` against NumPy and Pillow."""

import json
import subprocess

import mujoco
import numpy as np
import pytest
from PIL import Image

from harness.assets import ROOT, corpus, fixture
from harness.node import NODE
from harness.product import simkiln

ROBOTS = ("franka_emika_panda/scene", "unitree_g1", "shadow_hand", "humanoid", "google_barkour_vb/hfield")
MODELS = [fixture("simulate/yard.xml"), *(each for each in corpus("mjcf") if each.id.removeprefix("mjcf/") in ROBOTS)]
WIDTH, HEIGHT, FIELD = 160, 120, 0.7
SEEN_GROUPS = np.array([1, 1, 1, 0, 0, 0], np.uint8)

PROGRAM = """
import { writeFileSync } from 'node:fs';
import { TiledCamera, toNpy } from 'simkiln/sensors';
import { createSimulation } from 'simkiln/sim';
const { path, keyframe, folder, ...options } = JSON.parse(process.argv[1]);
const sim = await createSimulation(path, { keyframe });
const camera = new TiledCamera(sim.asset, options);
const frame = await camera.render(sim.sceneState());
for (const channel of options.channels) writeFileSync(`${folder}/${channel}.npy`, toNpy(frame, channel));
console.log(JSON.stringify(camera.labels));
"""


def rays_from(eye, target):
    forward = (target - eye) / np.linalg.norm(target - eye)
    right = np.cross(forward, [0, 0, 1]) / np.hypot(*forward[:2])
    x, y = np.meshgrid(np.arange(WIDTH) + 0.5 - WIDTH / 2, HEIGHT / 2 - 0.5 - np.arange(HEIGHT))
    rays = forward + 2 * np.tan(FIELD / 2) / HEIGHT * (x[..., None] * right + y[..., None] * np.cross(right, forward))
    return (rays / np.linalg.norm(rays, axis=2, keepdims=True)).reshape(-1, 3)


def cast(model, data, eye, rays):
    geom, found = np.zeros(1, np.int32), []
    for ray in rays:
        found.append((mujoco.mj_ray(model, data, eye, ray, SEEN_GROUPS, True, -1, geom), geom[0]))
    return np.array(found)


def shape_ids(model, labels):
    """By geom, and -1 last. Within a link, shapes are in the order of the geoms that can be seen."""
    ids = np.full(model.ngeom + 1, -1)
    for body in range(model.nbody):
        geoms = np.flatnonzero((model.geom_bodyid == body) & (model.geom_group < 3))
        own = [index for index, label in enumerate(labels) if label.rpartition("/")[0] == model.body(body).name]
        assert len(own) == len(geoms) or not len(geoms), model.body(body).name
        ids[geoms] = own[: len(geoms)]
    return ids


@pytest.mark.parametrize("asset", [asset.param() for asset in MODELS])
def test_distances_and_shapes_are_those_of_mj_ray(asset, tmp_path):
    model = mujoco.MjModel.from_xml_path(str(asset.path))
    data = mujoco.MjData(model)
    if model.nkey:
        mujoco.mj_resetDataKeyframe(model, data, 0)
    mujoco.mj_forward(model, data)
    centres = data.geom_xpos[model.geom_bodyid > 0]
    target, size = (centres.min(axis=0) + centres.max(axis=0)) / 2, np.linalg.norm(np.ptp(centres, axis=0))
    eyes = target + size * np.array([[1.2, -0.8, 0.7], [-0.6, 1.0, 0.5]])
    request = {
        "path": str(asset.path),
        "keyframe": model.key(0).name if model.nkey else None,
        "folder": str(tmp_path),
        "width": WIDTH,
        "height": HEIGHT,
        "channels": ["distance", "shapeId"],
        "cameras": [{"position": eye.tolist(), "lookAt": target.tolist(), "verticalField": FIELD} for eye in eyes],
    }
    printed = subprocess.check_output([NODE, "--input-type=module", "-e", PROGRAM, json.dumps(request)], cwd=ROOT)
    distances, shapes = (np.load(tmp_path / f"{channel}.npy") for channel in request["channels"])
    assert distances.shape == shapes.shape == (1, 2, HEIGHT, WIDTH)

    wanted, geoms = np.concatenate([cast(model, data, eye, rays_from(eye, target)) for eye in eyes]).T
    geoms = geoms.astype(int)
    assert ((geoms >= 0) & (model.geom_bodyid[geoms] > 0)).mean() > 0.01
    is_near = np.abs(distances.ravel() - wanted) <= 1e-4
    is_same = shapes.ravel() == shape_ids(model, json.loads(printed)["shapeId"])[geoms]
    assert (is_near & is_same).mean() >= 0.999


def test_pillow_and_numpy_read_the_same_picture(tmp_path):
    for name in ("arm.png", "arm.npy"):
        flags = ["--size=40x30", "--view=front", "--view=top"]
        assert simkiln("render", fixture("arm/urdf/arm.urdf").path, tmp_path / name, *flags).returncode == 0
    tiles = np.load(tmp_path / "arm.npy")[0]
    assert len(np.unique(tiles)) > 50
    np.testing.assert_array_equal(np.array(Image.open(tmp_path / "arm.png")), np.hstack(tiles)[..., :3])
