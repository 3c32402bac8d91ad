"""Rays in MuJoCo and Newton against the heights that NumPy and Pillow wrote, by way of MJCF, USD and .kiln."""

import runpy
import sys
from dataclasses import dataclass
from pathlib import Path

import mujoco
import newton
import numpy as np
import pytest
import trimesh
import warp
from PIL import Image
from pxr import Usd, UsdGeom, UsdPhysics
from safetensors.numpy import load_file

from harness.assets import FIXTURES, ROOT

pytestmark = pytest.mark.xdist_group("terrain")

sys.path.insert(0, str(ROOT / "examples"))
EXAMPLE = runpy.run_path(str(ROOT / "examples" / "terrain_rays.py"))
sys.path.pop(0)

TOLERANCE = 1e-4
# Newton casts rays at a mesh of the field, whose cells it cuts the other way than it does for contacts.
NEWTON_RAYS = "\\"
ROWS, COLUMNS = 11, 17
# Rough, so that the wrong diagonal or a shift by one cell is far off, and tilted, so that no mirror fits.
RELIEF = np.random.default_rng(8).random((ROWS, COLUMNS)) + np.add.outer(np.arange(ROWS) / 7, np.arange(COLUMNS) / 29)
RELIEF = (RELIEF - RELIEF.min()) / np.ptp(RELIEF)


@dataclass(frozen=True)
class Source:
    path: Path
    flags: tuple[str, ...]
    # In metres, with rows along +Y and columns along +X, about the origin.
    heights: np.ndarray
    spacing: tuple[float, float] = (0.25, 0.25)

    def probes(self):
        """Every node, and a point on each side of both diagonals of every cell, as (row, column)."""
        last = np.array(self.heights.shape) - 1
        # A ray along the very edge may pass it by.
        nodes = np.clip(np.argwhere(np.ones(last + 1)), 1e-3, last - 1e-3)
        inside = np.argwhere(np.ones(last))[:, None] + np.array([[0.2, 0.6], [0.6, 0.3], [0.8, 0.4], [0.4, 0.9]])
        return np.vstack([nodes, *inside])

    def surface(self, probes, diagonal):
        (row, column), (north, east) = probes.astype(int).T, (probes % 1).T
        sw, se, nw, ne = (self.heights[row + i, column + j] for i in (0, 1) for j in (0, 1))
        if diagonal == "\\":
            east, sw, se, nw, ne = 1 - east, se, sw, ne, nw
        return sw + np.where(east >= north, east * (se - sw) + north * (ne - se), east * (ne - nw) + north * (nw - sw))

    def points(self, probes):
        return (probes - (np.array(self.heights.shape) - 1) / 2)[:, ::-1] * self.spacing

    def error(self, cast, model, diagonal="/"):
        """The worst miss as a share of the range, and infinite if a ray hits nothing. North is up in `diagonal`."""
        probes = self.probes()
        misses = np.abs(cast(model, self.points(probes), self.heights.max() + 1) - self.surface(probes, diagonal))
        return float(np.nan_to_num(misses, nan=np.inf).max() / np.ptp(self.heights))


def png(folder, dtype, mode=None):
    white = np.iinfo(dtype).max
    pixels = np.round((0.1 + 0.8 * RELIEF) * white).astype(dtype)
    image = Image.fromarray(pixels[::-1])
    (image.convert(mode) if mode else image).save(folder / "ground.png")
    heights = -0.5 + 2 * (pixels - pixels.min()).astype(float) / np.ptp(pixels)
    return Source(folder / "ground.png", ("--terrain-half-extents=2,1.25", "--terrain-height-range=-0.5,1.5"), heights)


def npy(folder, dtype, order="C", version=(1, 0)):
    array = np.asarray(RELIEF * 200 - (0 if "u" in dtype else 90), order=order).astype(dtype)
    with open(folder / "ground.npy", "wb") as file:
        np.lib.format.write_array(file, array, version)
    flags = ("--terrain-spacing=0.25,0.4", "--terrain-height-scale=0.01")
    return Source(folder / "ground.npy", flags, array.astype(float) / 100, (0.25, 0.4))


def isaac_lab_array(folder):
    steps = np.round(RELIEF * 300).astype(np.int16)
    np.save(folder / "ground.npy", np.ascontiguousarray(steps.T))
    flags = ("--terrain-first-row=west", "--terrain-spacing=0.25", "--terrain-height-scale=0.005")
    return Source(folder / "ground.npy", flags, steps * 0.005)


def csv(folder):
    np.savetxt(folder / "ground.csv", RELIEF * 3 - 1, delimiter=",", header="heights in metres")
    return Source(folder / "ground.csv", ("--terrain-spacing=0.25",), RELIEF * 3 - 1)


def esri(folder):
    heights = 412 + 30 * RELIEF
    header = f"ncols {COLUMNS}\nnrows {ROWS}\nxllcorner 465000\nyllcorner 5247000\ncellsize 5\nNODATA_value -9999"
    np.savetxt(folder / "ground.asc", heights[::-1], header=header, comments="")
    return Source(folder / "ground.asc", (), heights, (5, 5))


