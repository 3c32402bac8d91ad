"""URDF, GLB, OBJ and STL outputs, from every kind of source, in urdfdom, Pinocchio, gltf-validator and trimesh."""

import xml.etree.ElementTree as ET

import numpy as np
import pinocchio as pin
import pytest
import trimesh

from exports import mjcf_source, urdf_source, usd_source
from exports.checks import motion_faults, reach_faults, shape_faults
from exports.product import Exporter
from harness.assets import corpus, fixture, fixtures
from harness.compare import assert_no_faults
from harness.shapes import Surface
from reference.urdf_shapes import Y_UP_TO_Z_UP

URDFS = fixtures("*.urdf") + fixtures("*.urdf.xacro") + corpus("urdf") + corpus("xacro")
MJCFS = fixtures("mjcf/*.xml") + corpus("mjcf")
USDS = corpus("usd")
# trimesh takes seconds over larger OBJ files. The GLB file of a larger asset has the same triangles, and is measured.
MOST_TRIANGLES = {".stl": 1_000_000, ".obj": 100_000}


@pytest.fixture(scope="module")
def export(tmp_path_factory):
    exporter = Exporter(tmp_path_factory.mktemp("exports"))
    with exporter.process:
        yield exporter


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
    pin.buildModelFromUrdf(str(urdf.output))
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
    yield from reach_faults("the GLB file", drawn, source.drawn())
    count = sum(len(surface.triangles) for surface in drawn)
    for suffix in (suffix for suffix, most in MOST_TRIANGLES.items() if 0 < count <= most):
        surfaces = surfaces_of(export(asset, suffix).output)
        yield from reach_faults(f"the {suffix} file", surfaces, source.drawn())
        if (found := sum(len(surface.triangles) for surface in surfaces)) != count:
            yield f"the {suffix} file has {found} triangles, and the GLB file {count}"


@pytest.mark.parametrize("asset", [asset.param() for asset in URDFS + MJCFS + USDS])
def test_every_output_is_valid_and_is_the_source(asset, export):
    assert_no_faults(export_faults(asset, export))
