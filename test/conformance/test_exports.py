"""URDF, GLB, OBJ and STL outputs, from every kind of source, in urdfdom, Pinocchio, gltf-validator and trimesh."""

import xml.etree.ElementTree as ET

import numpy as np
import pinocchio as pin
import pytest
import trimesh

from exports import mjcf_source, urdf_source, usd_source
from exports.checks import motion_faults, reach_faults, shape_faults
from exports.product import Exporter
from exports.source import extent_of
from harness.assets import corpus, fixture, fixtures
from harness.compare import assert_no_faults
from harness.node import NodeServer
from harness.shapes import Surface, measure
from reference.meshes import load_surfaces
from reference.urdf_shapes import Y_UP_TO_Z_UP

URDFS = fixtures("*.urdf") + fixtures("*.urdf.xacro") + corpus("urdf") + corpus("xacro")
MJCFS = fixtures("mjcf/*.xml") + corpus("mjcf")
USDS = corpus("usd")
# trimesh takes seconds over larger files. The GLB file of a larger asset has the same triangles, and is measured.
MOST_TRIANGLES = {".stl": 150_000, ".obj": 50_000}


@pytest.fixture(scope="session")
def export(tmp_path_factory):
    with NodeServer("export-server.js") as server:
        yield Exporter(tmp_path_factory.mktemp("exports"), server)


def read_source(asset, export):
    """None for a USD file that holds no robot."""
    if asset in URDFS:
        return urdf_source.read_source(asset.path)
    if asset in MJCFS:
        return mjcf_source.read_source(asset.path)
    warnings = [found["message"] for found in export(asset, ".urdf").warnings("not-representable")]
    if usd_source.is_robot(asset.path):
        return usd_source.read_source(asset.path, lambda name: any(f'loop joint "{name}"' in w for w in warnings))
    return None


def surfaces_of(path):
    """In the world, with Z up."""
    scene = trimesh.load_scene(path, process=False, skip_materials=True)
    turn = Y_UP_TO_Z_UP if path.suffix == ".glb" else np.eye(4)
    placed = [scene.graph[node] for node in scene.graph.nodes_geometry]
    meshes = [(frame, scene.geometry[name]) for frame, name in placed]
    return [Surface(np.asarray(mesh.vertices), np.asarray(mesh.faces)).moved(turn @ frame) for frame, mesh in meshes]


def export_faults(asset, export):
    urdf, glb = export(asset, ".urdf"), export(asset, ".glb")
    pin.buildModelFromUrdf(str(urdf.output))  # Raises if urdfdom refuses the file.
    for issue in glb.validation["issues"]["messages"]:
        if issue["severity"] < 2:
            yield f"GLB: {issue}"
    if not (source := read_source(asset, export)):
        return
    document = ET.parse(urdf.output).getroot()
    written = urdf_source.Urdf(document) if asset in URDFS else urdf_source.read_output(document)
    yield from motion_faults(source, written)
    yield from shape_faults(source, written, document, urdf.output)

    drawn = surfaces_of(glb.output)
    yield from reach_faults("the GLB file", extent_of(drawn), source.drawn())
    count = sum(len(surface.triangles) for surface in drawn)
    for suffix in (suffix for suffix, most in MOST_TRIANGLES.items() if 0 < count <= most):
        surfaces = surfaces_of(export(asset, suffix).output)
        yield from reach_faults(f"the {suffix} file", extent_of(surfaces), source.drawn())
        if (found := sum(len(surface.triangles) for surface in surfaces)) != count:
            yield f"the {suffix} file has {found} triangles, and the GLB file {count}"


@pytest.mark.parametrize("asset", [asset.param() for asset in URDFS + MJCFS + USDS])
def test_every_output_is_valid_and_is_the_source(asset, export):
    assert_no_faults(export_faults(asset, export))


def test_urdf_meshes_load_in_pinocchio(export):
    output = export(fixture("arm/urdf/arm.urdf"), ".urdf").output
    model, document = pin.buildModelFromUrdf(str(output)), ET.parse(output)
    for role, kind in (("visual", pin.VISUAL), ("collision", pin.COLLISION)):
        shapes = pin.buildGeomFromUrdf(model, str(output), kind, package_dirs=[str(output.parent)])
        assert shapes.ngeoms == len(document.findall(f"link/{role}")) > 0


@pytest.mark.parametrize("suffix", [".urdf", ".glb", ".obj"])
def test_textures_lie_as_in_the_source(suffix, export):
    arm = fixture("arm/urdf/arm.urdf")
    output = export(arm, suffix).output
    wanted = urdf_source.read_source(arm.path).shapes
    found = urdf_source.read_source(output).shapes if suffix == ".urdf" else {(None, "visual"): load_surfaces(output)}
    here, there = (
        measure([shape for (_, role), own in shapes.items() for shape in own if role == "visual"])
        for shapes in (found, wanted)
    )
    assert there.uv_moment
    for texture, moment in there.uv_moment.items():
        assert here.uv_moment[texture] == pytest.approx(moment, rel=1e-4)


@pytest.mark.parametrize(
    ("path", "attribute", "value", "fault"),
    [
        ("joint[@type='revolute']/axis", "xyz", "0 0.01 1", "the pose of"),
        ("joint[@type='revolute']/origin", "xyz", "0.3 0 0", "the pose of"),
        ("link/inertial/inertia", "ixx", "1", "the mass matrix"),
        ("link/collision/geometry/mesh", "scale", "1 1.1 1", "the bounds of"),
    ],
)
def test_a_planted_fault_is_found(path, attribute, value, fault, export):
    arm = fixture("arm/urdf/arm.urdf")
    source, output = urdf_source.read_source(arm.path), export(arm, ".urdf").output
    document = ET.parse(output).getroot()
    document.findall(path)[-1].set(attribute, value)
    written = urdf_source.Urdf(document)
    faults = [*motion_faults(source, written), *shape_faults(source, written, document, output)]
    assert any(found.startswith(fault) for found in faults)
