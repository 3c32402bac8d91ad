"""Meshes that are converted on their own, against trimesh, OpenUSD, Newton and PhysX."""

import collada
import newton
import numpy as np
import pytest
import trimesh
import warp
from pxr import Usd, UsdGeom, UsdPhysics, UsdShade
from scipy.spatial.transform import Rotation

from harness.assets import corpus, fixture, fixtures
from harness.compare import assert_no_faults
from harness.product import simkiln
from harness.spatial import pose, pose_from_xyzw
from reference.meshes import GLTF, load_surfaces
from usd_stage.geometry import gprim_shapes, roles
from usd_stage.physics import StageRobot, all_prims, world_transform
from usd_stage.validity import dependency_faults, stage_faults

TOLERANCE = 1e-5
DENSITY = 700
WEIGHED = ("--density", str(DENSITY))
TO_Z_UP = {"X": Rotation.from_euler("y", -90, True), "Y": Rotation.from_euler("x", 90, True), "Z": None}
MESHES = [*(found for kind in ("stl", "obj", "dae") for found in fixtures(f"meshes/*.{kind}")), *corpus("mesh")]
BRACKET, BOX = (fixture(f"meshes/{name}").path for name in ("bracket_mm.stl", "hollow_box.obj"))


def joined(surfaces):
    return trimesh.util.concatenate([trimesh.Trimesh(s.points, s.triangles, process=False) for s in surfaces])


def source_mesh(path):
    """In metres, with Z up."""
    suffix = path.suffix.lower()
    up = collada.Collada(str(path)).assetInfo.upaxis[0] if suffix == ".dae" else "Y" if suffix in GLTF else "Z"
    return joined(load_surfaces(path)).apply_transform(pose(rotation=TO_Z_UP[up]))


def prims_that_are(role, stage):
    return [prim for prim in all_prims(stage.GetDefaultPrim()) if prim.IsA(UsdGeom.Gprim) and role in roles(prim)]


def stage_mesh(stage, role):
    prims = prims_that_are(role, stage)
    return joined(surface.moved(world_transform(prim)) for prim in prims for surface in gprim_shapes(prim))


def sound_stage(conversion):
    robot = StageRobot(Usd.Stage.Open(str(conversion.output)))
    assert_no_faults([*stage_faults(robot), *dependency_faults(conversion.output)])
    return robot


def assert_same_bounds(stage, wanted):
    for role in ("visual", "collision"):
        assert stage_mesh(stage, role).bounds == pytest.approx(wanted.bounds, abs=TOLERANCE * wanted.scale)


def assert_same_mass(robot, wanted):
    (body,) = robot.bodies.values()
    tensor = DENSITY * wanted.moment_inertia
    assert body.inertia.mass == pytest.approx(DENSITY * wanted.volume, rel=TOLERANCE)
    assert body.inertia.centre == pytest.approx(wanted.center_mass, abs=TOLERANCE * wanted.scale)
    assert body.inertia.tensor == pytest.approx(tensor, abs=TOLERANCE * np.abs(tensor).max())


@pytest.mark.parametrize("asset", [asset.param() for asset in MESHES])
def test_a_mesh_keeps_its_bounds_and_is_weighed_exactly(convert, asset, tmp_path):
    is_fbx = asset.path.suffix.lower() == ".fbx"
    if is_fbx and asset.path.read_bytes().startswith(b"; FBX 6"):
        result = simkiln("convert", asset.path, tmp_path)
        assert (result.returncode, "unsupported-format" in result.stderr) == (1, True)
        return
    conversion = convert(asset.path, *WEIGHED)
    robot = sound_stage(conversion)
    # trimesh reads no FBX, so there it weighs the triangles of the stage. test_fbx.py checks those.
    wanted = stage_mesh(robot.stage, "visual") if is_fbx else source_mesh(asset.path)
    assert_same_bounds(robot.stage, wanted)

    welded = trimesh.Trimesh(wanted.vertices, wanted.faces)
    if welded.is_volume:
        assert not conversion.warnings("mesh-open")
        assert_same_mass(robot, welded)
    elif np.linalg.matrix_rank(welded.vertices - welded.vertices[0]) < 3:
        assert conversion.warnings("mass-invented")
    elif conversion.warnings("mesh-open"):
        assert robot.bodies.popitem()[1].inertia.mass <= DENSITY * welded.convex_hull.volume * (1 + TOLERANCE)
    else:
        # It was taken for closed, and then its volume is the same from wherever it is measured.
        assert_same_mass(robot, wanted)
        assert wanted.copy().apply_translation([wanted.scale] * 3).volume == pytest.approx(wanted.volume, rel=TOLERANCE)


