"""Options that change a robot's structure, against Pinocchio and MuJoCo on the source, or on one edited to match."""

import xml.etree.ElementTree as ET

import mujoco
import numpy as np
import pytest
from pxr import Usd
from scipy.spatial.transform import Rotation

from harness.assets import fixture
from harness.compare import (
    INERTIA_TOLERANCE,
    assert_no_faults,
    inertia_faults,
    joint_faults,
    mass_matrix_error,
    part_inertia,
)
from harness.spatial import Inertia, pose
from mjcf_checks import bodies, engines, fittings, geoms, joints, mechanisms
from mjcf_checks.match import Match, placement_faults
from reference.mjcf import pose_from_wxyz, read_mjcf
from reference.urdf import inertia_from_shapes, read_urdf
from usd_stage.joint_properties import joint_mimics, joint_properties
from usd_stage.physics import StageRobot, all_prims
from usd_stage.validity import stage_faults

CRAWLER = fixture("changes/crawler.xml").path
ARM = fixture("arm/urdf/arm.urdf").path
MIMIC = fixture("urdf/mimic.urdf").path
TURN = Rotation.from_rotvec([0.3, -0.5, 0.8])
PLACEMENT = pose((1, -2, 0.5), TURN)
PLACING = ("--scale=2", "--translation=1,-2,0.5", "--rotation=" + ",".join(map(str, TURN.as_quat())))


def opened(conversion):
    robot = StageRobot(Usd.Stage.Open(str(conversion.output)))
    assert_no_faults(stage_faults(robot))
    return robot


def values_of(joint, quantity):
    """What every engine reads."""
    found = [value for name, _, value in joint_properties(joint.prim) if name == quantity]
    assert found
    return found


def placed(frame):
    return PLACEMENT @ pose(2 * frame[:3, 3], Rotation.from_matrix(frame[:3, :3]))


def deepest_link(reference):
    def depth(link):
        above = [j for j in reference.joints.values() if j.child in reference.part_of(link).links]
        return 1 + depth(above[0].parent) if above else 0

    return max(reversed(reference.link_masses), key=depth)


@pytest.mark.parametrize(
    ("source", "flags"),
    [(ARM, ("--merge-joints", "--fix-base")), (MIMIC, ()), (fixture("urdf/axes.urdf").path, ())],
    ids=["arm", "mimic", "axes"],
)
def test_a_rerooted_urdf_has_the_poses_mass_matrix_and_joints_of_its_source(convert, physx, source, flags):
    reference = read_urdf(source)
    link = deepest_link(reference)
    conversion = convert(source, "--root-link-name", link, "--joint-stiffness=80", *flags)
    robot = opened(conversion)
    root, base = robot.carriers[link], robot.carriers[next(part for part in reference.parts if part.is_base).links[0]]
    assert {robot.lineage(body)[-1] for body in robot.bodies} == {root}
    assert (root in robot.joint_above) == bool(flags)
    assert_no_faults(joint_faults(reference, robot, stiffness=80))

    moving = [robot.moving_joints[name] for name in reference.joints]
    is_reversed = [joint.child in robot.lineage(base) for joint in moving]
    assert any(is_reversed)
    for sample in [reference.rest, *reference.samples]:
        poses = robot.body_poses(sample.positions, {})
        shift = sample.poses[link] @ np.linalg.inv(robot.frame_pose(link, poses))
        poses = {body: shift @ frame for body, frame in poses.items()}
        for name in reference.link_masses:
            assert_no_faults(placement_faults(name, robot.frame_pose(name, poses), sample.poses[name]))
        freedoms = [(None, np.eye(6)), *((joint.child, robot.world_twist(joint, poses)) for joint in moving)]
        # Pinocchio's first six freedoms are those of the old base, which a reversed joint must leave still.
        change = np.eye(6 + len(moving))
        change[:6, 6:] = -np.hstack([twist for _, twist in freedoms[1:]]) * is_reversed
        matrix = change.T @ robot.mass_matrix(robot.bodies, poses, freedoms) @ change
        assert mass_matrix_error(matrix, sample.mass_matrix) <= INERTIA_TOLERANCE

    simulation = physx.simulate(conversion.output, steps=10)
    assert list(simulation.complaints) == []
    assert [count[0] for count in simulation.start["dofCount"].values()] == [len(moving)]


