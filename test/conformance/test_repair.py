"""The engines take repaired inertias as they are, and those are the nearest possible ones."""

import mujoco
import newton
import numpy as np
import pytest
import warp
from scipy.optimize import nnls
from scipy.spatial.transform import Rotation

MOMENTS = [(1, 1, 5), (1, 3, 4.0001), (-1, 1, 9), (-1, 2, 3), (0, 0, 1), (1e-7, 1, 1.001)]
TURNS = Rotation.random(len(MOMENTS), rng=1).as_matrix()
TENSORS = [1e-3 * turn @ np.diag(moments) @ turn.T for turn, moments in zip(TURNS, MOMENTS, strict=True)]
ENTRIES = {"ixx": (0, 0), "iyy": (1, 1), "izz": (2, 2), "ixy": (0, 1), "ixz": (0, 2), "iyz": (1, 2)}


@pytest.fixture(scope="module")
def source(tmp_path_factory):
    parts = ['<link name="world"/>']
    for index, tensor in enumerate(TENSORS):
        inertia = " ".join(f'{name}="{tensor[at]}"' for name, at in ENTRIES.items())
        parts += [
            f'<link name="l{index}"><inertial><mass value="1"/><inertia {inertia}/></inertial></link>',
            f'<joint name="j{index}" type="continuous"><parent link="world"/><child link="l{index}"/></joint>',
        ]
    path = tmp_path_factory.mktemp("repair") / "faulty.urdf"
    path.write_text(f'<robot name="faulty">{"".join(parts)}</robot>')
    return path


@pytest.fixture(scope="module")
def compiled(convert, source):
    """The tensors that MuJoCo holds, in the links' frames."""
    model = mujoco.MjModel.from_xml_path(str(convert(source, "--repair", "--strict", suffix=".xml").output))
    bodies = [model.body(f"l{index}") for index in range(len(TENSORS))]
    axes = [Rotation.from_quat(body.iquat, scalar_first=True).as_matrix() for body in bodies]
    return [turn @ np.diag(body.inertia) @ turn.T for turn, body in zip(axes, bodies, strict=True)]


def test_mujoco_holds_the_nearest_possible_inertias(compiled):
    # Every real object is a sum of three rods along its principal axes.
    rods = 1 - np.eye(3)
    for moments, turn, tensor in zip(MOMENTS, TURNS, compiled, strict=True):
        nearest = rods @ nnls(rods, moments)[0]
        floor = 1e-3 if nearest.min() < 1e-9 else 1e-5
        np.testing.assert_allclose(1e3 * turn.T @ tensor @ turn, np.diag(nearest), atol=1.01 * floor * max(moments))


@pytest.mark.filterwarnings("ignore:.*( for body|Inertia)")
@pytest.mark.parametrize("detailed", [False, True])
def test_newton_alters_them_only_without_repair(convert, source, compiled, detailed):
    def is_unaltered(*flags):
        with warp.ScopedDevice("cpu"):
            builder = newton.ModelBuilder()
            builder.validate_inertia_detailed = detailed
            paths = builder.add_usd(str(convert(source, *flags).output))["path_body_map"]
            held = builder.finalize().body_inertia.numpy()
        tensors = [held[paths[f"/faulty/l{index}"]] for index in range(len(TENSORS))]
        wanted = compiled if flags else TENSORS
        return [np.abs(a - b).max() < 1e-6 * np.abs(b).max() for a, b in zip(tensors, wanted, strict=True)]

    assert all(is_unaltered("--repair", "--strict"))
    assert not any(is_unaltered())


def test_physx_steps_with_them(convert, source, compiled, physx):
    simulation = physx.simulate(convert(source, "--repair", "--strict").output, 10)
    assert simulation.complaints == []
    diagonal = [np.diag(rows.reshape(int(len(rows) ** 0.5), -1)) for rows in simulation.start["massMatrix"].values()]
    np.testing.assert_allclose(np.sort(np.concatenate(diagonal)), sorted(t[0, 0] for t in compiled), rtol=1e-5)
    assert all(np.isfinite(position).all() for position in simulation.end["jointPosition"].values())
