"""Soft bodies in USD, as OpenUSD, the vendors' schemas, Newton and PhysX see them."""

import json
import runpy
import warnings
from itertools import permutations, product

import newton
import numpy as np
import pytest
from pxr import Usd, UsdGeom, UsdShade

from cfg_table import camel
from harness.assets import ROOT, fixture
from harness.compare import assert_no_faults
from harness.product import simkiln
from usd_stage.validity import mesh_faults, metadata_faults, schema_faults, validator_faults

pytestmark = pytest.mark.xdist_group("soft-usd")
EXAMPLE = runpy.run_path(str(ROOT / "examples" / "usd_soft_body_to_newton.py"))
PHYSX, NEWTON = (fixture(f"soft-usd/{name}.usda").path for name in ("physx", "newton"))
GRAVITY, DENSITY, MODULUS, THICKNESS = 9.81, 800.0, 2e4, 0.002
# Both hang from z = 1.
BAR, STRIP = np.array([0.05, 0.05, 0.2]), np.array([0.1, 0.2])
TOP = "deformable.pin=[{min: [-1, -1, 0.999], max: [1, 1, 2]}]"


def sets(*pairs, **material):
    values = [*pairs, *(f"deformableMaterial.{key}={value}" for key, value in material.items())]
    return [f"--set={value}" for value in values]


@pytest.fixture(scope="module")
def sources(tmp_path_factory):
    """A bar of four cubes, as a bare TetMesh that OpenUSD writes, a strip that hangs, and a box."""
    folder = tmp_path_factory.mktemp("soft")
    corners = list(product(range(2), range(2), range(5)))
    points = np.array(corners) * BAR / [1, 1, 4] + [0, 0, 1 - BAR[2]]
    tets = []
    for level, order in product(range(4), permutations(range(3))):
        path = np.cumsum([[0, 0, level], *np.eye(3, dtype=int)[list(order)]], axis=0)
        tet = [corners.index(tuple(corner)) for corner in path]
        tets.append(tet if np.linalg.det(points[tet[1:]] - points[tet[0]]) > 0 else [tet[1], tet[0], *tet[2:]])
    stage = Usd.Stage.CreateNew(str(folder / "bar.usdc"))
    UsdGeom.SetStageMetersPerUnit(stage, 1)
    UsdGeom.SetStageUpAxis(stage, "Z")
    mesh = UsdGeom.TetMesh.Define(stage, "/bar")
    mesh.CreatePointsAttr(points)
    mesh.CreateTetVertexIndicesAttr(np.array(tets, np.int32))
    stage.Save()

    nodes = [f"v {x * STRIP[0] / 4} 0 {1 - z * STRIP[1] / 8}" for z in range(9) for x in range(5)]
    quads = [f"f {i} {i + 1} {i + 6} {i + 5}" for i in range(1, 41) if i % 5]
    (folder / "strip.obj").write_text("\n".join(nodes + quads))
    nodes = [f"v {x * 0.3} {y * 0.1} {1 - z * 0.1}" for x, y, z in product(range(2), repeat=3)]
    quads = ["f 1 3 4 2", "f 5 6 8 7", "f 1 2 6 5", "f 3 7 8 4", "f 1 5 7 3", "f 2 4 8 6"]
    (folder / "box.obj").write_text("\n".join(nodes + quads))
    return folder


@pytest.fixture(scope="module")
def soft(convert, sources):
    def made(kind, *flags, suffix=".usda", **material):
        material = {"density": DENSITY, "youngsModulus": MODULUS, "poissonsRatio": 0.3} | material
        if kind == "bar":
            return convert(sources / "bar.usdc", *sets(**material), *flags, suffix=suffix).output
        flags = ["--up-axis=z", "--deformable=surface", *sets(thickness=THICKNESS, **material), *flags]
        return convert(sources / "strip.obj", *flags, suffix=suffix).output

    return made


def imported(path):
    """Without the drawn meshes, whose kernels take long to compile. Any complaint of Newton's is a failure."""
    builder = newton.ModelBuilder()
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        builder.add_usd(str(path), load_visual_shapes=False)
    return builder


def tet_volumes(points, tets):
    corners = np.array(points)[np.array(tets)]
    return np.linalg.det(corners[:, 1:] - corners[:, :1]) / 6


def triangle_areas(points, triangles):
    corners = np.array(points)[np.array(triangles)]
    return np.linalg.norm(np.cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0]), axis=1) / 2