def test_an_open_mesh_is_not_weighed_as_if_it_were_full(convert, tmp_path):
    cup = trimesh.creation.revolve([[0, 0], [0.04, 0], [0.04, 0.1], [0.036, 0.1], [0.036, 0.005], [0, 0.005]])
    trimesh.Trimesh(cup.vertices, cup.faces[cup.triangles_center[:, 2] > 0]).export(tmp_path / "cup.stl")
    conversion = convert(tmp_path / "cup.stl", *WEIGHED)
    assert conversion.warnings("mesh-open")
    assert_same_mass(sound_stage(conversion), cup)


@pytest.mark.parametrize(
    ("scale", "flags", "suffix"),
    [
        ((2, 3, 0.5), (), ".usda"),
        ((2, -3, 0.5), ("--single-file",), ".usda"),
        ((-1, -1, 2), ("--no-make-instanceable",), ".usdc"),
    ],
)
def test_geometry_is_placed_after_the_unit_and_the_up_axis(convert, scale, flags, suffix):
    translation, rotation = (0.3, -0.2, 0.1), (0.1, 0.5, -0.7, 0.5)
    placement = {"scale": scale, "rotation": rotation, "translation": translation}
    placed = [f"--{name}={','.join(map(str, values))}" for name, values in placement.items()]
    robot = sound_stage(convert(BRACKET, *WEIGHED, "--unit=mm", "--up-axis=y", *placed, *flags, suffix=suffix))
    matrix = pose_from_xyzw(translation, rotation) @ np.diag([*scale, 1]) @ pose(rotation=TO_Z_UP["Y"])
    wanted = trimesh.load_mesh(BRACKET).apply_scale(0.001).apply_transform(matrix)
    assert_same_bounds(robot.stage, wanted)
    assert_same_mass(robot, wanted)
    assert stage_mesh(robot.stage, "visual").volume == pytest.approx(wanted.volume, rel=TOLERANCE)

    assert world_transform(robot.stage.GetDefaultPrim()) == pytest.approx(np.eye(4))
    geometry = robot.stage.GetPrimAtPath("/bracket_mm/geometry")
    assert geometry.IsInstance() == ("--no-make-instanceable" not in flags)
    assert tuple(geometry.GetAttribute("xformOp:translate").Get()) == pytest.approx(translation)


@pytest.mark.parametrize("flags", [(), ("--single-file",), ("--set=meshLayer=Props/instanceable_meshes.usd",)])
def test_the_root_is_the_body_and_the_prototype_holds_the_colliders(convert, flags):
    cfgs = ("meshCollisionProps.maxConvexHulls=7", "physicsMaterial.restitution=0.25")
    stage = sound_stage(convert(BOX, "--mass=2", *(f"--set={cfg}" for cfg in cfgs), *flags)).stage
    root = stage.GetDefaultPrim()
    assert (root.GetPath(), [child.GetName() for child in root.GetChildren()]) == ("/hollow_box", ["geometry"])
    assert root.HasAPI(UsdPhysics.RigidBodyAPI)
    assert UsdPhysics.MassAPI(root).GetMassAttr().Get() == 2

    meshes = prims_that_are("collision", stage)
    assert meshes == prims_that_are("visual", stage)
    for prim, name, look in zip(meshes, ("outside", "cavity"), ("paint", "lining"), strict=True):
        assert (prim.GetName(), prim.IsInstanceProxy()) == (name, True)
        assert prim.GetAttribute("physics:approximation").Get() == "convexDecomposition"
        assert prim.GetAttribute("physxConvexDecompositionCollision:maxConvexHulls").Get() == 7
        bound = UsdShade.MaterialBindingAPI(prim).ComputeBoundMaterial
        assert bound()[0].GetPrim().GetName() == look
        assert UsdPhysics.MaterialAPI(bound("physics")[0]).GetRestitutionAttr().Get() == 0.25