def keyframe_poses(robot, seconds):
    """Where the stage's keyframe has taken the bodies, with its vectors read as MuJoCo reads them."""
    (key,) = (prim for prim in all_prims(robot.stage.GetPseudoRoot()) if prim.GetTypeName() == "MjcKeyframe")
    qpos, qvel = (iter(key.GetAttribute(name).Get()) for name in ("mjc:qpos", "mjc:qvel"))
    positions, free = {}, {}

    def take(values, count):
        return np.array([next(values) for _ in range(count)])

    for path in robot.bodies:
        joint = robot.joint_above.get(path)
        if joint is None:
            start = pose_from_wxyz(take(qpos, 3) + take(qvel, 3) * seconds, take(qpos, 4))
            free[path] = start @ pose(rotation=Rotation.from_rotvec(take(qvel, 3) * seconds))
        elif len(joint.free_axes) == 3:
            turn = Rotation.from_quat(take(qpos, 4), scalar_first=True) * Rotation.from_rotvec(take(qvel, 3) * seconds)
            positions[joint.name] = joint.child_frame[:3, :3].T @ turn.as_rotvec()
        elif joint.free_axes:
            positions[joint.name] = take(qpos, 1) + take(qvel, 1) * seconds
    assert [*qpos, *qvel] == []
    return robot.body_poses(positions, free)


@pytest.mark.parametrize(
    ("root", "flags"),
    [("thigh", ()), ("foot", ()), ("sole", ("--merge-joints",)), ("trunk", PLACING), ("tip", PLACING)],
)
def test_a_keyframe_keeps_every_pose_and_velocity(convert, root, flags):
    reference, robot = read_mjcf(CRAWLER), opened(convert(CRAWLER, "--root-link-name", root, *flags))
    model, step, move = reference.model, 1e-4, placed if flags == PLACING else np.array
    assert robot.free_roots() == [robot.carriers[root]]

    def wanted_at(seconds):
        qpos = model.key_qpos[0].copy()
        mujoco.mj_integratePos(model, qpos, model.key_qvel[0], seconds)
        return np.array([move(frame) for frame in reference.state_at(qpos).poses[1:]])

    def found_at(seconds):
        poses = keyframe_poses(robot, seconds)
        return np.array([robot.frame_pose(name, poses) for name in reference.bodies[1:]])

    assert_no_faults(placement_faults("the robot", found_at(0), wanted_at(0)))
    found, wanted = ((at(step) - at(-step)) / (2 * step) for at in (found_at, wanted_at))
    assert found == pytest.approx(wanted, abs=1e-4)
    for body, name in enumerate(reference.bodies[1:], 1):
        assert_no_faults(placement_faults(name, robot.rest[name], move(reference.rest.poses[body])))


def test_reversed_joints_keep_their_limits_drives_and_armature(convert):
    match = Match(read_mjcf(CRAWLER), convert(CRAWLER, "--root-link-name", "foot").output)
    checks = (joints.joint_faults, joints.mimic_faults, mechanisms.actuator_faults, geoms.geom_faults)
    assert_no_faults(fault for check in (*checks, geoms.filter_faults, bodies.mass_faults) for fault in check(match))


def test_a_scaled_and_placed_urdf(convert):
    reference, robot = read_urdf(MIMIC), opened(convert(MIMIC, *PLACING))
    factors = {name: 2 if joint.kind == "prismatic" else 1 for name, joint in reference.joints.items()}
    assert set(factors.values()) == {1, 2}
    for sample in reference.samples:
        poses = robot.body_poses({name: factors[name] * value for name, value in sample.positions.items()}, {})
        for name in reference.link_masses:
            assert_no_faults(placement_faults(name, robot.frame_pose(name, poses), placed(sample.poses[name])))
    for part in reference.parts:
        wanted = Inertia(part.inertia.mass, 2 * part.inertia.centre, 4 * part.inertia.tensor).moved(PLACEMENT)
        assert_no_faults(inertia_faults(part.links[0], part_inertia(robot, part), wanted))
    for name, joint in reference.joints.items():
        if np.isfinite(joint.upper):
            assert values_of(robot.moving_joints[name], "upper") == pytest.approx([factors[name] * joint.upper])


def without(*paths):
    def edit(model):
        for path in paths:
            element = model.find(f".//{path}")
            next(parent for parent in model.iter() if element in parent).remove(element)

    return edit


def on_base_joints(model):
    without("freejoint")(model)
    for index, (name, kind, axis) in enumerate(
        [("px", "slide", "1 0 0"), ("py", "slide", "0 1 0"), ("rz", "hinge", "0 0 1")]
    ):
        joint = ET.Element("joint", name=f"trunk_{name}", type=kind, axis=axis, damping="0")
        model.find("worldbody/body").insert(index, joint)


def with_armature(model):
    for joint in model.findall("worldbody//joint"):
        joint.set("armature", "0.06" if joint.get("name") == "roll" else "0.005")


def joints_named(*names):
    return [f"joint[@name='{name}']" for name in names]


