"""Drops the soft bodies of an MJCF file on a floor in MuJoCo. What is pinned hangs.

pip install mujoco
simkiln convert duck.obj duck.xml --deformable volume
python soft_body_in_mujoco.py duck.xml
"""

import sys

import mujoco
import numpy as np


def nodes_after(model, seconds):
    data = mujoco.MjData(model)
    while data.time < seconds:
        mujoco.mj_step(model, data)
        if data.warning.number.any():
            raise RuntimeError("MuJoCo found the step unstable")
    mujoco.mj_forward(model, data)
    return data.flexvert_xpos.copy()


def drop(path, seconds, height=0.05):
    """The nodes before and after."""
    spec = mujoco.MjSpec.from_file(str(path))
    start = nodes_after(spec.compile(), 0)
    spec.worldbody.add_geom(type=mujoco.mjtGeom.mjGEOM_PLANE, size=[0, 0, 1], pos=[0, 0, start[:, 2].min() - height])
    return start, nodes_after(spec.compile(), seconds)


if __name__ == "__main__":
    start, end = drop(sys.argv[1], 1.0)
    print(f"{len(end)} nodes sank {(start - end)[:, 2].mean():.4f} m")
    print(f"their extent was {np.ptp(start, axis=0)}, and is {np.ptp(end, axis=0)}")
