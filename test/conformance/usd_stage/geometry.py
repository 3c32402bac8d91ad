"""The shapes of a stage and how they look."""

from pathlib import Path

import numpy as np
from pxr import UsdGeom, UsdPhysics, UsdShade

from harness.shapes import Look, Primitive, Surface, image_file_digest, measure
from usd_stage.physics import all_prims, world_transform

Z_TO_AXIS = {"X": np.eye(4)[:, [1, 2, 0, 3]], "Y": np.eye(4)[:, [2, 0, 1, 3]], "Z": np.eye(4)}


def measure_shapes(robot):
    """Measures by frame name and role (visual or collision), in that frame."""
    names = {prim.GetPath(): name for name, prim in robot.frames.items()}
    shapes = {}
    for prim in all_prims(robot.stage.GetDefaultPrim()):
        if not prim.IsA(UsdGeom.Gprim):
            continue
        owner = next((names[path] for path in prim.GetPath().GetAncestorsRange() if path in names), None)
        frame = np.linalg.inv(robot.rest.get(owner, np.eye(4))) @ world_transform(prim)
        for role in roles(prim):
            shapes.setdefault((owner, role), []).extend(shape.moved(frame) for shape in gprim_shapes(prim))
    return {key: measure(found) for key, found in shapes.items()}


def roles(prim):
    imageable = UsdGeom.Imageable(prim)
    if imageable.ComputePurpose() in ("default", "render") and imageable.ComputeVisibility() != "invisible":
        yield "visual"
    if prim.HasAPI(UsdPhysics.CollisionAPI) and UsdPhysics.CollisionAPI(prim).GetCollisionEnabledAttr().Get():
        yield "collision"


def gprim_shapes(prim):
    kind = prim.GetTypeName().lower()
    if kind == "mesh":
        return _surfaces(UsdGeom.Mesh(prim))
    look, _ = _look(prim)
    if kind == "cube":
        return [Primitive("box", np.full(3, prim.GetAttribute("size").Get() / 2), look=look)]
    radius = prim.GetAttribute("radius").Get()
    if kind == "sphere":
        return [Primitive(kind, np.full(3, radius), look=look)]
    half = np.array([radius, radius, prim.GetAttribute("height").Get() / 2])
    return [Primitive(kind, half, Z_TO_AXIS[prim.GetAttribute("axis").Get()], look)]


def _surfaces(mesh):
    points = np.array(mesh.GetPointsAttr().Get(), float)
    counts = np.array(mesh.GetFaceVertexCountsAttr().Get())
    indices = np.array(mesh.GetFaceVertexIndicesAttr().Get())
    face_of, corners = _fans(counts)
    if mesh.GetOrientationAttr().Get() == "leftHanded":
        corners = corners[:, ::-1]

    owners = [mesh.GetPrim()]
    owner_of_face = np.zeros(len(counts), int)
    for subset in UsdShade.MaterialBindingAPI(mesh).GetMaterialBindSubsets():
        owner_of_face[np.array(subset.GetIndicesAttr().Get(), int)] = len(owners)
        owners.append(subset.GetPrim())
    for index, owner in enumerate(owners):
        own = corners[owner_of_face[face_of] == index]
        if len(own):
            look, uv_name = _look(owner)
            uv = None
            if uv_name:
                primvar = UsdGeom.PrimvarsAPI(mesh).GetPrimvar(uv_name)
                assert primvar, f"{owner.GetPath()} has a texture but no primvar {uv_name}"
                lookup = own if primvar.GetInterpolation() == "faceVarying" else indices[own]
                uv = np.array(primvar.ComputeFlattened(), float)[lookup].mean(axis=1)
            yield Surface(points, indices[own], look, uv)


def _fans(counts):
    """The face and the three corners of each triangle."""
    face_of = np.repeat(np.arange(len(counts)), counts - 2)
    first = (np.cumsum(counts) - counts)[face_of]
    second = np.arange(len(face_of)) + 2 * face_of + 1
    return face_of, np.stack([first, second, second + 1], axis=1)


def _source(shader, name):
    """The attribute that gives an input its value, or None."""
    attributes = shader.GetInput(name).GetValueProducingAttributes() if shader.GetInput(name) else []
    return attributes[0] if attributes else None


def _look(prim):
    """The look of the bound UsdPreviewSurface, and the primvar that its texture reads."""
    material, _ = UsdShade.MaterialBindingAPI(prim).ComputeBoundMaterial()
    if not material:
        return None, None
    surface = material.ComputeSurfaceSource()[0]
    assert surface, f"{material.GetPath()} has no surface"
    assert surface.GetShaderId() == "UsdPreviewSurface"
    diffuse, opacity = _source(surface, "diffuseColor"), _source(surface, "opacity")
    if diffuse and UsdShade.Output.IsOutput(diffuse):
        node = UsdShade.Shader(diffuse.GetPrim())
        if node.GetShaderId() != "UsdUVTexture":
            return None, None
        digest = image_file_digest(Path(_source(node, "file").Get().resolvedPath).read_bytes())
        while node.GetShaderId() != "UsdPrimvarReader_float2":
            node = UsdShade.Shader((_source(node, "st") or _source(node, "in")).GetPrim())
        return Look(texture=digest), _source(node, "varname").Get()
    return Look(tuple(diffuse.Get()) if diffuse else (0.18,) * 3, opacity=opacity.Get() if opacity else 1.0), None
