"""Mesh files, as trimesh and pycollada read them: in the file's own axes, with node transforms and units applied."""

from functools import lru_cache

import collada
import numpy as np
import trimesh

from harness.shapes import Look, Surface, image_file_digest, pixel_digest, srgb_to_linear

GLTF = (".gltf", ".glb")


@lru_cache(maxsize=64)
def load_surfaces(path):
    surfaces = _collada_surfaces(path) if path.suffix.lower() == ".dae" else _trimesh_surfaces(path)
    return [surface for surface in surfaces if len(surface.triangles)]


def _collada_surfaces(path):
    document = collada.Collada(str(path))
    unit = document.assetInfo.unitmeter or 1.0
    for geometry in document.scene.objects("geometry"):
        mirrored = np.linalg.det(geometry.matrix[:3, :3]) < 0
        for primitive in geometry.primitives():
            if isinstance(primitive, collada.lineset.BoundLineSet) or len(primitive) == 0:
                continue
            faces = (
                primitive if isinstance(primitive, collada.triangleset.BoundTriangleSet) else primitive.triangleset()
            )
            uv = faces.texcoordset[0][faces.texcoord_indexset[0]].mean(axis=1) if faces.texcoordset else None
            triangles = faces.vertex_index[:, ::-1] if mirrored else faces.vertex_index
            yield Surface(faces.vertex.astype(float) * unit, triangles, _collada_look(primitive.material, path), uv)


def _collada_look(material, path):
    diffuse = material.effect.diffuse if material else None
    if isinstance(diffuse, collada.material.Map):
        return Look(texture=image_file_digest((path.parent / diffuse.sampler.surface.image.path).read_bytes()))
    return Look(srgb_to_linear(diffuse[:3])) if diffuse else None


def _trimesh_surfaces(path):
    scene = trimesh.load_scene(path, process=False)
    for node in scene.graph.nodes_geometry:
        frame, name = scene.graph[node]
        mesh = scene.geometry[name]
        if isinstance(mesh, trimesh.Trimesh):
            uv = getattr(mesh.visual, "uv", None)
            uv = None if uv is None else np.asarray(uv)[mesh.faces].mean(axis=1)
            look = _trimesh_look(getattr(mesh.visual, "material", None))
            yield Surface(np.asarray(mesh.vertices), np.asarray(mesh.faces), look, uv).moved(frame)


def _trimesh_look(material):
    if isinstance(material, trimesh.visual.material.PBRMaterial):
        if material.baseColorTexture is not None:
            return Look(texture=pixel_digest(material.baseColorTexture))
        factor = material.baseColorFactor
        return Look((1.0, 1.0, 1.0) if factor is None else tuple((factor[:3] / 255).tolist()))
    # trimesh makes up a material for an OBJ that has none. One from an MTL file keeps its statements.
    if material is None or not material.kwargs:
        return None
    if material.image is not None:
        return Look(texture=pixel_digest(material.image))
    return Look(srgb_to_linear(np.array(material.kwargs["kd"], float))) if "kd" in material.kwargs else None
