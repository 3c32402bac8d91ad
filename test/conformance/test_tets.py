"""The tetrahedra that fill a mesh, measured from the .msh file, and a beam of them solved with warp.fem."""

import runpy

import numpy as np
import pytest
import trimesh
from scipy.sparse import coo_matrix
from scipy.sparse.csgraph import connected_components
from scipy.spatial import KDTree

from harness.assets import FIXTURES, ROOT, corpus

EXAMPLE = runpy.run_path(str(ROOT / "examples" / "beam_in_warp_fem.py"))
MESHES = {
    **{name: FIXTURES / "meshes" / name for name in ("mug.obj", "bracket_mm.stl", "hollow_box.obj")},
    **{asset.id: asset.path for asset in corpus("mesh") if asset.id.startswith(("mesh/concave_", "mesh/mug"))},
    **{asset.id: asset.path.with_suffix(".obj") for asset in corpus("mjcf") if asset.id == "mjcf/mug"},
}
FACES = np.array([[1, 2, 3], [0, 3, 2], [0, 1, 3], [0, 2, 1]])


def filled(convert, path, *flags):
    conversion = convert(path, "--deformable", "volume", "--unit", "m", "--up-axis", "z", *flags, suffix=".msh")
    return EXAMPLE["read_msh"](conversion.output)


def source(path):
    parts = trimesh.load_scene(path, process=False, skip_materials=True).geometry.values()
    mesh = trimesh.util.concatenate([trimesh.Trimesh(part.vertices, part.faces) for part in parts])
    mesh.merge_vertices()
    return mesh


def capped_volume(mesh):
    """With a fan over each hole."""
    known = set(map(tuple, mesh.edges))
    rim = np.array([edge for edge in mesh.edges if (edge[1], edge[0]) not in known], int).reshape(-1, 2)
    _, hole = connected_components(coo_matrix((np.ones(len(rim)), rim.T), shape=(len(mesh.vertices),) * 2))
    points, holes = mesh.vertices, hole[rim[:, 0]]
    fans = [[points[b], points[a], points[rim[holes == hole[a], 0]].mean(axis=0)] for a, b in rim]
    return np.linalg.det(np.concatenate([mesh.triangles, np.reshape(fans, (-1, 3, 3))])).sum() / 6


def volumes(nodes, tets):
    return np.linalg.det(nodes[tets[:, 1:]] - nodes[tets[:, :1]]) / 6


def dihedral_angles(nodes, tets):
    """Between the two other corners, as seen along each edge."""
    angles = []
    for edge in [(0, 1, 2, 3), (0, 2, 1, 3), (0, 3, 1, 2), (1, 2, 0, 3), (1, 3, 0, 2), (2, 3, 0, 1)]:
        a, b, c, d = nodes[tets[:, edge].T]
        u, v = np.cross(b - a, c - a), np.cross(b - a, d - a)
        angles.append(np.arctan2(np.linalg.norm(np.cross(u, v), axis=1), (u * v).sum(axis=1)))
    return np.degrees(angles)


def test_the_measures_know_a_regular_tetrahedron_a_sliver_and_an_inverted_one():
    regular, order = np.array([[1, 1, 1], [1, -1, -1], [-1, -1, 1], [-1, 1, -1]], float), np.array([[0, 1, 2, 3]])
    assert dihedral_angles(regular, order) == pytest.approx(np.degrees(np.arccos(1 / 3)))
    assert dihedral_angles(regular * [1, 1, 0.02], order).min() < 8
    assert volumes(regular, order) == pytest.approx(8 / 3)
    assert volumes(regular, order[:, [1, 0, 2, 3]]) == pytest.approx(-8 / 3)


@pytest.mark.parametrize("name", MESHES)
def test_a_mesh_is_filled_with_good_tetrahedra_at_a_resolution_of_our_choice(convert, name):
    nodes, tets = filled(convert, MESHES[name])
    mesh = source(MESHES[name])
    assert volumes(nodes, tets).min() > 0
    angles = dihedral_angles(nodes, tets)
    assert angles.min() > 8
    assert angles.max() < 172
    assert volumes(nodes, tets).sum() == pytest.approx(capped_volume(mesh), rel=0.03)
    assert len(tets) < 10_000
    assert len(np.unique(tets)) == len(nodes)

    # No two tetrahedra lie on the same side of a face.
    faces = tets[:, FACES].reshape(-1, 3)
    turned = np.take_along_axis(faces, (faces.argmin(axis=1)[:, None] + np.arange(3)) % 3, axis=1)
    assert len(np.unique(turned, axis=0)) == len(faces)

    # The faces that have only one follow the source, so there is no crack or void, and no part is missing.
    _, first, uses = np.unique(np.sort(faces), axis=0, return_index=True, return_counts=True)
    skin = trimesh.Trimesh(nodes, faces[first[uses == 1]], process=False)
    assert skin.area == pytest.approx(mesh.area, rel=0.06)
    for dense, sparse in [(skin, mesh), (mesh, skin)]:
        tree = KDTree(trimesh.sample.sample_surface(dense, 60_000, seed=1)[0])
        distances, _ = tree.query(trimesh.sample.sample_surface(sparse, 2000, seed=2)[0])
        assert np.quantile(distances, 0.99) < 0.012 * mesh.scale


def test_a_beam_sags_under_its_own_weight_as_beam_theory_says(convert):
    """With quadratic elements, at the resolution that simkiln chooses."""
    length, side = 1, 0.1
    load, second_moment = EXAMPLE["DENSITY"] * EXAMPLE["GRAVITY"] * side**2, side**4 / 12
    theory = load * length**4 / (8 * EXAMPLE["YOUNG"] * second_moment)
    assert EXAMPLE["tip_sag"](*filled(convert, FIXTURES / "meshes" / "beam.obj")) == pytest.approx(theory, rel=0.1)
