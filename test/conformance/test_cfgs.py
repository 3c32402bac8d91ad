"""Each schema cfg field, read back through OpenUSD with the vendors' schemas, and a sample through the engines."""

import json
import os
import subprocess
from dataclasses import replace
from pathlib import Path

import newton
import numpy as np
import pytest
import warp
from pxr import Sdf, Usd, UsdPhysics, UsdShade

import usd_stage.mujoco_schema  # noqa: F401
from cfg_table import ANY, AWAKE, BODIES, COLLIDERS, DEGREES, SAME, TABLE, Write, camel
from harness.assets import ROOT, fixture
from harness.compare import assert_no_faults
from usd_stage.physics import StageRobot
from usd_stage.validity import stage_faults

pytestmark = pytest.mark.xdist_group("cfgs")
CRANE = fixture("cfgs/crane.xml").path
SENSORS = [Write(BODIES, "PhysxContactReportAPI", "physxContactReport:threshold", "float", 0), AWAKE]
# The fields that change more than attributes have tests of their own.
OTHERS = {
    "plain": {},
    "fix_root_link": {"articulation_props": {"fix_root_link": True, "solver_position_iteration_count": 7}},
    "mass": {"mass_props": {"mass": 2.0}},
    "density": {"mass_props": {"density": 500.0}},
    "sensors": {"activate_contact_sensors": True},
}
# PhysX adds the token `sdf` to those of UsdPhysics. The others are what was asked for, and each has a diagnostic.
KNOWN_FAULTS = {
    "sdf": ["has the unknown value 'sdf'"],
    "none": ["is a moving mesh collider with no approximation"],
    "kinematic_enabled": ["the articulation roots are []"],
    "rigid_body_enabled": ["the articulation roots are []", "JointNoEnabledRigidBody"],
}
SAMPLE = {
    "articulation_props": {"fix_root_link": True},
    "rigid_props": {"disable_gravity": True},
    "collision_props": {"contact_margin": 0.002, "contact_gap": 0.007},
    "physics_material": {
        "static_friction": 0.7,
        "dynamic_friction": 0.7,
        "restitution": 0.2,
        "rolling_friction": 0.003,
    },
    "joint_drive_props": {"stiffness": 400, "damping": 40, "max_force": 35, "max_joint_velocity": 2.5},
    "overrides": [{"match": "boom", "mass_props": {"mass": 2}}],
}


def config_of(row):
    return {row.group: {**row.given, row.key: row.value}}


@pytest.fixture(scope="module")
def outputs(tmp_path_factory):
    configs = OTHERS | {row.id: config_of(row) for row in TABLE}
    configs |= {f"matched-{row.id}": {"overrides": [{"match": match_for(row)[0], **config_of(row)}]} for row in TABLE}
    folder = tmp_path_factory.mktemp("cfgs")
    paths = {name: folder / f"{index}.usda" for index, name in enumerate(configs)}
    jobs = [[str(CRANE), str(paths[name]), config] for name, config in configs.items()]
    command = [os.environ.get("NODE", "node"), Path(__file__).with_name("convert-many.js")]
    result = subprocess.run(command, input=json.dumps(jobs), stdout=subprocess.PIPE, text=True, timeout=300, check=True)
    reports = dict(zip(configs, json.loads(result.stdout), strict=True))

    def stage_of(name):
        assert "error" not in reports[name], reports[name]
        return Usd.Stage.Open(str(paths[name]))

    return stage_of


@pytest.fixture(scope="module")
def plain(outputs):
    return contents(outputs("plain"))


def match_for(row):
    """A pattern, and the start of the paths that it stands for. There is one robot, and one tendon of a kind."""
    whole = {"articulation_props": "base", "fixed_tendons_props": "belt", "spatial_tendons_props": "stay"}
    if row.group in whole:
        return whole[row.group], ""
    return ("lu.f", "joints/luff") if row.group == "joint_drive_props" else ("h.*k", "hook")


def prims_of(stage):
    """By path under the robot, with each collider's material as if it were that collider's child."""
    root = stage.GetDefaultPrim()
    prims = {str(prim.GetPath().MakeRelativePath(root.GetPath())): prim for prim in Usd.PrimRange(root)}
    prims = {path: prim for path, prim in prims.items() if not prim.IsA(UsdShade.Material)}
    for path in COLLIDERS:
        material, _ = UsdShade.MaterialBindingAPI(prims[path]).ComputeBoundMaterial("physics")
        prims[f"{path}/material"] = material.GetPrim()
    return prims


