"""Override layers from `apply` and from Isaac Lab's functions, read through OpenUSD with the vendors' schemas."""

import json
import os
import subprocess
from dataclasses import replace
from pathlib import Path

import newton
import numpy as np
import pytest
import warp
from pxr import Gf, Sdf, Usd, UsdGeom, UsdPhysics, UsdShade

from cfg_table import DEGREES, TABLE
from harness.assets import corpus, fixture
from harness.compare import assert_no_faults
from harness.product import simkiln
from test_cfgs import CRANE, config_of, contents, match_for, stray_changes, write_faults

pytestmark = pytest.mark.xdist_group("apply")
HOIST = fixture("usd/edit/hoist.usda").path
BASE, BOOM, HOOK = "/World/Hoist/base", "/World/Hoist/base/boom", "/World/Hoist/hook"
LUFF, REACH = "/World/Hoist/luff", "/World/Hoist/reach"
PLINTH, BEAM, BLOCK = f"{BASE}/plinth", f"{BOOM}/beam", f"{HOOK}/pad/block"
ROBOTS = [asset for asset in corpus("usd") if asset.id in ("usd/franka_panda", "usd/tienkung2_lite")]
FUNCTIONS = {
    "articulation_props": "modifyArticulationRootProperties",
    "rigid_props": "modifyRigidBodyProperties",
    "collision_props": "modifyCollisionProperties",
    "mesh_collision_props": "modifyMeshCollisionProperties",
    "joint_drive_props": "modifyJointDriveProperties",
    "fixed_tendons_props": "modifyFixedTendonProperties",
    "spatial_tendons_props": "modifySpatialTendonProperties",
}
PHYSX_TENDONS = ("--set=fixedTendonsProps.limitStiffness=1", "--set=spatialTendonsProps.limitStiffness=1")
FIX, FREE = ({"articulationProps": {"fixRootLink": fixed}} for fixed in (True, False))
DRIVE = {"stiffness": 400, "damping": 40, "maxForce": 35, "maxJointVelocity": 2.5}


@pytest.fixture(scope="module")
def run(tmp_path_factory):
    """Takes jobs, each a stage with options or with a list of calls. Gives the path of each one's layer."""

    def run_jobs(*jobs, suffix=".usda"):
        folder = tmp_path_factory.mktemp("apply")
        paths = [folder / f"{index}{suffix}" for index in range(len(jobs))]
        listed = [
            {"stage": str(stage), "output": str(path), "calls" if isinstance(work, list) else "options": work}
            for (stage, work), path in zip(jobs, paths, strict=True)
        ]
        command = [os.environ.get("NODE", "node"), Path(__file__).with_name("apply-many.js")]
        text = json.dumps(listed)
        result = subprocess.run(command, input=text, stdout=subprocess.PIPE, text=True, timeout=300, check=True)
        assert [report["error"] for report in json.loads(result.stdout) if "error" in report] == []
        return paths

    return run_jobs


def opened(path):
    stage = Usd.Stage.Open(str(path))
    assert stage.GetCompositionErrors() == []
    return stage


def value(stage, path):
    """Only of an attribute that a schema of the prim defines, which is all that an engine reads."""
    attribute = stage.GetAttributeAtPath(path)
    assert attribute.GetName() in attribute.GetPrim().GetPrimDefinition().GetPropertyNames(), path
    return attribute.Get()


def assert_values(stage, wanted):
    assert {path: value(stage, path) for path in wanted} == pytest.approx(wanted, rel=1e-6)


def all_prims(stage):
    return stage.Traverse(Usd.TraverseInstanceProxies())


def roots(stage):
    return [str(prim.GetPath()) for prim in all_prims(stage) if prim.HasAPI(UsdPhysics.ArticulationRootAPI)]


def material_of(stage, path):
    return str(UsdShade.MaterialBindingAPI(stage.GetPrimAtPath(path)).ComputeBoundMaterial("physics")[0].GetPath())


def assert_nothing_lost(original, path):
    """The layer is all that stands between the two stages, and it says nothing but physics."""
    before, after = opened(original), opened(path)
    layer = after.GetRootLayer()
    (sublayer,) = layer.subLayerPaths
    assert sublayer.startswith(".")
    assert Path(layer.ComputeAbsolutePath(sublayer)) == original
    for key in set(before.GetRootLayer().pseudoRoot.ListInfoKeys()) - {"subLayers", "subLayerOffsets"}:
        assert after.GetMetadata(key) == before.GetMetadata(key), key
    for prim in all_prims(before):
        same = after.GetPrimAtPath(prim.GetPath())
        assert same.GetTypeName() == prim.GetTypeName()
        assert set(prim.GetAuthoredPropertyNames()) <= set(same.GetAuthoredPropertyNames())
    specs = []
    layer.Traverse("/", specs.append)
    names = {spec.name.split(":")[0] for spec in specs if spec.IsPrimPropertyPath()}
    assert {name for name in names if not name.startswith("physx")} <= {"physics", "drive", "newton", "material"}


