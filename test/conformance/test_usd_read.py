"""USD as input: the asset that is read agrees with OpenUSD, and our own output reads back as its source."""

import functools
import json
import math
import os
import subprocess
from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_allclose
from pxr import Usd, UsdGeom, UsdShade
from scipy.spatial.transform import Rotation

from harness.assets import corpus, fixture, fixtures
from harness.spatial import pose, pose_from_xyzw
from reference.usd import DIRECTIONS, Solid, StageReference
from usd_stage.physics import AXES, source_name

pytestmark = pytest.mark.xdist_group("usd-read")

STAGES = fixtures("usd-input/*.usda") + corpus("usd")
each_stage = pytest.mark.parametrize("source", STAGES, ids=lambda source: source.id)
reference_of = functools.cache(lambda source: StageReference(source.path))


def run(script, request):
    command = [os.environ.get("NODE", "node"), Path(__file__).with_name(script)]
    result = subprocess.run(
        command, input=json.dumps(request), stdout=subprocess.PIPE, text=True, timeout=600, check=True
    )
    return json.loads(result.stdout)


@pytest.fixture(scope="module")
def read(tmp_path_factory):
    folder = tmp_path_factory.mktemp("usd-read")
    jobs = [[str(source.path), str(folder / f"{index}.usdc")] for index, source in enumerate(STAGES)]
    reports = run("usd-asset-dump.js", {"jobs": jobs, "directions": DIRECTIONS.tolist()})

    def asset_of(source):
        index = STAGES.index(source)
        assert "error" not in reports[index], reports[index]["error"]
        return reports[index] | {"output": jobs[index][1]}

    return asset_of


def matrix(frame):
    return pose_from_xyzw(frame["position"], frame["rotation"])


def paths_of(asset, reference):
    """By body name. Bodies keep the order of the stage."""
    bodies = [body for body in asset["bodies"] if not body.get("intermediate")]
    paths = dict(zip((body["name"] for body in bodies), reference.bodies, strict=True))
    for name, path in paths.items():
        assert source_name(reference.stage.GetPrimAtPath(path)) in name
    return paths | {None: None}


def motion(joint, values):
    if joint["type"] == "ball":
        return pose(rotation=Rotation.from_quat(values))
    twist = np.array(joint["axis"]) * values[0]
    return pose(twist) if joint["type"] == "prismatic" else pose(rotation=Rotation.from_rotvec(twist))


def body_poses(asset, positions):
    above = {joint["child"]: joint for joint in asset["joints"] if not joint.get("closesLoop")}
    assert len(above) == sum(not joint.get("closesLoop") for joint in asset["joints"])
    modelled = {body["name"]: matrix(body["pose"]) for body in asset["bodies"]}

    @functools.cache
    def pose_of(name):
        if (joint := above.get(name)) is None:
            return modelled.get(name, np.eye(4))
        moved = motion(joint, positions[joint["name"]]) if joint["name"] in positions else np.eye(4)
        return (
            pose_of(joint["parent"]) @ matrix(joint["parentFrame"]) @ moved @ np.linalg.inv(matrix(joint["childFrame"]))
        )

    return {name: pose_of(name) for name in modelled}


@each_stage
def test_converts(source, read):
    assert Usd.Stage.Open(read(source)["output"]).GetDefaultPrim()


@each_stage
def test_poses(source, read):
    asset, reference = read(source), reference_of(source)
    at_zero, at_start = body_poses(asset, {}), body_poses(asset, asset["start"])
    for body in asset["bodies"]:
        assert_allclose(matrix(body["pose"]), at_zero[body["name"]], atol=1e-5, err_msg=body["name"])
    for name, path in paths_of(asset, reference).items():
        if name is not None:
            assert_allclose(at_start[name], reference.body_pose(path), atol=2e-4, err_msg=name)
            assert_allclose(
                at_start[name][:3, 3], reference.world(reference.stage.GetPrimAtPath(path))[:3, 3], atol=2e-4
            )


@each_stage
def test_masses(source, read):
    asset, reference = read(source), reference_of(source)
    paths = paths_of(asset, reference)
    for body in (body for body in asset["bodies"] if body["name"] in paths):
        name, found = body["name"], body.get("inertial")
        expected = reference.inertia(paths[name])
        assert (found is None) == (expected is None), name
        if found:
            xx, yy, zz, xy, xz, yz = found["inertia"]
            assert found["mass"] == pytest.approx(expected.mass, rel=1e-5), name
            assert_allclose(found["centerOfMass"], expected.centre, atol=1e-6, err_msg=name)
            tensor = [[xx, xy, xz], [xy, yy, yz], [xz, yz, zz]]
            assert_allclose(tensor, expected.tensor, atol=1e-4 * expected.tensor.max(), err_msg=name)


