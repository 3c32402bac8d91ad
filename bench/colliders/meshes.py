"""Reading the meshes that are measured."""

import trimesh


def read_mesh(path):
    """The vertices and faces of an OBJ or STL file, with the seams of normals and texture coordinates welded."""
    parts = trimesh.load_scene(path, process=False, skip_materials=True).geometry.values()
    mesh = trimesh.util.concatenate([trimesh.Trimesh(part.vertices, part.faces) for part in parts])
    mesh.merge_vertices()
    return mesh.vertices, mesh.faces