@pytest.fixture(scope="module")
def crane(convert):
    return convert(CRANE, "--no-make-instanceable", *PHYSX_TENDONS).output


@pytest.fixture(scope="module")
def plain(crane):
    return contents(opened(crane))


@pytest.fixture(scope="module")
def table(run, crane):
    jobs = {("whole", row.id): config_of(row) for row in TABLE}
    jobs |= {("matched", row.id): {"overrides": [{"match": match_for(row)[0], **config_of(row)}]} for row in TABLE}
    jobs |= {
        ("called", row.id): [[FUNCTIONS[row.group], "/crane", config_of(row)[row.group]]]
        for row in TABLE
        if row.group in FUNCTIONS
    }
    return dict(zip(jobs, run(*((crane, work) for work in jobs.values())), strict=True))


@pytest.mark.parametrize("row", TABLE, ids=lambda row: row.id)
def test_a_field_writes_what_convert_does_and_nothing_else(table, plain, row):
    starts = {"whole": "", "matched": match_for(row)[1]}
    if row.group in FUNCTIONS:
        # Isaac Lab gives no drive to a joint that hangs on a tendon.
        starts["called"] = "joints/luff" if row.group == "joint_drive_props" else ""
    for way, start in starts.items():
        stage = opened(table[way, row.id])
        writes = [
            replace(write, prims=[path for path in write.prims if path.startswith(start)]) for write in row.writes
        ]
        assert any(write.prims for write in writes)
        faults = [*write_faults(stage, writes, row.value), *stray_changes(plain, stage, writes)]
        assert_no_faults([f"{way}: {fault}" for fault in faults])


@pytest.fixture(scope="module")
def hoist(run):
    configs = {
        "units": {
            "rigidProps": {"maxLinearVelocity": 2, "maxAngularVelocity": 90, "maxContactImpulse": 3},
            "articulationProps": {"sleepThreshold": 0.01},
            "contactSensorProps": {"threshold": 2},
            "collisionProps": {"contactOffset": 0.02},
            "physicsMaterial": {"contactStiffness": 5},
            "jointDriveProps": DRIVE,
            "overrides": [
                {"match": "hinge", "jointDriveProps": {"driveType": "acceleration"}},
                {"match": "base", "massProps": {"mass": 2}},
            ],
        },
        "density": {"massProps": {"density": 500}, "makeInstanceable": False},
        "material": {
            "overrides": [{"match": "boom|hook-1", "physicsMaterial": {"dynamicFriction": 0.2}}],
            "makeInstanceable": False,
        },
        "fixed": FIX,
    }
    return dict(zip(configs, run(*((HOIST, config) for config in configs.values())), strict=True))


def test_values_are_in_the_units_of_the_stage(hoist):
    """Centimetres, grams and degrees."""
    newton_unit, torque_unit = 1e5, 1e7
    stage = opened(hoist["units"])
    assert_values(
        stage,
        {
            f"{BOOM}.physxRigidBody:maxLinearVelocity": 200,
            f"{BOOM}.physxRigidBody:maxAngularVelocity": 90,
            f"{BOOM}.physxRigidBody:maxContactImpulse": 3 * newton_unit,
            f"{BOOM}.physxContactReport:threshold": 2 * newton_unit,
            f"{BASE}.physxArticulation:sleepThreshold": 100,
            f"{BASE}.physics:mass": 2000,
            f"{PLINTH}.physxCollision:contactOffset": 2,
            f"{PLINTH}.newton:contactGap": 1.9,
            "/World/Rubber.physxMaterial:compliantContactStiffness": 5 * newton_unit / 100,
            f"{LUFF}.drive:angular:physics:stiffness": 400 * torque_unit / DEGREES,
            f"{LUFF}.drive:angular:physics:damping": 40 * torque_unit / DEGREES,
            f"{LUFF}.drive:angular:physics:maxForce": 35 * torque_unit,
            f"{LUFF}.physxJointAxis:angular:maxJointVelocity": 2.5 * DEGREES,
            f"{LUFF}.physxJointAxis:angular:armature": 50000,
            f"{REACH}.drive:linear:physics:stiffness": 400 * newton_unit / 100,
            f"{REACH}.drive:linear:physics:maxForce": 35 * newton_unit,
            f"{REACH}.physxJointAxis:linear:maxJointVelocity": 250,
            "/World/Gate/hinge.drive:angular:physics:stiffness": 400 / DEGREES,
        },
    )
    # PhysX has dropped this one from its schema, and older versions read it.
    assert stage.GetAttributeAtPath(f"{LUFF}.physxJoint:maxJointVelocity").Get() == pytest.approx(2.5 * DEGREES)
    assert value(stage, f"{BASE}.physics:diagonalInertia") == (1e5, 1.5e5, 2e5)
    assert stage.GetPrimAtPath(BLOCK).IsInstanceProxy()
    assert stage.GetAttributeAtPath("/World.dimmer").GetTimeSamples() == [0, 48]
    assert_nothing_lost(HOIST, hoist["units"])


