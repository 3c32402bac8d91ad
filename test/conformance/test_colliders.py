"""Baked colliders, judged on the written stage by SciPy, trimesh, closed forms and PhysX."""

import json
import math
from functools import cache

import numpy as np
import pytest
import trimesh
from pxr import Usd, UsdGeom, UsdPhysics
from scipy.optimize import nnls
from scipy.spatial import ConvexHull
from scipy.spatial.transform import Rotation

from harness.compare import assert_no_faults
from usd_stage.physics import StageRobot, all_prims, world_transform
from usd_stage.validity import stage_faults

BAKED = ["convexHull", "convexDecomposition", "meshSimplification", "boundingCube", "boundingSphere", "boundingCapsule"]
TOKENS = [*BAKED[:-1], "none", "sdf"]
TURN = Rotation.from_euler("xyz", [0.4, -0.7, 1.1])
ORIGIN, RPY = [0.1, 0.2, 0.3], [0.3, 0.2, -0.9]
ROUNDING = 1e-6


def turned(mesh):
    return trimesh.Trimesh(TURN.apply(np.array(mesh.vertices)) + np.array([0.3, -0.2, 0.5]), mesh.faces, process=False)


def loose(vertices, faces):
    return trimesh.Trimesh(vertices, faces, process=False)


SQUARE = loose([[0, 0, 0], [0.4, 0, 0], [0.4, 0.3, 0], [0, 0.3, 0]], [[0, 1, 2], [0, 2, 3]])
# The mesh, and its scale.
SOLIDS = {
    "box": (turned(trimesh.creation.box([0.1, 0.2, 0.3]).subdivide().subdivide()), [1, 1, 1]),
    "ball": (turned(trimesh.creation.icosphere(4, 100)), [0.001] * 3),
    "capsule": (turned(trimesh.creation.capsule(0.4, 0.1, count=[32, 32])), [1, 1, 1]),
    "stretched": (trimesh.creation.box([1, 1, 1]).apply_translation([1, 2, 3]), [-0.1, 0.2, 0.3]),
    "ring": (turned(trimesh.creation.torus(0.2, 0.05, 24, 12)), [1, -1.5, 1]),
}
FLAT = {
    "sheet": (SQUARE, [1, 1, 1]),
    "tilted": (turned(SQUARE), [1, 1, 1]),
    "millimetres": (loose(SQUARE.vertices * 1000, SQUARE.faces), [0.001] * 3),
    "needle": (loose([[0, 0, 0], [0.5, 0, 0], [0.25, 1e-9, 0]], [[0, 1, 2]]), [1, 1, 1]),
    "speck": (loose(np.eye(3) * 1e-7, [[0, 1, 2]]), [1, 1, 1]),
}


def words(values):
    return " ".join(map(str, values))


def write_robot(folder, meshes, link):
    """The meshes are the colliders of one link. Those of "world" are static."""
    collisions = []
    for name, (mesh, scale) in meshes.items():
        lines = [f"v {words(vertex)}" for vertex in mesh.vertices] + [f"f {words(face + 1)}" for face in mesh.faces]
        (folder / f"{name}.obj").write_text("\n".join(lines))
        collisions.append(
            f'<collision name="{name}"><origin xyz="{words(ORIGIN)}" rpy="{words(RPY)}"/>'
            f'<geometry><mesh filename="{name}.obj" scale="{words(scale)}"/></geometry></collision>'
        )
    inertial = '<inertial><mass value="1"/><inertia ixx="1" iyy="1" izz="1" ixy="0" ixz="0" iyz="0"/></inertial>'
    content = {"world": "", "body": "", link: "".join(collisions)}
    (folder / "parts.urdf").write_text(
        f'<robot name="parts"><link name="world">{content["world"]}</link>'
        f'<link name="body">{inertial}{content["body"]}</link>'
        '<joint name="mount" type="fixed"><parent link="world"/><child link="body"/></joint></robot>'
    )
    return folder / "parts.urdf"