def mjcf(folder):
    elevation = " ".join(map(str, RELIEF[::-1].ravel()))
    (folder / "ground.xml").write_text(
        f'<mujoco><asset><hfield name="h" nrow="{ROWS}" ncol="{COLUMNS}" size="2 1.25 0.7 0.1" '
        f'elevation="{elevation}"/></asset><worldbody><geom type="hfield" hfield="h"/></worldbody></mujoco>'
    )
    return Source(folder / "ground.xml", (), RELIEF * 0.7)


def mesh(folder):
    y, x = np.mgrid[:ROWS, :COLUMNS]
    vertices = np.column_stack([(x.ravel() - 8) / 4, (y.ravel() - 5) / 4, RELIEF.ravel()])
    first = (y * COLUMNS + x)[:-1, :-1].reshape(-1, 1)
    faces = (first + np.array([0, 1, COLUMNS, 1, COLUMNS + 1, COLUMNS])).reshape(-1, 3)
    trimesh.Trimesh(vertices, faces).export(folder / "ground.stl")
    return Source(folder / "ground.stl", ("--sample-terrain=0.25",), RELIEF)


SOURCES = {
    "png-8": lambda folder: png(folder, np.uint8),
    "png-16": lambda folder: png(folder, np.uint16),
    "png-palette": lambda folder: png(folder, np.uint8, "P"),
    "png-rgba": lambda folder: png(folder, np.uint8, "RGBA"),
    "npy-float32": lambda folder: npy(folder, "<f4"),
    "npy-big-fortran": lambda folder: npy(folder, ">f8", "F", (2, 0)),
    "npy-half": lambda folder: npy(folder, "<f2", version=(3, 0)),
    "npy-uint64": lambda folder: npy(folder, ">u8"),
    "npy-isaac-lab": isaac_lab_array,
    "csv": csv,
    "esri": esri,
    "mjcf": mjcf,
    "mesh": mesh,
}


@pytest.fixture(scope="module", params=SOURCES)
def source(request, tmp_path_factory):
    return SOURCES[request.param](tmp_path_factory.mktemp("terrain"))


@pytest.fixture(autouse=True)
def cpu():
    with warp.ScopedDevice("cpu"):
        yield


def in_mujoco(path):
    return mujoco.MjModel.from_xml_path(str(path))


def mujoco_from_kiln(path):
    """The arrays go into an hfield as they are."""
    kiln, spec = load_file(path), mujoco.MjSpec()
    (rows, columns), (hx, hy, low, high) = kiln["heightfield_dim"][0], kiln["heightfield_extent"][0]
    spec.add_hfield(
        name="h", nrow=rows, ncol=columns, size=[hx, hy, high - low, 1], userdata=kiln["heightfield_heights"]
    )
    place = kiln["shape_transform"][0, :3] + [0, 0, low]
    spec.worldbody.add_geom(type=mujoco.mjtGeom.mjGEOM_HFIELD, hfieldname="h", pos=place)
    return spec.compile()


def collider_of(path):
    """Its triangles in the world's frame, as OpenUSD composes them, and its resolution."""
    stage = Usd.Stage.Open(str(path))
    (prim,) = [prim for prim in stage.Traverse() if prim.HasAPI(UsdPhysics.CollisionAPI)]
    assert UsdPhysics.MeshCollisionAPI(prim).GetApproximationAttr().Get() == "none"
    assert not any(each.HasAPI(UsdPhysics.RigidBodyAPI) for each in stage.Traverse())
    surface = UsdGeom.Mesh(prim)
    matrix = np.array(surface.ComputeLocalToWorldTransform(Usd.TimeCode.Default()))
    points = np.array(surface.GetPointsAttr().Get()) @ matrix[:3, :3] + matrix[3, :3]
    return (
        points,
        np.array(surface.GetFaceVertexIndicesAttr().Get()),
        prim.GetAttribute("newton:heightfield:resolution").Get(),
    )


def rasterised(points, indices, resolution):
    surface = warp.Mesh(warp.array(points, dtype=warp.vec3), warp.array(indices, dtype=warp.int32))
    return newton.Heightfield.create_from_mesh(surface, resolution)


@pytest.mark.parametrize("suffix", [".xml", ".usda", ".kiln"])
def test_rays_in_newton(convert, source, suffix, record_property):
    model = EXAMPLE["newton_model"](convert(source.path, *source.flags, "--strict", "--verify", suffix=suffix).output)
    assert model.shape_type.numpy().tolist() == [newton.GeoType.MESH if suffix == ".usda" else newton.GeoType.HFIELD]
    record_property(
        "error", error := source.error(EXAMPLE["newton_heights"], model, "/" if suffix == ".usda" else NEWTON_RAYS)
    )
    assert error < TOLERANCE


