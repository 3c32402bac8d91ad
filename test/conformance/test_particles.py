"""Particles, against trimesh, the vendors' USD schemas, and Newton's importer and implicit MPM solver."""

import dataclasses
import runpy

import numpy as np
import pytest
import trimesh
import warp
from pxr import Usd, UsdGeom
from safetensors.numpy import load_file

from harness.assets import ROOT
from harness.compare import assert_no_faults
from usd_stage.validity import dependency_faults, metadata_faults, schema_faults, validator_faults

EXAMPLE = runpy.run_path(str(ROOT / "examples" / "particles_to_newton.py"))
MUG, FOREIGN = ROOT / "fixtures" / "meshes" / "mug.obj", ROOT / "fixtures" / "particles" / "layers.usda"
each_format = pytest.mark.parametrize("suffix", [".usda", ".kiln"])

# By Newton's names, with no default among the values.
MATERIAL = {
    "young_modulus": 2e6,
    "poisson_ratio": 0.25,
    "damping": 0.01,
    "friction": 0.4,
    "yield_pressure": 3e5,
    "tensile_yield_ratio": 0.1,
    "yield_stress": 50,
    "hardening": 3,
    "hardening_rate": 0.5,
    "softening_rate": 0.75,
    "dilatancy": 0.2,
    "viscosity": 7,
}
SOLVER = {
    "max_iterations": 33,
    "tolerance": 0.003,
    "solver": "jacobi",
    "voxel_size": 0.02,
    "grid_type": "dense",
    "grid_padding": 2,
    "max_active_cell_count": 5000,
    "transfer_scheme": "pic",
    "integration_scheme": "gimp",
    "critical_fraction": 0.1,
    "air_drag": 0.5,
    "velocity_basis": "B2",
    "strain_basis": "Q1d",
    "collider_basis": "Q1",
}
BEYOND_USD = {
    "warmstart_mode": "grid",
    "collider_velocity_mode": "backward",
    "collider_normal_from_sdf_gradient": True,
    "collider_winding_number": True,
    "collider_contact_shielding": False,
    "enable_compliance": False,
    "max_leaf_node_count": 30,
    "max_lower_node_count": 20,
    "max_upper_node_count": 10,
}


def settings(group, values):
    return [
        f"--set={group}.{key}={str(value).lower() if isinstance(value, bool) else value}"
        for key, value in values.items()
    ]


EVERYTHING = (
    *["--particles", "--particle-spacing=0.004", "--density=1234", "--rotation=0.6,0,0,0.8", "--translation=1,2,3"],
    *settings("particle_material", MATERIAL | {"initial_plastic_volume_strain": 0.9}),
    *settings("particle_solver", SOLVER | BEYOND_USD),
)
COARSE = ("--particle-spacing=0.025", "--set=particleSolver.maxIterations=50")


@pytest.fixture(autouse=True)
def on_cpu():
    with warp.ScopedDevice("cpu"):
        yield


def arrays_of(model):
    arrays = {name: getattr(model.mpm, name) for name in MATERIAL} | {"particle_Jp": model.state().mpm.particle_Jp}
    arrays |= {name: getattr(model, f"particle_{name}") for name in ["q", "qd", "mass", "radius"]}
    return {name: array.numpy() for name, array in arrays.items()}


def winding_numbers(mesh, points):
    a, b, c = np.moveaxis(mesh.triangles[None] - points[:, None, None], 2, 0)
    la, lb, lc = (np.linalg.norm(corner, axis=2) for corner in (a, b, c))
    below = la * lb * lc + (a * b).sum(2) * lc + (b * c).sum(2) * la + (c * a).sum(2) * lb
    return np.arctan2((a * np.cross(b, c)).sum(2), below).sum(1) / (2 * np.pi)


def counted_twice(mesh):
    """The volume that a mesh's two shells share."""
    bounds = np.array([shell.bounds for shell in mesh.split()])
    low, high = bounds[:, 0].max(axis=0), bounds[:, 1].min(axis=0)
    points = np.random.default_rng(0).uniform(low, high, (2000, 3))
    return np.mean(winding_numbers(mesh, points) > 1.5) * np.prod(high - low)


@each_format
def test_newton_gets_the_solid_and_every_setting(convert, suffix):
    conversion = convert(MUG, *EVERYTHING, suffix=suffix)
    model, config = EXAMPLE["load"](conversion.output)
    arrays = arrays_of(model)
    mug = trimesh.load(MUG, force="mesh")
    volume = mug.volume - counted_twice(mug)
    mug.apply_transform(trimesh.transformations.quaternion_matrix([0.8, 0.6, 0, 0])).apply_translation([1, 2, 3])

    assert winding_numbers(mug, arrays["q"][::3]).min() > 0.99
    assert np.linalg.norm(arrays["q"].mean(axis=0) - mug.center_mass) < 0.004
    assert np.sum((2 * arrays["radius"].astype(float)) ** 3) == pytest.approx(volume, rel=5e-4)
    assert arrays["mass"] == pytest.approx(1234 * (2 * arrays["radius"]) ** 3, rel=1e-5)
    for name, value in (MATERIAL | {"particle_Jp": 0.9}).items():
        assert arrays[name] == pytest.approx(value, rel=1e-6), name

    wanted = SOLVER | (BEYOND_USD if suffix == ".kiln" else {})
    found = {key: getattr(config, key) for key in wanted} | {"solver": "".join(config.solver)}
    assert found == pytest.approx(wanted)
    assert len(conversion.warnings("not-representable")) == len(SOLVER | BEYOND_USD) - len(wanted)