def lumped(elements, masses):
    return np.bincount(np.ravel(elements), np.repeat(masses / len(elements[0]), len(elements[0])))


def soft_stage_faults(stage):
    for check in (validator_faults, metadata_faults, schema_faults, mesh_faults):
        yield from check(stage)


FORMS = {"usda": [], "usdc": [], "usdz": [], "single.usda": ["--single-file"]}


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize("kind", ["bar", "strip"])
def test_newton_gets_the_masses_stiffness_and_pins(soft, kind, form):
    path = soft(kind, *sets(TOP, "deformable.muscles=[{direction: [0, 0, 1]}]"), *FORMS[form], suffix=f".{form}")
    assert_no_faults(soft_stage_faults(Usd.Stage.Open(str(path))))
    builder = imported(path)
    points = np.array(builder.particle_q)
    if kind == "bar":
        masses = lumped(builder.tet_indices, DENSITY * tet_volumes(points, builder.tet_indices))
        assert (builder.tet_count, masses.sum()) == (24, pytest.approx(DENSITY * BAR.prod(), rel=1e-5))
        lame = [MODULUS / 2.6, MODULUS * 0.3 / (1.3 * 0.4)]
        assert np.array(builder.tet_materials)[:, :2] == pytest.approx(np.tile(lame, (24, 1)), rel=1e-5)
    else:
        masses = lumped(builder.tri_indices, DENSITY * THICKNESS * triangle_areas(points, builder.tri_indices))
        assert (builder.tri_count, masses.sum()) == (64, pytest.approx(DENSITY * THICKNESS * STRIP.prod(), rel=1e-5))
        assert np.array(builder.tri_materials)[:, 0] == pytest.approx(MODULUS * THICKNESS / 0.91, rel=1e-5)
        assert np.array(builder.edge_bending_properties)[:, 0] == pytest.approx(
            MODULUS * THICKNESS**3 / 10.92, rel=1e-5
        )
    assert builder.particle_mass == pytest.approx(masses, rel=1e-5)
    top = np.flatnonzero(points[:, 2] > 0.999)
    assert builder.attachment_particle_body_particle == top.tolist()
    assert len(top) in (4, 5)
    assert np.array(builder.attachment_particle_body_body_point) == pytest.approx(points[top], abs=1e-6)
    assert (builder.body_flags, builder.shape_count) == ([newton.BodyFlags.KINEMATIC], 0)


def test_openusd_finds_the_same_surface_faces(soft):
    stage = Usd.Stage.Open(str(soft("bar")))
    mesh = UsdGeom.TetMesh(stage.GetDefaultPrim().GetChild("sim_mesh"))
    wanted = UsdGeom.TetMesh.ComputeSurfaceFaces(mesh, Usd.TimeCode.Default())
    found = mesh.GetSurfaceFaceVertexIndicesAttr().Get()
    wanted, found = ({tuple(np.roll(face, -np.argmin(face))) for face in np.array(faces)} for faces in (wanted, found))
    assert found == wanted
    assert len(found) == 36
    assert not UsdGeom.TetMesh.FindInvertedElements(mesh, Usd.TimeCode.Default())


def test_newton_makes_the_same_of_its_own_stage_and_of_our_copy(convert):
    theirs, ours = imported(NEWTON), imported(convert(NEWTON).output)
    assert theirs.particle_count == 10
    for name in ("particle_q", "particle_mass", "particle_radius", "tet_materials", "tri_materials"):
        assert np.array(getattr(ours, name)) == pytest.approx(np.array(getattr(theirs, name)), rel=1e-5, abs=1e-6), name
    assert np.array(ours.edge_bending_properties) == pytest.approx(np.array(theirs.edge_bending_properties))


