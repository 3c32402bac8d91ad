"""The MJCF that simkiln writes, in MuJoCo, against Pinocchio, OpenUSD and the source's own model."""

import re
import xml.etree.ElementTree as ET
from functools import lru_cache

import mujoco
import numpy as np
import pytest

from harness.assets import corpus, fixture, fixtures
from harness.compare import INERTIA_TOLERANCE, POSE_TOLERANCE, assert_no_faults, mass_matrix_error, measure_faults
from harness.product import convert_many
from harness.spatial import total_inertia
from mjcf_output.geoms import measure_geoms
from mjcf_output.posed import Posed, body_inertia
from mjcf_output.stage import stage_faults
from mjcf_output.twins import Twins
from reference.mjcf import remove_flexes
from reference.urdf import read_urdf
from reference.urdf_pinocchio import PinocchioRobot
from reference.usd import StageReference
from reference.xacro_document import read_document

URDFS = fixtures("*.urdf") + corpus("urdf") + fixtures("*.urdf.xacro") + corpus("xacro")
STAGES = fixtures("usd-input/*.usda") + corpus("usd")
RESTING = [fixture("mjcf-output/resting.xml")]
MJCFS = fixtures("mjcf/*.xml") + RESTING + corpus("mjcf")
BINARIES = [fixture("arm/urdf/arm.urdf"), fixture("mjcf/actuators.xml"), *RESTING]
TRAJECTORY_TOLERANCE = 1e-3
SAMPLES = 3
ROUTES = [("xml",), ("usdc", "xml")]


def cases(assets, group):
    """One worker takes a group, which is converted in one process."""
    return [pytest.param(asset, id=asset.id, marks=pytest.mark.xdist_group(f"mjcf-output-{group}")) for asset in assets]


class Outputs:
    """Each route is the extensions that an asset is converted to in turn. All the outputs share one folder."""

    def __init__(self, folder, assets, *routes):
        self.folder, jobs = folder, []
        for asset in assets:
            for route in routes:
                steps = [self.path(asset, route[: count + 1]) for count in range(len(route))]
                sources = [asset.path, *steps[:-1]]
                jobs += [(*ends, {"importPhysicsScene": True}) for ends in zip(sources, steps, strict=True)]
        self.reports = convert_many(jobs)

    def path(self, asset, route):
        return self.folder / ".".join([asset.id.replace("/", "-"), *route])

    def model(self, asset, route=("xml",)):
        path = self.path(asset, route)
        assert "error" not in self.reports[path], self.reports[path]["error"]
        return compiled(path)

    def warnings(self, asset, route=("xml",)):
        return [
            found for found in self.reports[self.path(asset, route)]["diagnostics"] if found["severity"] == "warning"
        ]


@lru_cache(maxsize=3)
def compiled(path):
    if path.suffix == ".mjb":
        return mujoco.MjModel.from_binary_path(str(path))
    spec = mujoco.MjSpec.from_file(str(path))
    remove_flexes(spec)
    return spec.compile()


@pytest.fixture(scope="module")
def from_urdf(tmp_path_factory):
    return Outputs(tmp_path_factory.mktemp("from-urdf"), URDFS, ("xml",))


@pytest.fixture(scope="module")
def from_mjcf(tmp_path_factory):
    return Outputs(tmp_path_factory.mktemp("from-mjcf"), MJCFS, *ROUTES)


@pytest.fixture(scope="module")
def from_usd(tmp_path_factory):
    return Outputs(tmp_path_factory.mktemp("from-usd"), STAGES, ("xml",))


@pytest.fixture(scope="module")
def binaries(tmp_path_factory):
    return Outputs(tmp_path_factory.mktemp("binaries"), BINARIES, ("xml",), ("mjb",))


def links_moved_by(robot, joint):
    links = set(robot.part_of(joint.child).links)
    below = [other for other in robot.joints.values() if other.parent in links and other.kind != "free"]
    return links.union(*(links_moved_by(robot, other) for other in below))


def repaired_links(outputs, asset):
    """Those whose impossible inertia no neighbour could make up for."""
    messages = " ".join(found["message"] for found in outputs.warnings(asset))
    return re.findall(r'MuJoCo refuses the inertia of link "(.*?)"', messages)


def declared_inertia(asset, link):
    alone = ET.Element("robot")
    alone.extend(found for found in read_document(asset.path).findall("link") if found.get("name") == link)
    return PinocchioRobot(alone).rest_inertia(1)