def solid_of(shape):
    geometry, seat = shape["geometry"], matrix(shape["pose"])
    match kind := geometry["type"]:
        case "box" | "plane":
            return Solid(kind, np.array([*geometry["size"], 0][:3]) / 2, seat)
        case "sphere" | "ellipsoid":
            return Solid("sphere", np.array(geometry.get("radii") or [geometry["radius"]] * 3), seat)
    radius = geometry["radius"]
    return Solid(kind, np.array([radius, 0 if kind == "cone" else radius, geometry["length"] / 2]), seat)


@each_stage
def test_shapes(source, read):
    """Each shape, by how far it reaches in 26 directions."""
    asset, reference = read(source), reference_of(source)
    paths, found, expected = paths_of(asset, reference), {}, {}
    for shape in asset["shapes"]:
        reach = shape["geometry"].get("reach") or solid_of(shape).reach()
        for role in ["visual"] * shape["visible"] + ["collision"] * ("collider" in shape):
            found.setdefault((paths[shape["body"]], role), []).append(np.array(reach))
    for body, role, solid in reference.solids():
        expected.setdefault((body, role), []).append(solid)
    assert {key: len(items) for key, items in found.items()} == {key: len(items) for key, items in expected.items()}
    for key, solids in expected.items():
        for solid in solids:
            reach = solid.reach()
            nearest = found[key].pop(np.argmin([np.abs(each - reach).max() for each in found[key]]))
            # A round shape that had to become a mesh lies within 0.11% of its radius of the true surface.
            width = (reach + reach[::-1]).max()
            assert_allclose(
                nearest, reach, atol=1e-6 + width * (1e-5 if solid.kind in ("mesh", "box") else 1e-3), err_msg=str(key)
            )


def stated_axes(kind, desc, reference):
    """By the name of each free axis, its limits and drive in SI units."""
    if kind in ("revolute", "prismatic"):
        axes = {("rot" if kind == "revolute" else "trans") + desc.axis.name: (desc.limit, desc.drive)}
    elif kind == "d6":
        limits, drives = (
            {pair.first.name[0].lower() + pair.first.name[1:]: pair.second for pair in pairs}
            for pairs in (desc.jointLimits, desc.jointDrives)
        )
        axes = {axis: (limits.get(axis), drives.get(axis)) for axis in AXES}
    else:
        return {axis: {} for axis in {"fixed": (), "ball": AXES[3:], "distance": AXES}[kind]}
    stated = {}
    for axis, (limit, drive) in axes.items():
        if limit and limit.lower > limit.upper:
            continue
        unit = math.radians(1) if axis.startswith("rot") else reference.length
        effort = reference.mass * reference.length ** (2 if axis.startswith("rot") else 1)
        values = {"lower": limit.lower * unit, "upper": limit.upper * unit} if limit and limit.enabled else {}
        if drive and drive.enabled:
            gain = 1 / unit * (1 if drive.acceleration else effort)
            values |= {"stiffness": drive.stiffness * gain, "damping": drive.damping * gain}
            values |= {"targetPosition": drive.targetPosition * unit, "targetVelocity": drive.targetVelocity * unit}
            values |= {"effortLimit": drive.forceLimit * effort}
        stated[axis] = {key: value for key, value in values.items() if 0 < abs(value) < 1e25}
    return stated


def read_axes(joint, sign):
    """The same of a joint that was read. `sign` is -1 if its sides were swapped."""
    if joint["type"] in ("revolute", "prismatic"):
        index = int(np.argmax(np.abs(joint["axis"])))
        assert abs(joint["axis"][index]) == 1
        axes, sign = {AXES[index + 3 * (joint["type"] == "revolute")]: joint}, sign * joint["axis"][index]
    else:
        free = {"fixed": (), "ball": AXES[3:], "distance": AXES, "free": AXES}.get(joint["type"])
        axes = joint["axes"] if free is None else {axis: {} for axis in free}
    found = {}
    for axis, dof in axes.items():
        values = {key: dof.get(key, 0) + dof.get("reference", 0) * (key in dof) for key in ("lower", "upper")}
        drive = dof.get("drive", {})
        values |= {key: drive.get(key, 0) * sign for key in ("targetPosition", "targetVelocity")}
        values |= {key: drive.get(key, 0) for key in ("stiffness", "damping")}
        if sign < 0:
            values |= {"lower": -values["upper"], "upper": -values["lower"]}
        if drive:
            values["effortLimit"] = dof.get("effortLimit", 0)
        found[axis] = {key: value for key, value in values.items() if abs(value) > 1e-12}
    return found