def test_a_physx_stage_reaches_newton_in_metres_with_z_up(convert):
    path = convert(PHYSX).output
    assert_no_faults(soft_stage_faults(Usd.Stage.Open(str(path))))
    builder, stage = imported(path), Usd.Stage.Open(str(PHYSX))
    mesh = UsdGeom.TetMesh(stage.GetPrimAtPath("/World/wedge/tets"))
    world = mesh.ComputeLocalToWorldTransform(Usd.TimeCode.Default())
    x, y, z = np.array([world.Transform(point) for point in mesh.GetPointsAttr().Get()]).T / 100
    assert np.array(builder.particle_q) == pytest.approx(np.stack([x, -z, y], axis=1), abs=1e-6)
    assert sum(builder.particle_mass) == pytest.approx(1200 * 0.1 * 0.1 * 0.3 / 3)
    assert builder.tet_materials[0][:2] == pytest.approx((1e5, 1.5e5))
    assert (builder.attachment_particle_body_particle, builder.body_mass) == ([0, 1, 4], [0.5])
    held = np.array([[0, -0.05, 0], [0.1, -0.05, 0], [0.1, -0.05, 0.1]])
    assert np.array(builder.attachment_particle_body_body_point) == pytest.approx(held, abs=1e-6)


def named(prefix, **values):
    return {key: (value, [f"{each}:{camel(key)}" for each in prefix.split()]) for key, value in values.items()}


def renamed(value, *attributes):
    return value, list(attributes)


# Each key under Isaac Lab's spelling, with a value and the attributes that must then hold it. None is from src/schemas.
BODY = {
    "deformable_body_enabled": renamed(False, "omniphysics:deformableBodyEnabled", "physics:bodyEnabled"),
    **named("omniphysics physics", kinematic_enabled=True),
    **named("physxCollision", contact_offset=0.03, rest_offset=0.002),
    **named(
        "physxDeformableBody",
        solver_position_iteration_count=7,
        linear_damping=0.3,
        max_linear_velocity=12.0,
        settling_damping=4.0,
        settling_threshold=0.2,
        sleep_threshold=0.02,
        max_depenetration_velocity=5.0,
        self_collision=True,
        self_collision_filter_distance=0.01,
        enable_speculative_c_c_d=True,
        disable_gravity=True,
    ),
}
MATERIAL = {
    **named("omniphysics physics", density=700.0, youngs_modulus=3e5, poissons_ratio=0.2),
    **named("omniphysics physics", static_friction=0.9, dynamic_friction=0.8),
    **named("physxDeformableMaterial", elasticity_damping=0.04),
    **named("newton", particle_radius=0.004),
}
FIELDS = {
    "bar": {
        "deformable_props": BODY,
        "deformable_material": MATERIAL | named("newton", k_mu=1e4, k_lambda=2e4, k_damp=3.0),
    },
    "strip": {
        "deformable_props": BODY
        | named("physxDeformableBody", collision_pair_update_frequency=2, collision_iteration_multiplier=3),
        "deformable_material": MATERIAL
        | named("omniphysics", surface_thickness=0.003, surface_stretch_stiffness=1e5, surface_shear_stiffness=2e4)
        | named("omniphysics", surface_bend_stiffness=50.0)
        | named("physxDeformableMaterial", bend_damping=0.6)
        | named("newton", tri_ke=1e3, tri_ka=2e3, tri_kd=0.5, edge_ke=5.0, edge_kd=0.01),
    },
}


@pytest.mark.parametrize("command", ["convert", "apply"])
@pytest.mark.parametrize("kind", FIELDS)
def test_each_cfg_field_reaches_its_attributes(soft, tmp_path, kind, command):
    config = {group: {key: value for key, (value, _) in rows.items()} for group, rows in FIELDS[kind].items()}
    (tmp_path / "cfg.json").write_text(json.dumps(config))
    result = simkiln(command, soft(kind), tmp_path / "out.usda", "-c", tmp_path / "cfg.json", "--strict")
    assert result.returncode == 0, result.stderr
    stage = Usd.Stage.Open(str(tmp_path / "out.usda"))
    assert_no_faults(soft_stage_faults(stage))
    body = stage.GetDefaultPrim()
    material = UsdShade.MaterialBindingAPI(body.GetChild("sim_mesh")).ComputeBoundMaterial("physics")[0].GetPrim()
    for group, rows in FIELDS[kind].items():
        for value, names in rows.values():
            for name in names:
                prim = body.GetChild("sim_mesh") if name.startswith("physxCollision") else body
                found = (material if group == "deformable_material" else prim).GetAttribute(name).Get()
                assert found == pytest.approx(value, rel=1e-6), name


