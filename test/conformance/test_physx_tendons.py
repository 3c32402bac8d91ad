"""Tendons that have cfgs, in PhysX against MuJoCo, and in Newton."""

import math

import mujoco
import newton
import pytest
import warp

from harness.assets import fixture

pytestmark = pytest.mark.xdist_group("physx-tendons")
SPRINGS = fixture("cfgs/springs.xml").path
# PhysX adds a step's gravity at once and solves in substeps, which leaves a damped joint a little off its balance.
TOLERANCE = 5e-3


def flags(**fields):
    groups = ("fixed_tendons_props", "spatial_tendons_props")
    return [f"--set={group}.{key}={value}" for group in groups for key, value in fields.items()]


def settled_in_mujoco(change=lambda model: None):
    model = mujoco.MjModel.from_xml_path(str(SPRINGS))
    change(model)
    data = mujoco.MjData(model)
    mujoco.mj_step(model, data, 5000)
    return {model.joint(index).name: data.qpos[index] - model.qpos0[index] for index in range(model.njnt)}


def settled_in_physx(physx, conversion):
    simulation = physx.simulate(conversion.output, steps=960)
    assert simulation.complaints == []
    found = {path.rpartition("/")[2]: position[0] for path, position in simulation.end["jointPosition"].items()}
    return {name: value if name in ("ram", "weight") else math.radians(value) for name, value in found.items()}


def test_spring_tendons_settle_where_mujocos_do(convert, physx):
    conversion = convert(SPRINGS, *flags(tendon_enabled="true"))
    assert conversion.warnings("not-representable") == []
    wanted, slack = settled_in_mujoco(), settled_in_mujoco(lambda model: model.tendon_stiffness.fill(0))
    assert all(abs(wanted[name] - slack[name]) > 3 * TOLERANCE for name in wanted)
    assert settled_in_physx(physx, conversion) == pytest.approx(wanted, abs=TOLERANCE)


def test_stiffness_and_offset_act_as_in_mujoco(convert, physx):
    def change(model):
        model.tendon_stiffness = 60
        model.tendon_lengthspring -= 0.03

    found = settled_in_physx(physx, convert(SPRINGS, *flags(stiffness=60, damping=1, offset=0.03)))
    assert found == pytest.approx(settled_in_mujoco(change), abs=TOLERANCE)


def test_a_range_holds_with_a_limit_stiffness(convert, physx, tmp_path):
    limited = tmp_path / "limited.xml"
    limited.write_text(SPRINGS.read_text().replace('"single" stiffness="30"', '"single" range="0.1 1"'))
    found = settled_in_physx(physx, convert(limited, "--set=fixed_tendons_props.limit_stiffness=200"))
    # The length is 2 (0.1 + position), and the tendon bears half of the weight.
    weight = 9.81 * mujoco.MjModel.from_xml_path(str(limited)).body("weight").mass[0]
    assert found["weight"] == pytest.approx((0.1 - weight / 2 / 200) / 2 - 0.1, abs=1e-3)


def test_newton_has_each_tendon_once(convert):
    def stiffnesses(*options):
        with warp.ScopedDevice("cpu"):
            builder = newton.ModelBuilder()
            newton.solvers.SolverMuJoCo.register_custom_attributes(builder)
            builder.add_usd(str(convert(SPRINGS, *options).output))
            solver = newton.solvers.SolverMuJoCo(builder.finalize(), use_mujoco_cpu=True, disable_contacts=True)
        assert not any(builder.joint_target_ke)
        return solver.mj_model.tendon_stiffness.tolist()

    without = stiffnesses()
    assert len(without) >= 4
    assert stiffnesses(*flags(stiffness=60, damping=1, offset=0.03)) == [60] * len(without)