@pytest.mark.parametrize("suffix", [".xml", ".usda", ".kiln"])
def test_rays_in_mujoco(convert, source, suffix, record_property):
    output = convert(source.path, *source.flags, "--strict", "--verify", suffix=suffix).output
    # MuJoCo's wheel reads no USD, so a stage goes back through simkiln.
    load = {".xml": in_mujoco, ".usda": lambda path: in_mujoco(convert(path, suffix=".xml").output)}
    model = load.get(suffix, mujoco_from_kiln)(output)
    assert model.geom_type.tolist() == [mujoco.mjtGeom.mjGEOM_HFIELD]
    record_property("error", error := source.error(EXAMPLE["mujoco_heights"], model))
    assert error < TOLERANCE


def test_newton_makes_the_same_field_at_the_tagged_resolution(convert, source):
    *surface, resolution = collider_of(convert(source.path, *source.flags, "--strict", "--verify").output)
    if source.spacing[0] != source.spacing[1]:
        assert resolution is None
        return
    field, place = rasterised(*surface, resolution)
    builder = newton.ModelBuilder()
    builder.add_shape_heightfield(heightfield=field, xform=place)
    assert source.error(EXAMPLE["newton_heights"], builder.finalize(), NEWTON_RAYS) < TOLERANCE


@pytest.mark.parametrize("flags", [("--terrain-first-row=north",), ("--scale=-1,1,1",), ("--rotation=0,0,1,0",)])
def test_a_mirror_or_a_turn_would_be_noticed(convert, tmp_path, flags):
    source = csv(tmp_path)
    model = in_mujoco(convert(source.path, *source.flags, *flags, suffix=".xml").output)
    assert 0.1 < source.error(EXAMPLE["mujoco_heights"], model) < np.inf


def twisted_cell(convert, folder):
    """One corner of four is raised, so the middle is at 0.5 m if the cell is cut through it, and else at 0."""
    np.save(folder / "cell.npy", [[0.0, 0.0], [0.0, 1.0]])
    return convert(folder / "cell.npy", "--terrain-spacing=10", suffix=".xml").output


def test_mujoco_collides_with_the_same_diagonal(convert, tmp_path):
    spec = mujoco.MjSpec.from_file(str(twisted_cell(convert, tmp_path)))
    ball = spec.worldbody.add_body(pos=[0.02, 0.01, 0.55])
    ball.add_freejoint()
    ball.add_geom(size=[0.1, 0, 0])
    model = spec.compile()
    data = mujoco.MjData(model)
    mujoco.mj_forward(model, data)
    assert data.contact.dist.min() == pytest.approx(-0.051, abs=2e-3)


@pytest.mark.slow
def test_newton_collides_with_the_same_diagonal(convert, tmp_path):
    builder = newton.ModelBuilder()
    builder.add_mjcf(str(twisted_cell(convert, tmp_path)))
    ball = builder.add_body(xform=warp.transform((0.02, 0.01, 0.55), warp.quat_identity()))
    builder.add_shape_sphere(ball, radius=0.1)
    model = builder.finalize()
    pipeline = newton.CollisionPipeline(model)
    contacts = pipeline.contacts()
    pipeline.collide(model.state(), contacts)
    count = contacts.rigid_contact_count.numpy()[0]
    assert count > 0
    assert contacts.rigid_contact_point0.numpy()[:count, 2] == pytest.approx(0.5, abs=0.01)


def test_sampling_agrees_with_newtons(convert, tmp_path):
    """A tilted ring hides part of a slab that it floats over."""
    ring = trimesh.creation.torus(0.6, 0.2, 24, 12)
    ring.apply_transform(trimesh.transformations.euler_matrix(0.5, 0.2, 0)).apply_translation([0.4, -0.1, 0.7])
    scene = (ring + trimesh.creation.box([3.07, 2.13, 0.1])).apply_translation([5, 3, 0])
    scene.export(tmp_path / "scene.stl")
    ours = load_file(convert(tmp_path / "scene.stl", "--sample-terrain=0.05", "--strict", suffix=".kiln").output)
    field, place = rasterised(scene.vertices, scene.faces.ravel(), 0.05)

    hx, hy, low, high = ours["heightfield_extent"][0]
    assert ours["heightfield_dim"].tolist() == [[field.nrow, field.ncol]]
    np.testing.assert_allclose([hx, hy, *ours["shape_transform"][0]], [field.hx, field.hy, *place], atol=1e-6)
    heights = low + ours["heightfield_heights"].reshape(field.data.shape) * (high - low)
    theirs = field.min_z + field.data * (field.max_z - field.min_z)
    # Newton's rays may pass the rim by.
    assert np.abs(heights - theirs)[1:-1, 1:-1].max() < TOLERANCE * (high - low)
    np.testing.assert_allclose([*heights[0], *heights[-1], *heights[:, 0], *heights[:, -1]], 0.05, atol=1e-6)


def test_the_example(convert, capsys):
    EXAMPLE["main"](convert(FIXTURES / "terrain" / "slope.asc", suffix=".xml").output)
    heights = np.load(FIXTURES / "terrain" / "slope.npy").astype(float)[[4, 6, 2], [6, 9, 3]].round(3)
    assert capsys.readouterr().out.splitlines()[-2:] == [f"Newton {heights}", f"MuJoCo {heights}"]
