"""Every URDF, merged and unmerged, fixed and floating, against Pinocchio, trimesh, OpenUSD, Newton and PhysX."""

import shutil

import pytest
from pxr import Usd

from engines.newton import newton_faults
from engines.physx_checks import physx_faults
from harness.assets import corpus, fixtures
from harness.compare import assert_no_faults, inertia_faults, part_inertia, robot_faults
from reference.urdf import inertia_from_shapes, read_urdf
from usd_stage.physics import StageRobot
from usd_stage.validity import dependency_faults, stage_faults

ALL = fixtures("*.urdf") + corpus("urdf") + fixtures("*.urdf.xacro") + corpus("xacro")
every_robot = pytest.mark.parametrize("asset", [asset.param() for asset in ALL])
every_variant = pytest.mark.parametrize(
    "flags",
    [(), ("--merge-joints",), ("--fix-base",), ("--merge-joints", "--fix-base")],
    ids=["plain", "merged", "fixed", "merged-fixed"],
)
DENSITY = 1000


@pytest.fixture
def flags_for(asset):
    """A robot that its source fixes is the same with --fix-base, so its other variant is the freed one."""
    swap = {"--fix-base": "--no-fix-base"} if read_urdf(asset.path).is_anchored else {}
    return lambda flags: [swap.get(flag, flag) for flag in flags]


def is_anchored(reference, flags):
    return "--fix-base" in flags or (reference.is_anchored and "--no-fix-base" not in flags)


def open_robot(path):
    return StageRobot(Usd.Stage.Open(str(path)))


def faults_of(path, reference, flags):
    robot = open_robot(path)
    yield from dependency_faults(path)
    yield from stage_faults(robot)
    yield from robot_faults(reference, robot, anchored=is_anchored(reference, flags), merged="--merge-joints" in flags)


@every_variant
@every_robot
def test_stage_is_valid_and_is_the_source_robot(convert, asset, flags, flags_for):
    flags = flags_for(flags)
    assert_no_faults(faults_of(convert(asset.path, *flags).output, read_urdf(asset.path), flags))


@every_variant
@every_robot
def test_newton_reads_and_steps_it(convert, asset, flags, flags_for):
    path = convert(asset.path, *flags_for(flags)).output
    assert_no_faults(newton_faults(path, read_urdf(asset.path), open_robot(path)))


@every_variant
@every_robot
def test_physx_reads_and_steps_it(convert, physx, asset, flags, flags_for):
    flags, reference = flags_for(flags), read_urdf(asset.path)
    path = convert(asset.path, *flags).output
    simulation = physx.simulate(path, steps=10)
    assert_no_faults(physx_faults(simulation, reference, open_robot(path), anchored=is_anchored(reference, flags)))


@pytest.mark.parametrize("flags", [(), ("--merge-joints",)], ids=["plain", "merged"])
@every_robot
def test_only_moving_parts_without_mass_get_it_from_their_shapes(convert, asset, flags):
    reference, conversion = read_urdf(asset.path), convert(asset.path, *flags)
    parts = [part for part in reference.parts if part.needs_mass_from_shapes]
    moving = [part for part in parts if not (part.is_base and reference.is_anchored)]
    warnings = " ".join(warning["message"] for warning in conversion.warnings("mass-from-shapes"))
    assert parts or not warnings
    robot = open_robot(conversion.output)
    for part in moving:
        assert any(link in warnings for link in part.links), f"no warning names one of {part.links}"
        if wanted := inertia_from_shapes(asset.path, part, DENSITY):
            assert_no_faults(inertia_faults(part.links[0], part_inertia(robot, part), wanted))


def layout(asset, suffix, *flags):
    return pytest.param(asset, suffix, flags, id=f"{asset.id}{flags[0]}", marks=asset.param().marks)


@pytest.mark.parametrize(
    ("asset", "suffix", "flags"),
    [layout(asset, ".usdc", "--hierarchy", "nested") for asset in ALL]
    # Meshes as text are slow to read, and take the same path whatever the robot.
    + [layout(asset, ".usda", "--single-file") for asset in fixtures("*.urdf") + fixtures("*.urdf.xacro")],
)
def test_other_layouts_are_the_same_robot(convert, asset, suffix, flags):
    path = convert(asset.path, *flags, suffix=suffix).output
    assert_no_faults(faults_of(path, read_urdf(asset.path), flags))
    assert path.read_bytes().startswith(b"PXR-USDC" if suffix == ".usdc" else b"#usda 1.0")
    robot = open_robot(path)
    if "--single-file" in flags:
        assert [layer.realPath for layer in robot.stage.GetUsedLayers() if not layer.anonymous] == [str(path)]
    for joint in robot.joints:
        if joint.parent:
            assert joint.child.startswith(joint.parent + "/") == ("nested" in flags)


@every_robot
def test_a_moved_output_still_resolves(convert, asset, tmp_path):
    output = convert(asset.path).output
    moved = shutil.copytree(output.parent, tmp_path / "moved here") / output.name
    assert_no_faults(dependency_faults(moved))
