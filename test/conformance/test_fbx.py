"""FBX files, against the OBJ files that other programs exported of the same scenes."""

import json
import os
import re
import subprocess
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
import pytest
import trimesh
from PIL import Image
from pxr import Usd, UsdGeom, UsdShade
from scipy.spatial import KDTree

from harness.assets import corpus, fixtures
from harness.compare import assert_no_faults
from harness.spatial import pose_from_xyzw
from usd_stage.physics import StageRobot, all_prims, world_transform
from usd_stage.validity import dependency_faults, stage_faults

TOLERANCE = 1e-4
NORMAL_TOLERANCE = 2e-3
TO_Z_UP = {"Y": np.array([[1, 0, 0], [0, 0, -1], [0, 1, 0]]), "Z": np.eye(3)}
# An OBJ file declares neither its unit nor its up axis. The first prefix that fits its name gives them.
OBJ_CONVENTIONS = {
    "blender_279_nested_meshes": (0.01, "Y"),
    "blender_340_y_up": (1, "Z"),
    "blender_": (1, "Y"),
    "max_": (0.0254, "Z"),
    "maya_": (0.01, "Y"),
    "revit_": (0.01, "Y"),
    "hinge": (1, "Z"),
}
# This OBJ file holds one object of the two in its scene. The other export of that scene holds both.
PARTIAL_REFERENCES = {"blender_340_z_up": ("Cube", "blender_340_y_up")}
IN_LINK = pose_from_xyzw((0.01, 0.02, -0.03), (0, 0, np.sqrt(0.5), np.sqrt(0.5))) @ np.diag([2, 2, 2, 1])
URDF = """<robot name="bot"><link name="base"><visual><origin xyz="0.01 0.02 -0.03" rpy="0 0 1.5707963267949"/>
<geometry><mesh filename="{}" scale="2 2 2"/></geometry></visual></link></robot>"""


def reference_of(asset):
    return asset.path.with_name(re.sub(r"_\d{4}_(ascii|binary)$", "", asset.path.stem) + ".obj")


FILES = [*fixtures("fbx/*.fbx"), *(asset for asset in corpus("mesh") if asset.path.suffix == ".fbx")]
OLD = [asset for asset in FILES if re.search(r"_6\d{3}_", asset.path.name)]
CURRENT = [asset for asset in FILES if asset not in OLD]
WITH_REFERENCE = [asset for asset in CURRENT if reference_of(asset).exists()]
TEXTURED = [asset for asset in CURRENT if "texture" in asset.path.name]

# One process converts all the files, so one worker takes all the tests.
pytestmark = pytest.mark.xdist_group("fbx")


def each(assets):
    return pytest.mark.parametrize("asset", assets, ids=[asset.id for asset in assets])


@dataclass(frozen=True)
class Polygons:
    """Each array has a row for each corner. Normals and UVs are NaN where there are none."""

    points: np.ndarray
    normals: np.ndarray
    uvs: np.ndarray
    faces: list

    def moved(self, matrix):
        normals = self.normals @ np.linalg.inv(matrix[:3, :3])
        normals /= np.linalg.norm(normals, axis=1, keepdims=True)
        return replace(self, points=self.points @ matrix[:3, :3].T + matrix[:3, 3], normals=normals)

    def area_vectors(self):
        corners = [self.points[face] - self.points[face[0]] for face in self.faces]
        return np.array([np.cross(points[:-1], points[1:]).sum(axis=0) / 2 for points in corners])


def read_obj(path):
    """In metres, with Z up."""
    tables = {"v": [[np.nan] * 3], "vt": [[np.nan] * 2], "vn": [[np.nan] * 3]}
    corners, faces = [], []
    for keyword, *words in filter(None, map(str.split, path.read_text().splitlines())):
        if keyword in tables:
            tables[keyword].append([float(word) for word in words[: len(tables[keyword][0])]])
        elif keyword == "f":
            faces.append(np.arange(len(words)) + len(corners))
            corners += [[int(index or 0) for index in f"{word}//".split("/")[:3]] for word in words]
    points, uvs, normals = (np.array(table)[at] for table, at in zip(tables.values(), np.array(corners).T, strict=True))
    unit, up = next(found for prefix, found in OBJ_CONVENTIONS.items() if path.stem.startswith(prefix))
    matrix = np.eye(4)
    matrix[:3, :3] = unit * TO_Z_UP[up]
    return Polygons(points, normals, uvs, faces).moved(matrix)


