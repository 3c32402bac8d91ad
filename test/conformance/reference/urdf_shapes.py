"""The shapes of a URDF's links, as RViz shows them."""

import xml.etree.ElementTree as ET
from dataclasses import replace

import numpy as np
from scipy.spatial.transform import Rotation

from harness.shapes import Look, Primitive, image_file_digest, srgb_to_linear
from harness.spatial import pose, pose_from_xyzw
from reference.meshes import GLTF, load_surfaces

Y_UP_TO_Z_UP = pose(rotation=Rotation.from_euler("x", 90, degrees=True))


def numbers(element, attribute, default=""):
    return np.array((default if element is None else element.get(attribute, default)).split(), float)


def origin_of(element):
    origin = element.find("origin")
    xyz = numbers(origin, "xyz", "0 0 0")
    if len(quaternion := numbers(origin, "quat_xyzw")):
        return pose_from_xyzw(xyz, quaternion)
    return pose(xyz, Rotation.from_euler("xyz", numbers(origin, "rpy", "0 0 0")))


def find_file(uri, urdf):
    scheme, _, rest = uri.rpartition("://")
    if scheme not in ("package", "model"):
        return urdf.parent / rest
    package, _, relative = rest.partition("/")
    for folder in urdf.parents:
        manifest = folder / "package.xml"
        if manifest.is_file() and ET.parse(manifest).findtext("name", "").strip() == package:
            return folder / relative
        if (folder / package / relative).is_file():
            return folder / package / relative
    raise FileNotFoundError(uri)


def link_shapes(robot, link, role, urdf):
    """A link's visual or collision shapes, in its own frame."""
    shapes = []
    for element in link.findall(role):
        fallback = _look(robot, element.find("material"), urdf)
        for shape in _geometry(element.find("geometry")[0], urdf):
            look = (shape.look or fallback) if role == "visual" else None
            shapes.append(replace(shape, look=look).moved(origin_of(element)))
    return shapes


def _geometry(element, urdf):
    if element.tag == "mesh":
        path = find_file(element.get("filename"), urdf)
        frame = np.diag([*numbers(element, "scale", "1 1 1"), 1])
        if path.suffix.lower() in GLTF:
            frame = frame @ Y_UP_TO_Z_UP
        return [surface.moved(frame) for surface in load_surfaces(path)]
    if element.tag == "box":
        return [Primitive("box", numbers(element, "size") / 2)]
    radius = float(element.get("radius"))
    half_length = radius if element.tag == "sphere" else float(element.get("length")) / 2
    return [Primitive(element.tag, np.array([radius, radius, half_length]))]


def _look(robot, material, urdf):
    if material is None:
        return None
    if len(material) == 0:
        candidates = [*robot.findall("material"), *robot.findall("link/visual/material")]
        material = next((m for m in candidates if len(m) and m.get("name") == material.get("name")), material)
    texture = material.find("texture")
    if texture is not None and texture.get("filename"):
        return Look(texture=image_file_digest(find_file(texture.get("filename"), urdf).read_bytes()))
    rgba = numbers(material.find("color"), "rgba")
    return Look(srgb_to_linear(rgba[:3]), opacity=float(rgba[3])) if len(rgba) else None
