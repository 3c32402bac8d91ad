"""Spoils a good stage in one way at a time, to show that the checks notice."""

import shutil

import numpy as np
import pytest
from pxr import Gf, Sdf, Usd, UsdGeom, UsdPhysics, Vt

from engines.newton import newton_faults
from engines.physx_checks import physx_faults
from harness.assets import fixture
from harness.compare import assert_no_faults, joint_faults, mass_faults, pose_faults, shape_faults
from reference.urdf import read_urdf
from usd_stage.physics import StageRobot, all_prims
from usd_stage.validity import dependency_faults, stage_faults

pytestmark = pytest.mark.xdist_group("checks-can-fail")
SOURCE = fixture("urdf/shapes.urdf").path


def change(prim, name, function):
    attribute = prim.GetAttribute(name)
    attribute.Set(function(attribute.Get()))


def turn(axis, degrees):
    return lambda quaternion: quaternion * Gf.Quatf(Gf.Rotation(Gf.Vec3d(*axis), degrees).GetQuat())


def first_of(robot, link, type_name):
    return next(prim for prim in all_prims(robot.frames[link]) if prim.GetTypeName() == type_name)


def flip_axis(robot):
    for side in (0, 1):
        change(robot.moving_joints["first"].prim, f"physics:localRot{side}", turn((1, 0, 0), 180))


def turn_inertia(robot):
    robot.frames["mirrored_twice"].RemoveProperty("newton:inertia")
    change(robot.frames["mirrored_twice"], "physics:principalAxes", turn((0, 0, 1), 5))


def add_mass(robot):
    change(robot.frames["textured"], "physics:mass", lambda mass: mass * 1.001)


def remove_mass(robot):
    change(robot.frames["textured"], "physics:mass", lambda _: 0)


def move_shape(robot):
    UsdGeom.Xformable(first_of(robot, "primitives", "Sphere")).AddTranslateOp(opSuffix="slip").Set((0, 0, 0.0002))


def turn_inside_out(robot):
    UsdGeom.Mesh(first_of(robot, "mirrored_twice", "Mesh")).GetOrientationAttr().Set("leftHanded")


def flip_texture(robot):
    change(first_of(robot, "textured", "Mesh"), "primvars:st", lambda uv: Vt.Vec2fArray([(u, 1 - v) for u, v in uv]))


def unbind_material(robot):
    first_of(robot, "primitives", "Cube").GetRelationship("material:binding").SetTargets([])


def leave_limit_in_radians(robot):
    change(robot.moving_joints["first"].prim, "physics:upperLimit", np.radians)


def redeclare(prim, name, type_name, variability):
    value = prim.GetAttribute(name).Get()
    prim.RemoveProperty(name)
    spec = prim.GetStage().GetRootLayer().GetPrimAtPath(prim.GetPath())
    Sdf.AttributeSpec(spec, name, type_name, variability).default = value


def mistype_attribute(robot):
    redeclare(robot.frames["plain"], "physics:mass", Sdf.ValueTypeNames.Double, Sdf.VariabilityVarying)


def vary_uniform_attribute(robot):
    redeclare(robot.moving_joints["first"].prim, "physics:axis", Sdf.ValueTypeNames.Token, Sdf.VariabilityVarying)


def misspell_attribute(robot):
    robot.frames["plain"].CreateAttribute("physics:centreOfMass", Sdf.ValueTypeNames.Point3f, False).Set((0, 0, 0))


def apply_unknown_api(robot):
    robot.frames["plain"].AddAppliedSchema("PhysicsMagicAPI")


def add_articulation_root(robot):
    UsdPhysics.ArticulationRootAPI.Apply(robot.frames["plain"])


def validity_faults(_reference, robot):
    return stage_faults(robot)


@pytest.fixture
def stage(convert, tmp_path):
    """One editable layer, without instances."""
    original = Usd.Stage.Open(str(convert(SOURCE).output))
    original.SetEditTarget(original.GetSessionLayer())
    for prim in [prim for prim in original.Traverse() if prim.IsInstance()]:
        prim.SetInstanceable(False)
    original.Export(str(tmp_path / "spoiled.usda"))
    return Usd.Stage.Open(str(tmp_path / "spoiled.usda"))


@pytest.mark.parametrize(
    ("spoil", "check", "complaint"),
    [
        (flip_axis, pose_faults, "link plain moves"),
        (flip_axis, mass_faults, "mass matrix"),
        (turn_inertia, mass_faults, "mass matrix"),
        (turn_inertia, mass_faults, "inertia tensor"),
        (add_mass, mass_faults, "total mass"),
        (move_shape, shape_faults, "bounds are off by 0.2 mm"),
        (turn_inside_out, shape_faults, "signed volume"),
        (flip_texture, shape_faults, "mapped differently"),
        (unbind_material, shape_faults, "covers 0"),
        (leave_limit_in_radians, joint_faults, "upperLimit"),
        (remove_mass, validity_faults, "massless"),
        (mistype_attribute, validity_faults, "is double, not float"),
        (vary_uniform_attribute, validity_faults, "not Uniform"),
        (misspell_attribute, validity_faults, "none of the prim's schemas"),
        (apply_unknown_api, validity_faults, "unregistered PhysicsMagicAPI"),
        (add_articulation_root, validity_faults, "articulation roots"),
    ],
)
def test_the_check_notices(stage, spoil, check, complaint):
    reference = read_urdf(SOURCE)
    assert_no_faults(check(reference, StageRobot(stage)))
    spoil(StageRobot(stage))
    assert complaint in "\n".join(check(reference, StageRobot(stage)))


def test_the_engines_notice_a_flipped_axis(stage, physx):
    flip_axis(StageRobot(stage))
    stage.Save()
    path, reference, robot = stage.GetRootLayer().realPath, read_urdf(SOURCE), StageRobot(stage)
    assert "Newton puts plain" in "\n".join(newton_faults(path, reference, robot))
    assert "mass matrix" in "\n".join(physx_faults(physx.simulate(path, steps=10), reference, robot, anchored=False))


def test_a_diverging_newton_is_noticed(stage):
    """A hinge with a huge negative spring runs away."""
    robot = StageRobot(stage)
    robot.moving_joints["third"].prim.GetAttribute("drive:angular:physics:stiffness").Set(-1e9)
    robot.moving_joints["third"].prim.GetAttribute("drive:angular:physics:targetPosition").Set(10)
    robot.moving_joints["third"].prim.GetAttribute("drive:angular:physics:maxForce").Set(1e30)
    stage.Save()
    assert "diverges" in "\n".join(newton_faults(stage.GetRootLayer().realPath, read_urdf(SOURCE), robot))


def test_a_lost_texture_is_noticed(convert, tmp_path):
    output = convert(SOURCE).output
    shutil.copytree(output.parent, tmp_path / "copy", ignore=shutil.ignore_patterns("*.png"))
    assert "does not resolve" in "\n".join(dependency_faults(tmp_path / "copy" / output.name))