def test_the_stage_keeps_to_the_schemas(convert):
    path = convert(MUG, *EVERYTHING).output
    stage = Usd.Stage.Open(str(path))
    # Newton's importer reads both, and no published schema declares either.
    undeclared = ("PhysicsDeformableBodyAPI", "newton:masses")
    faults = [fault for fault in schema_faults(stage) if not any(name in fault for name in undeclared)]
    assert_no_faults([*faults, *validator_faults(stage), *metadata_faults(stage), *dependency_faults(path)])
    points = UsdGeom.Points(stage.GetPrimAtPath("/mug/mug"))
    extent = UsdGeom.Boundable.ComputeExtentFromPlugins(points, Usd.TimeCode.Default())
    assert np.allclose(points.GetExtentAttr().Get(), extent, atol=1e-7)
    assert path.stat().st_size < 5000


@each_format
@pytest.mark.filterwarnings("ignore:.*masses. on points is deprecated")
def test_a_foreign_stage_means_what_it_does_to_newton(convert, suffix):
    theirs, their_config = EXAMPLE["load"](FOREIGN)
    ours, our_config = EXAMPLE["load"](convert(FOREIGN, suffix=suffix).output)
    found = arrays_of(ours)
    for name, values in arrays_of(theirs).items():
        assert found[name] == pytest.approx(values, rel=1e-5, abs=1e-7), name
    assert ours.gravity.numpy() == pytest.approx(theirs.gravity.numpy(), abs=1e-5)
    assert list(our_config.solver) in (["cr", "jacobi"], ["conjugate-residual", "jacobi"])
    assert vars(dataclasses.replace(our_config, solver="")) == pytest.approx(
        vars(dataclasses.replace(their_config, solver=""))
    )


@pytest.fixture(scope="module")
def column(tmp_path_factory):
    """0.2 m wide and 0.4 m high, on the ground."""
    path = tmp_path_factory.mktemp("particles") / "column.obj"
    trimesh.creation.box(bounds=[[-0.1, -0.1, 0], [0.1, 0.1, 0.4]]).export(path)
    return path


def stepped(convert, column, suffix, *flags, steps=30):
    path = convert(column, *COARSE, *flags, suffix=suffix).output
    state = EXAMPLE["simulate"](*EXAMPLE["load"](path), steps=steps)
    positions = state.particle_q.numpy()
    assert np.isfinite(positions).all()
    assert positions[:, 2].min() > -0.01
    return positions, state.particle_qd.numpy()


@pytest.mark.slow
@each_format
def test_particles_fall_freely(convert, column, suffix):
    flags = ["--particles", "--translation=0,0,2"]
    positions, velocities = stepped(convert, column, suffix, *flags, steps=12)
    start = load_file(convert(column, *COARSE, *flags, suffix=".kiln").output)["particle_q"]
    # Twelve steps of implicit Euler, which the solver's air drag slows a little.
    assert velocities.mean(axis=0) == pytest.approx([0, 0, -9.81 * 12 / 60], abs=0.01)
    assert (positions - start).mean(axis=0) == pytest.approx([0, 0, -9.81 * 78 / 60**2], abs=0.002)


@pytest.mark.slow
@each_format
def test_sand_slumps_where_a_strong_material_stands(convert, column, suffix):
    sand, _ = stepped(convert, column, suffix, "--particles=sand")
    strong = settings("particleMaterial", {"yieldStress": 1e6, "tensileYieldRatio": 1})
    stone, _ = stepped(convert, column, suffix, "--particles=sand", *strong)
    assert sand[:, 2].mean() < 0.1
    assert np.ptp(sand[:, 0]) > 0.35
    assert stone[:, 2].mean() == pytest.approx(0.2, abs=0.01)
    assert np.ptp(stone[:, 0]) < 0.21


@pytest.mark.slow
def test_snow_holds_together_and_mud_flows(convert, column):
    snow, mud = (stepped(convert, column, ".usda", f"--particles={preset}")[0] for preset in ["snow", "mud"])
    # The column presses on its base with 1.2 kPa of snow, which bears 20, and 5.9 kPa of mud, which bears 0.3.
    assert snow[:, 2].mean() > 0.18
    assert mud[:, 2].mean() < 0.12