def test_a_density_has_each_body_weighed_anew(hoist):
    stage = opened(hoist["density"])

    def cube(prim):
        side = (
            prim.GetAttribute("size").Get()
            * UsdGeom.Xformable(prim).ComputeLocalToWorldTransform(0).GetRow3(0).GetLength()
        )
        shape = UsdPhysics.RigidBodyAPI.MassInformation()
        shape.volume, shape.inertia = side**3, Gf.Matrix3f(side**5 / 6)
        shape.centerOfMass, shape.localPos, shape.localRot = Gf.Vec3f(0), Gf.Vec3f(0), Gf.Quatf(1)
        return shape

    for path, side in ((BASE, 10), (BOOM, 10), (HOOK, 4)):
        mass, inertia, *_ = UsdPhysics.RigidBodyAPI(stage.GetPrimAtPath(path)).ComputeMassProperties(cube)
        assert [mass, *inertia] == pytest.approx([0.5 * side**3, *[0.5 * side**5 / 6] * 3], rel=1e-5), path


def test_a_shared_material_is_copied_for_the_colliders_that_match(hoist):
    stage = opened(hoist["material"])
    wanted = {PLINTH: (0.9, 0, 0.25), BEAM: (0.9, 0.2, 0.25), BLOCK: (0.5, 0.2, 0)}
    for collider, values in wanted.items():
        material = material_of(stage, collider)
        names = ("staticFriction", "dynamicFriction", "restitution")
        assert [value(stage, f"{material}.physics:{name}") for name in names] == pytest.approx(values), collider
    assert value(stage, f"{material_of(stage, BEAM)}.physxMaterial:compliantContactDamping") == 7


def test_fix_root_link_holds_each_base_where_it_stands(hoist):
    stage = opened(hoist["fixed"])
    assert roots(stage) == ["/World/Hoist", "/World/Gate"]
    assert value(stage, "/World/Hoist.physxArticulation:solverVelocityIterationCount") == 3
    assert stage.GetAttributeAtPath(f"{BASE}.physxArticulation:solverVelocityIterationCount").Get() is None
    found = UsdPhysics.UsdPhysicsLoadStageFromPrimRange(stage, ["/"])
    joints = dict(zip(*found[UsdPhysics.ObjectType.FixedJoint], strict=True))
    bodies = dict(zip(*found[UsdPhysics.ObjectType.RigidBody], strict=True))
    assert sorted(map(str, joints)) == ["/World/Gate/post/FixedJoint", f"{BASE}/FixedJoint"]
    for path, joint in joints.items():
        assert (joint.body0, joint.body1) == (Sdf.Path(), path.GetParentPath())
        body = bodies[joint.body1]
        position = body.position + body.rotation.Transform(joint.localPose1Position)
        assert np.allclose(position, joint.localPose0Position, atol=1e-3)
        assert abs(Gf.Dot(body.rotation * joint.localPose1Orientation, joint.localPose0Orientation)) == pytest.approx(1)


def test_physx_fixes_frees_and_fixes_again(run, physx, convert):
    """Each layer lies over the last. The converter puts the root on the joint, and Isaac Lab above it."""
    (fixed,) = run((HOIST, [["modifyArticulationRootProperties", "/World/Hoist", {"fix_root_link": True}]]))
    freed, freed_crane = run((fixed, FREE), (convert(CRANE, "--fix-base").output, FREE))
    refixed, refixed_crane = run((freed, FIX), (freed_crane, FIX))
    cases = [(fixed, BASE, 1), (freed, BASE, 0), (refixed, BASE, 1)]
    for path, base, is_fixed in [*cases, (freed_crane, "/crane/base", 0), (refixed_crane, "/crane/base", 1)]:
        simulation = physx.simulate(path, steps=30)
        drop = np.linalg.norm(simulation.end["position"][base] - simulation.start["position"][base])
        assert (drop < 1e-3) == is_fixed, path
        flags = {root: flag[0] for root, flag in simulation.start["isFixedBase"].items() if "Gate" not in root}
        assert list(flags.values()) == [is_fixed], path
    assert not opened(refixed).GetPrimAtPath(f"{BASE}/FixedJoint_1")