def test_newton_loads_a_prop(convert):
    path = convert(BRACKET, *WEIGHED, "--unit=mm", "--set=physicsMaterial.dynamicFriction=0.25").output
    wanted = trimesh.load_mesh(BRACKET).apply_scale(0.001)
    with warp.ScopedDevice("cpu"):
        builder = newton.ModelBuilder()
        builder.add_usd(str(path), skip_mesh_approximation=True)
    assert (builder.body_count, builder.joint_dof_count, builder.shape_body) == (1, 6, [0])
    assert builder.body_mass[0] == pytest.approx(DENSITY * wanted.volume, rel=TOLERANCE)
    assert np.reshape(builder.body_inertia[0], (3, 3)) == pytest.approx(DENSITY * wanted.moment_inertia, abs=1e-9)
    assert builder.shape_flags[0] & newton.ShapeFlags.COLLIDE_SHAPES
    assert builder.shape_material_mu[0] == 0.25
    points = builder.shape_source[0].vertices * np.array(builder.shape_scale[0])
    assert np.ptp(points, axis=0) == pytest.approx(wanted.extents)


def dropped(physx, folder, prop, floor=None):
    """The pose of a prop, two seconds after it is let go 0.1 m over a plane, or over another prop."""
    stage = Usd.Stage.CreateNew(str(folder / "scene.usda"))
    UsdGeom.SetStageUpAxis(stage, "Z")
    UsdGeom.SetStageMetersPerUnit(stage, 1)
    UsdPhysics.Scene.Define(stage, "/scene")
    if floor:
        stage.DefinePrim("/floor").GetReferences().AddReference(str(floor))
    else:
        UsdPhysics.CollisionAPI.Apply(UsdGeom.Plane.Define(stage, "/floor").GetPrim())
    prim = stage.DefinePrim("/prop")
    prim.GetReferences().AddReference(str(prop))
    prim.GetAttribute("xformOp:translate").Set((0, 0, 0.1))
    stage.Save()
    simulation = physx.simulate(folder / "scene.usda", steps=480, instanced=True)
    assert not simulation.complaints
    return pose_from_xyzw(simulation.end["position"]["/prop"], simulation.end["orientation"]["/prop"])


@pytest.mark.parametrize(
    "flags", [(), ("--scale=-1,2,1", "--collision-approximation=convexHull")], ids=["decomposed", "mirrored"]
)
def test_a_prop_comes_to_rest_on_the_ground_in_physx(convert, physx, tmp_path, flags):
    end = dropped(physx, tmp_path, convert(BRACKET, "--mass=0.2", "--unit=mm", *flags).output)
    assert end[2] == pytest.approx([0, 0, 1, 0], abs=2e-3)


def test_a_static_prop_carries_another_in_physx(convert, physx, tmp_path):
    floor = convert(BOX, "--collision-from-visuals").output
    end = dropped(physx, tmp_path, convert(BRACKET, "--mass=0.2", "--unit=mm").output, floor)
    assert end[2] == pytest.approx([0, 0, 1, 0.08], abs=2e-3)


def test_a_fixed_prop_stays_in_physx(convert, physx):
    conversion = convert(BRACKET, "--mass=0.2", "--unit=mm", "--fix-base")
    sound_stage(conversion)
    simulation = physx.simulate(conversion.output, steps=120, instanced=True)
    assert not simulation.complaints
    assert simulation.end["position"]["/bracket_mm"] == pytest.approx([0, 0, 0], abs=1e-4)


@pytest.mark.parametrize("approximation", ["convexHull", "meshSimplification"])
def test_a_baked_collider_is_placed_with_its_prop(convert, approximation):
    placed = ("--unit=mm", "--up-axis=y", "--scale=2,-3,0.5", "--rotation=0.1,0.5,-0.7,0.5", "--translation=0.3,0,1")
    robot = sound_stage(convert(BRACKET, *placed, "--bake-colliders", f"--collision-approximation={approximation}"))
    seen = stage_mesh(robot.stage, "visual")
    assert_same_bounds(robot.stage, seen)
    wanted = seen.convex_hull if approximation == "convexHull" else seen
    assert stage_mesh(robot.stage, "collision").volume == pytest.approx(wanted.volume, rel=TOLERANCE)
