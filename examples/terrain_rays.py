"""Casts rays down on a terrain in Newton and, for MJCF, in MuJoCo, and prints the heights that they hit.

pip install "newton[sim]" usd-core safetensors
simkiln convert fixtures/terrain/slope.asc slope.xml    # or slope.usda, or slope.kiln
python terrain_rays.py slope.xml
"""

import sys
from pathlib import Path

import mujoco
import newton
import numpy as np
import warp
from kiln_to_newton import load_model


def newton_model(path):
    if path.suffix == ".kiln":
        return load_model(path)
    builder = newton.ModelBuilder()
    if path.suffix == ".xml":
        builder.add_mjcf(str(path))
    else:
        builder.add_usd(str(path), load_visual_shapes=False)
    return builder.finalize()


def newton_heights(model, points, top):
    """The Z of the first collider under each (x, y), seen from `top`. NaN where there is none."""
    model.bvh_build_shapes(model.state(), shape_flags=newton.ShapeFlags.COLLIDE_SHAPES)
    distances = warp.zeros(len(points), dtype=float)
    newton.intersect_ray(
        model,
        ray_origins=warp.array([(x, y, top) for x, y in points], dtype=warp.vec3),
        ray_directions=warp.full(len(points), warp.vec3(0, 0, -1)),
        ray_worlds=warp.full(len(points), -1, dtype=warp.int32),
        out_dist=distances,
    )
    return np.where(distances.numpy() < 0, np.nan, top - distances.numpy().astype(float))


def mujoco_heights(model, points, top):
    data = mujoco.MjData(model)
    mujoco.mj_kinematics(model, data)
    down, hit = np.array([0.0, 0.0, -1.0]), np.zeros(1, np.int32)
    distances = np.array([mujoco.mj_ray(model, data, np.array([x, y, top]), down, None, 1, -1, hit) for x, y in points])
    return np.where(distances < 0, np.nan, top - distances)


def main(path):
    points = [(0.0, 0.0), (1.5, 1.0), (-1.5, -1.0)]
    print("Newton", newton_heights(newton_model(path), points, top=10).round(3))
    if path.suffix == ".xml":
        print("MuJoCo", mujoco_heights(mujoco.MjModel.from_xml_path(str(path)), points, top=10).round(3))


if __name__ == "__main__":
    main(Path(sys.argv[1]))