def test_define_makes_a_body_of_a_mesh_in_a_crate_layer(run):
    crate = fixture("usd/edit/crate.usda").path
    calls = [
        ["defineRigidBodyProperties", "/Load", {"disable_gravity": True}],
        ["defineArticulationRootProperties", "/Load", {"fix_root_link": True}],
        ["defineMassProperties", "/Load", {"mass": 3}],
        ["defineCollisionProperties", "/Load/crate", {"rest_offset": 0.001}],
        ["defineMeshCollisionProperties", "/Load/crate", {"mesh_approximation_name": "convexHull"}],
        ["modifyMassProperties", "/Load", {"mass": 4}],
        ["activateContactSensors", "/Load", 1.5],
    ]
    (path,) = run((crate, calls), suffix=".usdc")
    stage = opened(path)
    wanted = {
        "/Load.physics:rigidBodyEnabled": True,
        "/Load.physxRigidBody:disableGravity": True,
        "/Load.physxRigidBody:sleepThreshold": 0,
        "/Load.physxContactReport:threshold": 150,
        "/Load.physics:mass": 4,
        "/Load/crate.physics:collisionEnabled": True,
        "/Load/crate.physxCollision:restOffset": 0.1,
        "/Load/crate.physics:approximation": "convexHull",
    }
    assert_values(stage, wanted)
    assert roots(stage) == ["/Load/FixedJoint"]
    assert_nothing_lost(crate, path)


def test_the_layer_selects_the_variant_that_it_was_made_for(tmp_path):
    output = tmp_path / "heavy.usd"
    result = simkiln("apply", HOIST, output, "--variant", "load=heavy", "--set", "rigidProps.linearDamping=1")
    assert result.returncode == 0, result.stderr
    stage = opened(output)
    assert stage.GetPrimAtPath("/World/crate")


@pytest.mark.parametrize("robot", ROBOTS, ids=lambda asset: asset.id)
def test_an_isaac_sim_robot(run, physx, robot):
    """Franka is fixed, by a generic joint and with its root above the links. Tien Kung is free, and has instances."""
    was_fixed = "franka" in robot.id
    config = {
        "articulationProps": {"fixRootLink": not was_fixed, "solverPositionIterationCount": 12},
        "rigidProps": {"maxDepenetrationVelocity": 5},
        "activateContactSensors": True,
        "collisionProps": {"contactOffset": 0.005},
        "physicsMaterial": {"staticFriction": 1.2},
        "jointDriveProps": DRIVE,
        "overrides": [{"match": "panda_link3|knee_pitch_l_link", "massProps": {"mass": 7}}],
    }
    (path,) = run((robot.path, config))
    assert_nothing_lost(robot.path, path)
    assert path.stat().st_size < 50_000
    stage = opened(path)
    wanted = {f"{root}.physxArticulation:solverPositionIterationCount": 12 for root in roots(stage)}
    assert len(wanted) == 1
    units = {}
    for prim in all_prims(stage):
        name = str(prim.GetPath())
        if prim.HasAPI(UsdPhysics.RigidBodyAPI):
            wanted |= {f"{name}.physxRigidBody:maxDepenetrationVelocity": 5, f"{name}.physxContactReport:threshold": 0}
        if prim.HasAPI(UsdPhysics.CollisionAPI):
            wanted[f"{name}.physxCollision:contactOffset"] = 0.005
            wanted[f"{material_of(stage, name)}.physics:staticFriction"] = 1.2
        if prim.IsA(UsdPhysics.RevoluteJoint) or prim.IsA(UsdPhysics.PrismaticJoint):
            units[name] = DEGREES if prim.IsA(UsdPhysics.RevoluteJoint) else 1
    assert_values(stage, wanted)

    start = physx.simulate(path, steps=1).start
    assert [flag[0] for flag in start["isFixedBase"].values()] == [not was_fixed]
    masses = [mass[0] for name, mass in start["mass"].items() if name.endswith(("link3", "knee_pitch_l_link"))]
    assert masses == pytest.approx([7])
    for joint, unit in units.items():
        found = [
            start[key][joint][0] for key in ("jointStiffness", "jointDamping", "jointMaxForce", "jointMaxVelocity")
        ]
        assert found == pytest.approx([400 / unit, 40 / unit, 35, 2.5 * unit], rel=1e-5), joint


def test_newton_reads_the_layer(run, crane):
    (path,) = run(
        (crane, {**FIX, "jointDriveProps": DRIVE, "overrides": [{"match": "boom", "massProps": {"mass": 2}}]})
    )
    with warp.ScopedDevice("cpu"):
        builder = newton.ModelBuilder()
        imported = builder.add_usd(str(path), skip_mesh_approximation=True, load_visual_shapes=False)
    assert builder.body_mass[imported["path_body_map"]["/crane/boom"]] == pytest.approx(2)
    # A free base would add six values to each.
    for name, wanted in {"target_ke": 400, "target_kd": 40, "effort_limit": 35, "velocity_limit": 2.5}.items():
        assert getattr(builder, f"joint_{name}") == pytest.approx([wanted] * 2, rel=1e-5), name