@each_stage
def test_joints(source, read):
    asset, reference = read(source), reference_of(source)
    paths = paths_of(asset, reference)
    stated = [(kind, desc, [reference.joint_side(desc, side) for side in (0, 1)]) for kind, desc in reference.joints]
    stated = [entry for entry in stated if entry[2][0][0] != entry[2][1][0]]
    for joint, (kind, desc, sides) in zip(asset["joints"], stated, strict=True):
        name = joint["name"]
        # An intermediate body stands for the child of the joints that are stacked on it.
        ends = [(paths.get(joint[end], "intermediate"), matrix(joint[f"{end}Frame"])) for end in ("parent", "child")]
        is_swapped = ends[0][0] == sides[1][0] or ends[1][0] == sides[0][0]
        is_base = joint["type"] == "fixed" and joint["parent"] is None and not joint.get("closesLoop")
        for (body, frame), (stated_body, stated_frame) in zip(ends[:: -1 if is_swapped else 1], sides, strict=True):
            if body != "intermediate":
                assert body == stated_body, name
            if not is_base and (body != "intermediate" or stated_body == sides[1][0]):
                assert_allclose(frame, stated_frame, atol=1e-5, err_msg=name)
        expected, found = stated_axes(kind, desc, reference), read_axes(joint, -1 if is_swapped else 1)
        assert found.keys() == expected.keys(), name
        for axis, values in expected.items():
            assert found[axis] == pytest.approx(values, rel=1e-5), f"{name} {axis}"
        if desc.excludeFromArticulation or not desc.jointEnabled:
            assert joint["closesLoop"], name
        assert (joint.get("disabled", False), joint.get("collide", False)) == (
            not desc.jointEnabled,
            desc.collisionEnabled,
        )
        if kind == "ball":
            assert joint.get("upper") == (pytest.approx(math.radians(desc.limit.lower)) if desc.limit.enabled else None)
        if kind == "distance":
            assert joint.get("upper") == (
                pytest.approx(desc.limit.upper * reference.length) if desc.maxEnabled else None
            )


@each_stage
def test_gravity(source, read):
    scene, reference = read(source).get("scene"), reference_of(source)
    assert (scene is None) == (not reference.scenes)
    for desc in reference.scenes[:1]:
        gravity = np.array(desc.gravityDirection) * desc.gravityMagnitude * reference.length
        assert_allclose(scene["gravity"], reference.upright[:3, :3] @ gravity, atol=1e-5)


def test_material_bindings(read):
    source = fixture("usd-input/bindings.usda")
    expected = {}
    for prim in (prim for prim in reference_of(source).prims if prim.IsA(UsdGeom.Gprim)):
        material, _ = UsdShade.MaterialBindingAPI(prim).ComputeBoundMaterial("preview")
        expected[prim.GetName()] = material.GetPrim().GetName() if material else None
    assert len(set(expected.values())) == 4
    assert {shape["name"]: shape.get("material") for shape in read(source)["shapes"]} == expected


MODELS = fixtures("mjcf/*.xml") + fixtures("urdf/*.urdf") + corpus("mjcf")


@pytest.fixture(scope="module")
def round_trips(tmp_path_factory):
    folder = tmp_path_factory.mktemp("usd-round-trip")
    variations = [{}, {"hierarchy": "nested", "importPhysicsScene": True}, {"singleFile": True}]
    jobs = [[str(model.path), str(folder / f"{at}.usdc"), variations[at % 3]] for at, model in enumerate(MODELS)]
    return dict(zip(MODELS, run("usd-round-trip.js", jobs), strict=True))


@pytest.mark.parametrize("model", MODELS, ids=lambda model: model.id)
def test_our_output_reads_back_as_its_source(model, round_trips):
    assert round_trips[model] == {"differences": [], "warnings": []}