@pytest.fixture(scope="module")
def cook(convert, tmp_path_factory):
    @cache
    def run(name, *, bake=True, is_flat=False, **props):
        link = "world" if name in ("none", "meshSimplification") else "body"
        source = write_robot(tmp_path_factory.mktemp("parts"), FLAT if is_flat else SOLIDS, link)
        cfg = json.dumps({"meshApproximationName": name, **props})
        flags = ("--set", f"meshCollisionProps={cfg}", "--set", f"bakeColliders={json.dumps(bake)}")
        return Usd.Stage.Open(str(convert(source, *flags).output))

    return run


def source_of(part):
    mesh, scale = {**SOLIDS, **FLAT}[part]
    return loose(Rotation.from_euler("xyz", RPY).apply(np.array(mesh.vertices) * scale) + ORIGIN, mesh.faces)


def colliders(stage, part):
    prims = [prim for prim in all_prims(stage.GetDefaultPrim()) if prim.GetName().split("_")[0] == part]
    return [prim for prim in prims if prim.HasAPI(UsdPhysics.CollisionAPI)]


def surface(prim):
    mesh = UsdGeom.Mesh(prim)
    points = trimesh.transform_points(np.array(mesh.GetPointsAttr().Get(), float), world_transform(prim))
    return loose(points, np.reshape(mesh.GetFaceVertexIndicesAttr().Get(), (-1, 3)))


def checked_hull(prim, limit):
    mesh = surface(prim)
    hull = ConvexHull(mesh.vertices)
    assert prim.GetAttribute("physics:approximation").Get() == "convexHull"
    assert len(mesh.vertices) <= limit
    assert mesh.is_watertight
    assert mesh.volume == pytest.approx(hull.volume, rel=1e-4)
    return hull


def beyond(hull, points):
    return (points @ hull.equations[:, :3].T + hull.equations[:, 3]).max(axis=1)


def fitted(stage, part):
    """The volume of a part's one primitive, having checked that it holds every vertex."""
    (prim,) = colliders(stage, part)
    frame = world_transform(prim)
    local = trimesh.transform_points(source_of(part).vertices, np.linalg.inv(frame))
    if prim.IsA(UsdGeom.Cube):
        size = prim.GetAttribute("size").Get()
        assert ((np.abs(local) - size / 2) * np.linalg.norm(frame[:3, :3], axis=0)).max() < ROUNDING
        return size**3 * np.linalg.det(frame)
    radius = prim.GetAttribute("radius").Get()
    height = prim.GetAttribute("height").Get() if prim.IsA(UsdGeom.Capsule) else 0
    local[:, 2] -= np.clip(local[:, 2], -height / 2, height / 2)
    assert np.linalg.norm(local, axis=1).max() < radius + ROUNDING
    return math.pi * radius**2 * (height + 4 / 3 * radius)


@pytest.mark.parametrize(("limit", "share"), [(16, 0.55), (64, 0.88), (255, 0.97)])
def test_hulls_are_convex_within_their_limit_and_near_the_true_hull(cook, limit, share):
    stage = cook("convexHull", hullVertexLimit=limit)
    for part in SOLIDS:
        (prim,) = colliders(stage, part)
        hull, true = checked_hull(prim, limit), ConvexHull(source_of(part).vertices)
        assert beyond(true, hull.points).max() < ROUNDING
        assert hull.volume / true.volume > (1 - 1e-5 if part in ("box", "stretched") else share), part
        if len(hull.points) > 64:
            for name in ("physxConvexHullCollision:hullVertexLimit", "newton:maxHullVertices"):
                assert prim.GetAttribute(name).Get() >= len(hull.points)


def test_a_decomposition_follows_the_ring_and_leaves_its_hole_open(cook):
    prims = colliders(cook("convexDecomposition", maxConvexHulls=12, hullVertexLimit=40), "ring")
    hulls, ring = [checked_hull(prim, 40) for prim in prims], source_of("ring")
    assert 3 < len(hulls) <= 12
    assert np.min([beyond(hull, ring.vertices) for hull in hulls], axis=0).max() < 0.015
    assert min(beyond(hull, ring.vertices.mean(axis=0, keepdims=True))[0] for hull in hulls) > 0.05


