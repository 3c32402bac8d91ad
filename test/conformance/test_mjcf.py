"""Every MJCF against MuJoCo, OpenUSD and Newton. The fixtures also go merged, fixed, and through PhysX."""

import numpy as np
import pytest

from harness.assets import corpus, fixture, fixtures
from harness.compare import assert_no_faults
from mjcf_checks import bodies, engines, fittings, geoms, joints, mechanisms
from mjcf_checks.match import Match
from reference.mjcf import read_mjcf
from reference.mjcf_contacts import contacts_with_huge_margins, may_touch
from usd_stage.validity import dependency_faults, stage_faults

FIXTURES, CORPUS = fixtures("mjcf/*.xml"), corpus("mjcf")
VARIANTS = {"plain": (), "merged": ("--merge-joints",), "fixed-scene": ("--fix-base", "--import-physics-scene")}
CHECKS = [
    bodies.motion_faults,
    bodies.mass_faults,
    geoms.geom_faults,
    geoms.filter_faults,
    joints.joint_faults,
    joints.mimic_faults,
    joints.loop_faults,
    mechanisms.actuator_faults,
    mechanisms.tendon_faults,
    mechanisms.keyframe_faults,
    fittings.site_faults,
    fittings.camera_faults,
    fittings.light_faults,
    fittings.sensor_faults,
    fittings.scene_faults,
]


def cases(assets, variants):
    return [
        pytest.param(asset, VARIANTS[name], id=f"{asset.id}-{name}", marks=asset.param().marks)
        for asset in assets
        for name in variants
    ]


every_model = pytest.mark.parametrize("asset", [asset.param() for asset in FIXTURES + CORPUS])


@pytest.mark.parametrize(("asset", "flags"), cases(FIXTURES, VARIANTS) + cases(CORPUS, ["plain"]))
def test_stage_is_valid_and_is_the_source_model(convert, asset, flags):
    path = convert(asset.path, *flags).output
    match = Match(read_mjcf(asset.path), path, flags)
    assert_no_faults(bodies.structure_faults(match))
    faults = [fault for check in CHECKS for fault in check(match)]
    assert_no_faults([*dependency_faults(path), *stage_faults(match.robot), *faults])


@pytest.mark.parametrize(("asset", "flags"), cases(FIXTURES, VARIANTS) + cases(CORPUS, ["plain"]))
def test_newton_reads_and_steps_it(convert, asset, flags, request):
    if asset.id == "fixtures/mjcf/hung_pair.xml" and "--fix-base" in flags:
        reason = "Newton puts a lone body that is fixed to the world in no articulation, then refuses a weld to it"
        request.applymarker(pytest.mark.xfail(reason=reason, raises=ValueError, strict=True))
    assert_no_faults(engines.newton_faults(Match(read_mjcf(asset.path), convert(asset.path, *flags).output, flags)))


@pytest.mark.parametrize(("asset", "flags"), cases(FIXTURES, VARIANTS))
def test_physx_reads_and_steps_it(convert, physx, asset, flags):
    path = convert(asset.path, *flags).output
    assert_no_faults(engines.physx_faults(Match(read_mjcf(asset.path), path, flags), physx.simulate(path, steps=10)))


@pytest.mark.parametrize("flags", VARIANTS.values(), ids=VARIANTS)
def test_a_position_drive_takes_its_joint_where_mujoco_does(convert, physx, flags):
    reference = read_mjcf(fixture("mjcf/servo.xml").path)
    path, wanted = convert(reference.path, *flags).output, reference.settle(seconds=3)
    assert all(abs(position) > 0.05 for position in wanted.values())
    found = engines.physx_positions(Match(reference, path, flags), physx.simulate(path, steps=720).end)
    assert found == pytest.approx(wanted, abs=1e-3)


@every_model
def test_what_the_stage_cannot_hold_is_named_in_a_warning(convert, asset):
    reference, diagnostics = read_mjcf(asset.path), convert(asset.path).diagnostics
    model = reference.model
    lost = [model.actuator(i).name for i in range(model.nactuator) if mechanisms.is_beyond_schema(model, i)]
    warnings = " ".join(found["message"] for found in diagnostics if found["severity"] == "warning")
    assert [name for name in lost if f'"{name}"' not in warnings] == []


@pytest.mark.parametrize("asset", [asset.param() for asset in FIXTURES + CORPUS if asset.id != "mjcf/humanoid/22"])
def test_the_rule_for_which_geoms_may_touch_is_mujocos(asset):
    reference = read_mjcf(asset.path)
    assert np.argwhere(may_touch(reference.model) != contacts_with_huge_margins(reference.spec)).tolist() == []
