"""Options that change the robot, judged by what the engines then do."""

import math

import pytest
from pxr import Usd
from scipy.optimize import brentq

from engines.newton import newton_faults
from engines.physx_checks import joint_positions, physx_faults
from harness.assets import fixture
from harness.compare import assert_no_faults, inertia_faults, joint_faults, part_inertia, robot_faults
from reference.urdf import inertia_from_shapes, read_urdf
from usd_stage.physics import StageRobot
from usd_stage.validity import stage_faults

GAINS = ("--joint-stiffness", "80", "--joint-damping", "6")


def converted(convert, name, *flags):
    source = fixture(f"urdf/{name}.urdf").path
    path = convert(source, *flags).output
    return path, read_urdf(source), StageRobot(Usd.Stage.Open(str(path)))


@pytest.mark.parametrize("name", ["joint_types", "mimic"])
@pytest.mark.parametrize(
    ("flags", "stiffness", "damping"),
    [
        (GAINS, 80, 6),
        ((*GAINS, "--joint-target-type", "position"), 80, 6),
        (("--joint-damping", "6", "--joint-target-type", "velocity"), 0, 6),
        # As in Isaac Lab, the stiffness is the strength of a velocity drive.
        (("--joint-stiffness", "80", "--joint-target-type", "velocity"), 0, 80),
        ((*GAINS, "--joint-target-type", "none"), 0, 0),
    ],
    ids=["default", "position", "velocity-damping", "velocity-stiffness", "none"],
)
def test_gains_are_per_radian_and_per_metre(convert, physx, name, flags, stiffness, damping):
    path, reference, robot = converted(convert, name, *flags)
    gains = {"stiffness": stiffness, "damping": damping}
    assert_no_faults(stage_faults(robot))
    assert_no_faults(joint_faults(reference, robot, **gains))
    assert_no_faults(newton_faults(path, reference, robot, **gains))
    assert_no_faults(physx_faults(physx.simulate(path, steps=10), reference, robot, anchored=False, **gains))


def test_a_driven_pendulum_sags_until_its_spring_holds_it(convert, physx):
    path, reference, robot = converted(convert, "world_fixed_child", *GAINS)
    weight_moment = 2 * 9.81 * 0.5
    sag = brentq(lambda angle: 80 * angle - weight_moment * math.cos(angle), 0, 1)
    positions = joint_positions(physx.simulate(path, steps=720).end, reference, robot)
    assert positions["swing"] == pytest.approx(sag, rel=1e-2)


def test_followers_follow_as_gravity_moves_their_leaders(convert, physx):
    path, reference, robot = converted(convert, "mimic", "--fix-base")
    positions = joint_positions(physx.simulate(path, steps=240).end, reference, robot)
    followers = {name: joint.mimic for name, joint in reference.joints.items() if joint.mimic}
    assert all(abs(positions[mimic.leader]) > 0.02 for mimic in followers.values()), positions
    wanted = {name: mimic.multiplier * positions[mimic.leader] + mimic.offset for name, mimic in followers.items()}
    assert {name: positions[name] for name in followers} == pytest.approx(wanted, abs=1e-3)


@pytest.mark.parametrize("name", ["world_fixed_child", "world_moving_child", "world_two_children"])
def test_fix_base_changes_nothing_about_a_robot_that_is_already_fixed(convert, name):
    _, reference, robot = converted(convert, name, "--fix-base")
    assert_no_faults(stage_faults(robot))
    assert_no_faults(robot_faults(reference, robot, anchored=True, merged=False))


def test_link_density_reaches_only_links_without_mass(convert):
    _, reference, robot = converted(convert, "mass_from_shapes", "--link-density", "2700")
    source = fixture("urdf/mass_from_shapes.urdf").path
    for part in reference.parts:
        wanted = inertia_from_shapes(source, part, 2700) if part.needs_mass_from_shapes else part.inertia
        assert_no_faults(inertia_faults(part.links[0], part_inertia(robot, part), wanted))


@pytest.mark.parametrize("enabled", [False, True])
def test_self_collision_reaches_both_engines(convert, enabled):
    _, _, robot = converted(convert, "shapes", "--self-collision" if enabled else "--no-self-collision")
    (root,) = robot.articulation_roots
    for name in ("physxArticulation:enabledSelfCollisions", "newton:selfCollisionEnabled"):
        assert root.GetAttribute(name).Get() is enabled


def test_a_zero_effort_or_velocity_is_warned_of(convert):
    warnings = convert(fixture("urdf/limits.urdf").path).warnings("suspicious-limit")
    assert any("zero_effort" in warning["message"] for warning in warnings)