def test_a_simplified_mesh_stays_near_its_source(cook):
    stage = cook("meshSimplification")
    box, ball = (surface(*colliders(stage, part)) for part in ("box", "ball"))
    assert len(box.faces) == 12
    assert box.volume == pytest.approx(0.006, rel=1e-5)
    assert ball.is_watertight
    assert len(ball.faces) < len(source_of("ball").faces) / 2
    assert beyond(ConvexHull(ball.vertices), source_of("ball").vertices).max() < 0.01 * 0.2


def test_boxes_are_exact_for_boxes_and_no_larger_than_those_of_trimesh(cook):
    volumes = {part: fitted(cook("boundingCube"), part) for part in SOLIDS}
    assert [volumes["box"], volumes["stretched"]] == pytest.approx([0.006, 0.006], rel=1e-5)
    for part, volume in volumes.items():
        assert volume < 1.02 * np.prod(trimesh.bounds.oriented_bounds(source_of(part).vertices)[1]), part


def test_spheres_are_the_smallest(cook):
    """A sphere is the smallest exactly if its centre lies among the vertices that touch it."""
    stage = cook("boundingSphere")
    for part in SOLIDS:
        radius = (fitted(stage, part) * 3 / (4 * math.pi)) ** (1 / 3)
        spokes = source_of(part).vertices - world_transform(*colliders(stage, part))[:3, 3]
        touching = spokes[np.linalg.norm(spokes, axis=1) > radius - ROUNDING]
        assert len(touching) > 1
        assert nnls(np.vstack([touching.T, np.ones(len(touching))]), [0, 0, 0, 1])[1] < ROUNDING, part


def test_capsules_are_near_the_smallest_and_need_no_option(cook):
    stage = cook("boundingCapsule", bake=False)
    volumes = {part: fitted(stage, part) for part in SOLIDS}
    assert volumes["capsule"] == pytest.approx(math.pi * 0.01 * (0.4 + 0.4 / 3), rel=0.01)
    assert volumes["ball"] == pytest.approx(4 / 3 * math.pi * 0.001, rel=0.01)
    assert all(volume <= fitted(cook("boundingSphere"), part) * (1 + ROUNDING) for part, volume in volumes.items())


@pytest.mark.parametrize("name", BAKED)
def test_flat_and_degenerate_meshes_load_in_physx(cook, physx, name):
    stage = cook(name, is_flat=True)
    assert_no_faults(stage_faults(StageRobot(stage)))
    assert all(colliders(stage, part) for part in FLAT)
    if name.startswith("bounding"):
        assert all(fitted(stage, part) > 0 for part in FLAT)
    elif name != "meshSimplification":
        thick = cook(name, is_flat=True, minThickness=0.005)
        for part in ("sheet", "tilted", "millimetres"):
            volume = sum(checked_hull(prim, 64).volume for prim in colliders(thick, part))
            assert volume == pytest.approx(0.4 * 0.3 * 0.005, rel=0.01)
    assert physx.simulate(stage.GetRootLayer().realPath, steps=2).complaints == []


@pytest.mark.parametrize("limit", [64, 255])
def test_hulls_load_in_physx(cook, physx, limit):
    stage = cook("convexHull", hullVertexLimit=limit)
    assert_no_faults(stage_faults(StageRobot(stage)))
    assert physx.simulate(stage.GetRootLayer().realPath, steps=2).complaints == []


@pytest.mark.parametrize("token", TOKENS)
def test_every_token_can_be_authored(cook, token):
    stage = cook(token, bake=False)
    assert_no_faults(stage_faults(StageRobot(stage)))
    (prim,) = colliders(stage, "ring")
    assert UsdPhysics.MeshCollisionAPI(prim).GetApproximationAttr().Get() == token
    assert len(surface(prim).faces) == len(source_of("ring").faces)