def at_corners(primvar, indices, width):
    if not primvar or not primvar.HasAuthoredValue():
        return np.full((len(indices), width), np.nan)
    corners = np.arange(len(indices))
    rows = {"faceVarying": corners, "uniform": corners // 3, "vertex": indices}[primvar.GetInterpolation()]
    return np.array(primvar.ComputeFlattened(), float)[rows]


def prims_of(stage, schema):
    return [schema(prim) for prim in all_prims(stage.GetDefaultPrim()) if prim.IsA(schema)]


def read_stage(stage, name=None):
    assert (UsdGeom.GetStageMetersPerUnit(stage), UsdGeom.GetStageUpAxis(stage)) == (1, "Z")
    parts = []
    for mesh in prims_of(stage, UsdGeom.Mesh):
        if name in (None, mesh.GetPrim().GetName()):
            assert set(mesh.GetFaceVertexCountsAttr().Get()) == {3}
            indices, primvar = np.array(mesh.GetFaceVertexIndicesAttr().Get()), UsdGeom.PrimvarsAPI(mesh).GetPrimvar
            points = np.array(mesh.GetPointsAttr().Get(), float)[indices]
            normals, uvs = at_corners(primvar("normals"), indices, 3), at_corners(primvar("st"), indices, 2)
            parts.append(Polygons(points, normals, uvs, []).moved(world_transform(mesh.GetPrim())))
    arrays = [np.vstack([getattr(part, field) for part in parts]) for field in ("points", "normals", "uvs")]
    return Polygons(*arrays, list(np.arange(len(arrays[0])).reshape(-1, 3)))


def polygon_faults(found, wanted):
    """Each triangle must be cut from a polygon of the reference, and each polygon must be filled by its triangles."""
    size = np.ptp(wanted.points, axis=0).max()
    for label, one, other in (("stage", found, wanted), ("reference", wanted, found)):
        if not (error := KDTree(other.points).query(one.points)[0].max() / size) <= TOLERANCE:
            yield f"a vertex of the {label} is {error:.2g} of the size from any other"
            return

    near = KDTree(wanted.points).query_ball_point(found.points, TOLERANCE * size)
    face_of = np.repeat(np.arange(len(wanted.faces)), [len(face) for face in wanted.faces])
    areas, filled = wanted.area_vectors(), np.zeros((len(wanted.faces), 3))
    room = np.array([len(face) - 2 for face in wanted.faces])
    for triangle, area in zip(found.faces, found.area_vectors(), strict=True):
        owners = set.intersection(*(set(face_of[near[corner]]) for corner in triangle))
        if not (owners := [face for face in sorted(owners) if room[face] > 0]):
            yield f"the triangle {found.points[triangle].tolist()} is part of no polygon"
            continue
        owner = max(owners, key=lambda face: np.sign(areas[face] @ area))
        room[owner] -= 1
        filled[owner] += area
        for corner in triangle:
            same = [other for other in near[corner] if face_of[other] == owner]
            yield from corner_faults(found, corner, wanted, same)
    if room.any():
        yield f"{np.count_nonzero(room)} polygons lack triangles"
    if not (error := np.abs(filled - areas).max() / size**2) <= TOLERANCE:
        yield f"the area or the winding of a polygon is off by {error:.2g}"


def corner_faults(found, corner, wanted, same):
    for field, tolerance in (("normals", NORMAL_TOLERANCE), ("uvs", TOLERANCE)):
        value, values = getattr(found, field)[corner], getattr(wanted, field)[same]
        if not np.isnan(values).any() and not np.abs(values - value).max(axis=1).min() <= tolerance:
            yield f"the {field} at {found.points[corner]} are {value}, not {values[0]}"


@pytest.fixture(scope="module")
def results(tmp_path_factory):
    """The output and the report for each file, alone and in a URDF."""
    folder, jobs = tmp_path_factory.mktemp("fbx"), {}
    for index, asset in enumerate(FILES):
        (urdf := folder / f"{index}.urdf").write_text(URDF.format(asset.path))
        for use, source in (("alone", asset.path), ("urdf", urdf)):
            jobs[asset, use] = [str(source), str(folder / f"{index}-{use}" / "out.usda"), {}]
    command = [os.environ.get("NODE", "node"), Path(__file__).with_name("convert-many.js")]
    reports = json.loads(subprocess.check_output(command, input=json.dumps([*jobs.values()]), text=True, timeout=300))
    return {key: (Path(job[1]), report) for (key, job), report in zip(jobs.items(), reports, strict=True)}


def stage_of(results, asset, use="alone"):
    output, report = results[asset, use]
    assert "error" not in report, report
    return Usd.Stage.Open(str(output))


@each(CURRENT)
def test_it_converts_alone_and_to_the_same_shape_in_a_urdf(results, asset):
    alone, in_urdf = (stage_of(results, asset, use) for use in ("alone", "urdf"))
    assert_no_faults([*stage_faults(StageRobot(alone)), *dependency_faults(results[asset, "alone"][0])])
    assert_no_faults(polygon_faults(read_stage(in_urdf), read_stage(alone).moved(IN_LINK)))


@each(WITH_REFERENCE)
def test_it_matches_its_reference(results, asset):
    stage, reference = stage_of(results, asset), reference_of(asset)
    name, whole = PARTIAL_REFERENCES.get(reference.stem, (None, None))
    assert_no_faults(polygon_faults(read_stage(stage, name), read_obj(reference)))
    if whole:
        assert_no_faults(polygon_faults(read_stage(stage), read_obj(reference.with_stem(whole))))


@each(TEXTURED)
@pytest.mark.parametrize("use", ["alone", "urdf"])
def test_each_texture_is_an_image_from_the_file_or_from_beside_it(results, asset, use):
    stage = stage_of(results, asset, use)
    shaders = prims_of(stage, UsdShade.Shader)
    (surface,) = (shader for shader in shaders if shader.GetShaderId() == "UsdPreviewSurface")
    fed = {one.GetBaseName(): one.GetConnectedSource() for one in surface.GetInputs() if one.HasConnectedSource()}
    assert {"diffuseColor", "emissiveColor", "opacity"} <= fed.keys()
    for name, (texture, *_) in fed.items():
        image = Path(texture.GetInput("file").Get().resolvedPath)
        Image.open(image).verify()
        # Each image is named for what it feeds.
        assert re.search("weight|transparency" if name == "opacity" else name.removesuffix("Color"), image.name)
        beside = [path for path in asset.path.parent.glob("textures/*") if image.name.startswith(path.stem)]
        sources = [asset.path] if b"\x89PNG" in asset.path.read_bytes() else beside
        assert any(image.read_bytes() in source.read_bytes() for source in sources)


@each(OLD)
def test_fbx_6_is_refused_with_a_remedy(results, asset):
    (diagnostic,) = results[asset, "alone"][1]["diagnostics"]
    assert diagnostic["code"] == "unsupported-format"
    assert "FBX 2011 or later" in diagnostic["hint"]


@pytest.mark.parametrize(
    ("damage", "fault"),
    [
        (lambda mesh: replace(mesh, points=mesh.points * 1.001), "a vertex of the stage"),
        (lambda mesh: replace(mesh, faces=mesh.faces[1:]), "lack triangles"),
        (lambda mesh: replace(mesh, faces=[*mesh.faces, mesh.faces[0]]), "part of no polygon"),
        (lambda mesh: replace(mesh, faces=[face[::-1] for face in mesh.faces]), "winding"),
        (lambda mesh: replace(mesh, normals=-mesh.normals), "normals"),
        (lambda mesh: replace(mesh, uvs=1 - mesh.uvs), "uvs"),
    ],
)
def test_the_comparison_can_fail(damage, fault):
    box = trimesh.creation.box()
    points = box.triangles.reshape(-1, 3)
    mesh = Polygons(points, box.face_normals.repeat(3, axis=0), points[:, :2], list(np.arange(36).reshape(-1, 3)))
    assert not list(polygon_faults(mesh, mesh))
    assert fault in "\n".join(polygon_faults(damage(mesh), mesh))