TAIL = ("body[@name='tail']", "equality", "motor", "sensor")
EDITS = {
    "base-joint": (["--base-joint=px,py,rz"], on_base_joints),
    "link": (["--ignore-name=tail"], without(*TAIL)),
    "last-of-three-joints": (["--ignore-name=pitch", "--merge-joints"], without(*joints_named("pitch"))),
    "all-three-joints": (
        ["--ignore-name=roll|lift|pitch"],
        without(*joints_named("roll", "lift", "pitch"), "position"),
    ),
    "classes": (
        ["--ignore-class=t.*", "--ignore-class=play"],
        without(*TAIL, "geom[@class='trim']", *joints_named("lift")),
    ),
    "inertials": (["--ignore-inertials"], without("inertial")),
    "armature": (["--armature=0.005", "--set=armatureScale=3"], with_armature),
    "mimics": (["--mimics-to-joints"], without("equality")),
}


@pytest.mark.parametrize(("flags", "edit"), EDITS.values(), ids=EDITS)
def test_an_option_does_what_editing_the_mjcf_does(convert, physx, tmp_path, flags, edit):
    document = ET.parse(CRAWLER)
    without("keyframe")(document.getroot())
    edit(document.getroot())
    document.write(tmp_path / "edited.xml")
    path = convert(CRAWLER, *flags).output
    match = Match(read_mjcf(tmp_path / "edited.xml"), path, flags)
    assert_no_faults(bodies.structure_faults(match))
    checks = [
        *(bodies.motion_faults, bodies.mass_faults, geoms.geom_faults, joints.joint_faults, joints.mimic_faults),
        *(mechanisms.actuator_faults, fittings.site_faults, fittings.sensor_faults),
    ]
    assert_no_faults([*stage_faults(match.robot), *(fault for check in checks for fault in check(match))])
    assert_no_faults(engines.physx_faults(match, physx.simulate(path, steps=10)))
    if edit is on_base_joints:
        assert_no_faults([*geoms.filter_faults(match), *engines.newton_faults(match)])


def test_a_base_joint_keeps_to_the_axes_of_the_world(convert):
    reference, robot = read_urdf(MIMIC), opened(convert(MIMIC, "--base-joint=rz,px,py", *PLACING))
    base = next(part for part in reference.parts if part.is_base).links[0]
    positions = dict.fromkeys(reference.joints, 0) | {f"{base}_px": 0.3, f"{base}_py": -0.7, f"{base}_rz": 1.1}
    assert robot.moving_joints.keys() == positions.keys()
    wanted = pose((1.3, -2.7, 0.5), Rotation.from_rotvec([0, 0, 1.1]) * TURN)
    assert_no_faults(placement_faults(base, robot.frame_pose(base, robot.body_poses(positions, {})), wanted))


def test_ignored_inertials_of_a_urdf_come_from_its_shapes(convert):
    source = fixture("urdf/shapes.urdf").path
    reference, robot = read_urdf(source), opened(convert(source, "--ignore-inertials", "--link-density=2700"))
    wanted = [(part, inertia_from_shapes(source, part, 2700)) for part in reference.parts]
    solid = [(part, inertia) for part, inertia in wanted if inertia and inertia.mass > 0]
    assert any(part.inertia.mass > 0 for part, _ in solid)
    for part, inertia in solid:
        assert_no_faults(inertia_faults(part.links[0], part_inertia(robot, part), inertia))


NATURAL = ("--joint-natural-frequency=25", "--joint-damping-ratio=0.7")


def assert_natural_gains(joint, inertia):
    assert values_of(joint, "drive_stiffness") == pytest.approx([inertia * 25**2], rel=INERTIA_TOLERANCE)
    assert values_of(joint, "drive_damping") == pytest.approx([2 * 0.7 * 25 * inertia], rel=INERTIA_TOLERANCE)


@pytest.mark.parametrize("released", [False, True], ids=["coupled", "released"])
def test_natural_frequency_gains_come_from_pinocchios_mass_matrix(convert, released):
    reference = read_urdf(MIMIC)
    robot = opened(convert(MIMIC, *NATURAL, "--armature=0.01", *["--mimics-to-joints"] * released))
    matrix = reference.rest.mass_matrix[6:, 6:] + 0.01 * np.eye(len(reference.joints))

    def speed(name, driven):
        mimic = None if released else reference.joints[name].mimic
        return mimic.multiplier * speed(mimic.leader, driven) if mimic else float(name == driven)

    for driven, joint in robot.moving_joints.items():
        assert bool(joint_mimics(joint.prim)) == (bool(reference.joints[driven].mimic) and not released)
        speeds = np.array([speed(name, driven) for name in reference.joints])
        assert_natural_gains(joint, speeds @ matrix @ speeds)


def test_natural_frequency_gains_come_from_mujocos_mass_matrix(convert):
    reference, robot = read_mjcf(CRAWLER), opened(convert(CRAWLER, *NATURAL, "--mimics-to-joints"))
    for index in reference.scalar_joints:
        row = reference.model.jnt_dofadr[index]
        assert_natural_gains(robot.moving_joints[reference.joints[index]], reference.rest.mass_matrix[row, row])