def value_of(found):
    return [str(path) for path in found.GetTargets()] if isinstance(found, Usd.Relationship) else found.Get()


def contents(stage):
    """Each prim's type, APIs, and the values that differ from its schemas' fallbacks."""
    found = {}
    for path, prim in prims_of(stage).items():
        found |= {(path, name): True for name in [prim.GetTypeName(), *prim.GetAppliedSchemas()]}
        for authored in prim.GetAuthoredProperties():
            name, value = authored.GetName(), value_of(authored)
            if name != "material:binding:physics" and value != prim.GetPrimDefinition().GetAttributeFallbackValue(name):
                found[path, name] = value
    return found


def write_faults(stage, writes, value):
    prims = prims_of(stage)
    for write in writes:
        wanted = value if write.value is SAME else write.value
        for path in write.prims:
            found = prims[path].GetProperty(write.attribute)
            if write.api and write.api not in prims[path].GetAppliedSchemas():
                yield f"{path} lacks {write.api}"
            if not (found and found.IsAuthored()):
                yield f"{path} lacks {write.attribute}"
                continue
            spec, read = found.GetPropertyStack(Usd.TimeCode.Default())[0], value_of(found)
            if (kind := str(spec.typeName) if isinstance(spec, Sdf.AttributeSpec) else "rel") != write.type:
                yield f"{path}.{write.attribute} is {kind}, not {write.type}"
            elif wanted is ANY:
                continue
            elif not (read == wanted if kind in ("token", "rel") else np.allclose(read, wanted, rtol=1e-6, atol=0)):
                yield f"{path}.{write.attribute} is {read}, not {wanted}"


def stray_changes(before, stage, writes):
    allowed = set()
    for write in writes:
        name, instance = Usd.SchemaRegistry.GetTypeNameAndInstance(write.api or "")
        built_in = Usd.SchemaRegistry().FindAppliedAPIPrimDefinition(name).GetAppliedAPISchemas() if name else []
        names = [write.attribute, *(api.replace("__INSTANCE_NAME__", instance) for api in built_in)]
        allowed |= {(path, name) for path in write.prims for name in names}
    after = contents(stage)
    for key in sorted((before.keys() | after.keys()) - allowed):
        if before.get(key) != after.get(key):
            yield f"{' '.join(key)} went from {before.get(key)} to {after.get(key)}"


def validity_faults(stage, row=None):
    causes = [row.key, *row.given.values()] if row else []
    known = [text for cause in causes for text in KNOWN_FAULTS.get(cause, [])]
    return [fault for fault in stage_faults(StageRobot(stage)) if not any(text in fault for text in known)]


def side_effects(row):
    """No articulation allows a kinematic or disabled link."""
    apis = ("NewtonArticulationRootAPI", "PhysxArticulationAPI")
    return [Write(["base"], api, "", "") for api in apis if row.key in ("kinematic_enabled", "rigid_body_enabled")]


every_row = pytest.mark.parametrize("row", TABLE, ids=lambda row: row.id)


@every_row
def test_a_field_writes_its_attribute_and_nothing_else(outputs, plain, row):
    stage = outputs(row.id)
    strays = stray_changes(plain, stage, row.writes + side_effects(row))
    assert_no_faults([*write_faults(stage, row.writes, row.value), *strays, *validity_faults(stage, row)])


@every_row
def test_an_override_writes_it_only_where_it_matches(outputs, plain, row):
    stage, (_, start) = outputs(f"matched-{row.id}"), match_for(row)
    writes = [replace(write, prims=[path for path in write.prims if path.startswith(start)]) for write in row.writes]
    assert any(write.prims for write in writes)
    strays = stray_changes(plain, stage, writes + side_effects(row))
    assert_no_faults([*write_faults(stage, writes, row.value), *strays])


def test_the_checks_see_a_slip_of_unit_and_a_stray_change(outputs, plain):
    row = next(row for row in TABLE if row.id == "joint_drive_props.stiffness")
    in_radians = [replace(write, value=SAME) for write in row.writes]
    assert len(list(write_faults(outputs(row.id), in_radians, row.value))) == 1
    assert list(stray_changes(plain, outputs(row.id), row.writes[:1]))