@pytest.mark.parametrize("asset", cases(URDFS, "urdf"))
def test_a_urdf_has_pinocchios_poses_and_mass_matrix_and_its_own_shapes(from_urdf, asset):
    """But for the masses that the source leaves to its shapes, and the repairs that the next test looks at."""
    robot, model = read_urdf(asset.path), from_urdf.model(asset)
    names = {model.body(index).name for index in range(1, model.nbody)}
    undeclared = names.intersection(link for part in robot.parts if part.needs_mass_from_shapes for link in part.links)
    inertias = {link: total_inertia([]) for link in undeclared}
    inertias |= {link: declared_inertia(asset, link) for link in repaired_links(from_urdf, asset)}
    # An empty root may be a place in the world.
    missing = robot.link_masses.keys() - names
    assert all(robot.link_masses[name] == 0 and name in robot.parts[0].links for name in missing)
    first = 6 if robot.is_anchored or missing else 0
    assert model.nv == 6 - first + sum(joint.freedoms for joint in robot.joints.values())
    for sample in robot.samples[:SAMPLES] if model.nv else []:
        posed = Posed(model, {name: pose for name, pose in sample.poses.items() if name in names}, sample.positions)
        assert posed.pose_error < POSE_TOLERANCE
        freedoms = [(names, np.eye(6)[:, first:])] + [
            (links_moved_by(robot, joint), posed.joint_twist(name) if joint.is_scalar else sample.twists[name])
            for name, joint in robot.joints.items()
        ]
        found = posed.mass_matrix(freedoms, inertias)
        assert mass_matrix_error(found, sample.mass_matrix[first:, first:]) < INERTIA_TOLERANCE
    assert_no_faults(measure_faults(robot, measure_geoms(model)))

    for link in repaired_links(from_urdf, asset):
        declared = declared_inertia(asset, link).tensor
        least, middle, most = np.linalg.eigvalsh(declared)
        distance = np.linalg.norm(body_inertia(model, link).tensor - declared)
        assert distance == pytest.approx((most - middle - least) / np.sqrt(3)), f"{link} is not the nearest possible"


@pytest.mark.parametrize("asset", cases(URDFS, "urdf"))
def test_no_repair_of_an_inertia_changes_the_mass_matrix(from_urdf, asset, request):
    if asset.id.startswith("urdf/allegro_hand/"):
        reason = "MuJoCo refuses most of its inertias, and their neighbours have too little to make up for them"
        request.applymarker(pytest.mark.xfail(reason=reason, strict=True))
    assert repaired_links(from_urdf, asset) == []


@pytest.mark.parametrize("asset", cases(STAGES, "usd"))
def test_a_stage_has_openusds_joints_and_mass_matrix(from_usd, asset):
    assert_no_faults(stage_faults(StageReference(asset.path), from_usd.model(asset)))


@lru_cache(maxsize=1)
def original(path):
    """Without its flexes, and with the length ranges that MuJoCo arrives at even if they have not settled."""
    spec = mujoco.MjSpec.from_file(str(path))
    spec.compiler.LRopt.tolrange = np.inf
    remove_flexes(spec)
    return spec.compile()


@pytest.mark.parametrize("route", ROUTES, ids="-".join)
@pytest.mark.parametrize("asset", cases(MJCFS, "mjcf"))
def test_an_mjcf_comes_back_as_the_same_model(from_mjcf, asset, route):
    twins = Twins(original(asset.path), from_mjcf.model(asset, route))
    assert twins.mass_matrix_error() < INERTIA_TOLERANCE
    assert twins.trajectory_error() < TRAJECTORY_TOLERANCE
    assert twins.keyframe_error() < 1e-6
    assert_no_faults(twins.contact_faults())


@pytest.mark.parametrize("route", ROUTES, ids="-".join)
@pytest.mark.parametrize("asset", cases(RESTING, "mjcf"))
def test_things_come_to_rest_where_they_do_in_the_source(from_mjcf, asset, route):
    twins = Twins(original(asset.path), from_mjcf.model(asset, route))
    source, written = twins.settled(seconds=2)
    assert np.abs(source.qvel).max() < 0.01
    assert written.ncon == source.ncon > 0
    assert twins.distance(source, written) < TRAJECTORY_TOLERANCE


@pytest.mark.parametrize(
    "asset", cases([fixture(f"mjcf/{name}.xml") for name in ("actuators", "orientations", "walker")], "mjcf")
)
def test_sensors_cameras_and_lights_are_the_sources(from_mjcf, asset):
    model = original(asset.path)
    source, written = Twins(model, from_mjcf.model(asset)).settled(seconds=0.1)
    warnings = " ".join(found["message"] for found in from_mjcf.warnings(asset))
    for index in range(model.nsensor):
        found, wanted = written.sensor(index).data, source.sensor(index).data
        if f'sensor "{model.sensor(index).name}" reads along' in warnings:
            found, wanted = np.linalg.norm(found), np.linalg.norm(wanted)
        np.testing.assert_allclose(found, wanted, atol=1e-6)
    for field in ("site_xpos", "site_xmat", "cam_xpos", "cam_xmat", "light_xpos", "light_xdir"):
        np.testing.assert_allclose(getattr(written, field), getattr(source, field), atol=1e-6, err_msg=field)


@pytest.mark.parametrize("asset", cases(BINARIES, "usd"))
def test_an_mjb_file_is_the_model_of_the_xml(binaries, asset):
    found, wanted = binaries.model(asset, ("mjb",)), binaries.model(asset)
    arrays = [name for name in dir(wanted) if isinstance(getattr(wanted, name), np.ndarray)]
    # The paths of the files depend on where they were loaded from, and so does the size of the whole.
    arrays = [name for name in arrays if name != "_sizes" and not name.endswith("pathadr")]
    # Each build of MuJoCo lists the polygons of a hull in an order of its own.
    arrays = [name for name in arrays if name == "mesh_polynum" or not name.startswith("mesh_poly")]
    assert len(arrays) > 300
    assert (found.names, found.opt) == (wanted.names, wanted.opt)
    for name in arrays:
        np.testing.assert_allclose(getattr(found, name), getattr(wanted, name), rtol=1e-6, atol=1e-7, err_msg=name)