def test_the_fields_are_all_those_of_the_json_schema():
    schema = json.loads((ROOT / "config.schema.json").read_text())

    def keys(node):
        if "$ref" in node:
            return keys(schema["definitions"][node["$ref"].rpartition("/")[2]])
        return [*node.get("properties", {}), *(key for each in node.get("anyOf", []) for key in keys(each))]

    offered = {
        camel(key) for group in ("deformableProps", "deformableMaterial") for key in keys(schema["properties"][group])
    }
    tested = {camel(key) for groups in FIELDS.values() for rows in groups.values() for key in rows}
    aliases = {
        "deformableEnabled",
        "bodyEnabled",
        "vertexVelocityDamping",
        "sleepDamping",
        "enableSpeculativeCcd",
        "radius",
    }
    # These have tests of their own.
    assert offered - aliases == tested | {"mass", "damping", "thickness"}


@pytest.mark.parametrize("command", ["convert", "apply"])
def test_mass_wins_over_density(soft, tmp_path, command):
    assert simkiln(command, soft("bar"), tmp_path / "out.usda", *sets("deformableProps.mass=3")).returncode == 0
    assert sum(imported(tmp_path / "out.usda").particle_mass) == pytest.approx(3)


@pytest.mark.parametrize("kind", ["bar", "strip"])
def test_physx_parses_it_and_only_lacks_a_gpu(soft, physx, tmp_path, kind):
    """PhysX asks for a GPU only once it has accepted a body, as the spoiled stage shows. Its pins then hold nothing."""
    path = soft(kind, *sets(TOP))
    lack, pins = physx.simulate(path, 1).complaints
    assert "only supported on GPU" in lack
    assert "physx_pins cannot have 2 invalid actors" in pins
    spoiled = Usd.Stage.Open(Usd.Stage.Open(str(path)).Flatten())
    spoiled.GetPrimAtPath(f"/{kind}/{kind}/sim_mesh").RemoveAppliedSchema("PhysicsCollisionAPI")
    spoiled.Export(str(tmp_path / "spoiled.usda"))
    assert lack not in physx.simulate(tmp_path / "spoiled.usda", 1).complaints


@pytest.mark.slow
@pytest.mark.parametrize("kind", ["bar", "strip"])
def test_newton_creeps_as_the_modulus_and_the_damping_say(soft, kind):
    """An overdamped bar sinks by density * g * length² / 2E, and gets 1 - 1/e of the way in `damping` seconds."""
    path = soft(kind, *sets(TOP), poissonsRatio=0, damping=0.2, youngsModulus=2e5)
    sinking = DENSITY * GRAVITY * 0.2**2 / (2 * 2e5)
    for seconds in (0.2, 1.0):
        builder = EXAMPLE["load"](path)
        start = np.array(builder.particle_q)
        moved = start[:, 2] - EXAMPLE["simulate"](builder, seconds, 0.001, 200)[:, 2]
        assert moved[start[:, 2] < 0.801].mean() == pytest.approx(sinking * (1 - np.exp(-seconds / 0.2)), rel=0.05)


@pytest.mark.slow
@pytest.mark.parametrize("takes_material", [False, True], ids=["importer", "example"])
@pytest.mark.parametrize("kind", ["volume", "surface"])
def test_newton_steps_what_we_meshed(convert, sources, kind, takes_material):
    """Each sticks out sideways from its pinned end, and so must droop, and keep its volume or its area."""
    source, turn = ("box.obj", "0,0,0,1") if kind == "volume" else ("strip.obj", "0.7071068,0,0,0.7071068")
    pins = "deformable.pin=[{min: [-1, -2, -1], max: [0.01, 2, 2]}]"
    flags = ["--up-axis=z", f"--deformable={kind}", "--deformable-resolution=8", f"--rotation={turn}"]
    path = convert(sources / source, *flags, *sets(pins, youngsModulus=2e5, poissonsRatio=0.3, damping=0.005)).output
    builder = EXAMPLE["load"](path) if takes_material else newton.ModelBuilder()
    if not takes_material:
        builder.add_usd(str(path))
    assert len(builder._deformable_visual_meshes) == 1
    start, pinned = np.array(builder.particle_q), builder.attachment_particle_body_particle
    end = EXAMPLE["simulate"](builder, 0.5)
    measure, elements = (
        (tet_volumes, builder.tet_indices) if kind == "volume" else (triangle_areas, builder.tri_indices)
    )
    ratios = measure(end, elements) / measure(start, elements)
    assert np.isfinite(end).all()
    assert ratios.min() > 0.8
    assert ratios.max() < 1.2
    assert np.abs(end - start)[pinned].max() < 1e-4
    assert 0.01 < (start - end)[:, 2].max() < 0.15