def test_the_table_has_every_key_of_the_json_schema():
    schema = json.loads((ROOT / "config.schema.json").read_text())

    def keys(node):
        if "$ref" in node:
            return keys(schema["definitions"][node["$ref"].rpartition("/")[2]])
        inner = [*node.get("anyOf", []), *([node["items"]] if "items" in node else [])]
        return node.get("properties", {}) | {key: value for each in inner for key, value in keys(each).items()}

    groups = {camel(name): node for name, node in keys(schema["properties"]["overrides"]).items() if name != "match"}
    # Those of soft bodies are in test_soft_usd.py.
    offered = {(name, camel(key)) for name, node in groups.items() for key in keys(node) if "deformable" not in name}
    aliases = {
        "articulationRootProps": "articulationProps",
        "fixedTendonProps": "fixedTendonsProps",
        "spatialTendonProps": "spatialTendonsProps",
    }
    tested = {(camel(row.group), camel(row.key)) for row in TABLE}
    tested |= {("articulationProps", "fixRootLink"), ("massProps", "mass"), ("massProps", "density")}
    assert {(aliases.get(group, group), key) for group, key in offered} == tested


def test_activate_contact_sensors_reports_every_contact(outputs, plain):
    stage = outputs("sensors")
    faults = [*write_faults(stage, SENSORS, None), *stray_changes(plain, stage, SENSORS)]
    assert_no_faults(faults + validity_faults(stage))


def test_fix_root_link_moves_the_articulation_and_its_fields_to_a_world_joint(outputs):
    stage = outputs("fix_root_link")
    (root,) = StageRobot(stage).articulation_roots
    joint = UsdPhysics.FixedJoint(root)
    assert (joint.GetBody0Rel().GetTargets(), joint.GetBody1Rel().GetTargets()) == ([], ["/crane/base"])
    assert root.GetAttribute("physxArticulation:solverPositionIterationCount").Get() == 7
    assert_no_faults(validity_faults(stage))


# The crane's geoms have MuJoCo's default density of 1000.
@pytest.mark.parametrize(("name", "mass"), [("mass", lambda _: 2), ("density", lambda before: before / 2)])
def test_mass_and_density_scale_the_inertia_with_the_mass(outputs, plain, name, mass):
    stage = outputs(name)
    before, after = StageRobot(outputs("plain")).bodies, StageRobot(stage).bodies
    for path in ("/crane/base", "/crane/boom"):
        old, new = before[path].inertia, after[path].inertia
        assert new.mass == pytest.approx(mass(old.mass))
        assert new.tensor == pytest.approx(old.tensor * new.mass / old.mass, rel=1e-5, abs=1e-9)
    names = ("mass", "density", "diagonalInertia", "centerOfMass", "principalAxes")
    writes = [Write(BODIES, None, f"physics:{name}", "float") for name in names]
    assert_no_faults([*stray_changes(plain, stage, writes), *validity_faults(stage)])


@pytest.fixture(scope="module")
def sample(convert, tmp_path_factory):
    config = tmp_path_factory.mktemp("config") / "sample.json"
    config.write_text(json.dumps(SAMPLE))
    return convert(CRANE, "--config", str(config)).output


def test_physx_reads_a_sample(physx, sample):
    simulation = physx.simulate(sample, steps=60)
    start = simulation.start
    assert simulation.complaints == []
    assert [fixed[0] for fixed in start["isFixedBase"].values()] == [1]
    assert start["mass"]["/crane/boom"] == pytest.approx([2])
    for joint, unit in (("luff", DEGREES), ("reach", 1)):
        keys = ("jointStiffness", "jointDamping", "jointMaxForce", "jointMaxVelocity", "jointPosition")
        found = [simulation.end[key][f"/crane/joints/{joint}"][0] for key in keys]
        # With gravity, the boom would sag.
        assert found == pytest.approx([400 / unit, 40 / unit, 35, 2.5 * unit, 0], rel=1e-5, abs=1e-5)


def test_newton_reads_a_sample(sample):
    with warp.ScopedDevice("cpu"):
        builder = newton.ModelBuilder()
        imported = builder.add_usd(str(sample), skip_mesh_approximation=True, load_visual_shapes=False)
    assert builder.body_mass[imported["path_body_map"]["/crane/boom"]] == pytest.approx(2)
    wanted = {"target_ke": 400, "target_kd": 40, "effort_limit": 35, "velocity_limit": 2.5}
    for name, value in wanted.items():
        assert getattr(builder, f"joint_{name}") == pytest.approx([value, value], rel=1e-5), name
    wanted = {
        "margin": 0.002,
        "gap": 0.007,
        "material_mu": 0.7,
        "material_restitution": 0.2,
        "material_mu_rolling": 0.003,
    }
    for name, value in wanted.items():
        found = [getattr(builder, f"shape_{name}")[imported["path_shape_map"][f"/crane/{path}"]] for path in COLLIDERS]
        assert found == pytest.approx([value] * 3, rel=1e-5), name
