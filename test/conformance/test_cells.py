"""Gmsh and VTK files against meshio, and the stable time step against SciPy's eigenvalues."""

import itertools
import json

import meshio
import numpy as np
import pytest
from scipy.linalg import eigvalsh
from scipy.spatial import Delaunay

from harness.assets import ROOT

YOUNG, POISSON, DENSITY, THICKNESS = 2e5, 0.4, 900, 0.002


def cloud(dimension):
    """An uneven mesh of a jittered grid, whose elements are turned either way."""
    grid = np.array(list(itertools.product(*[range(count) for count in (5, 4, 3)[:dimension]])), float)
    points = 0.1 * (grid + np.random.default_rng(1).uniform(-0.3, 0.3, grid.shape))
    cells = Delaunay(points).simplices
    if dimension == 2:
        points = np.c_[points, 0.05 * np.sin(9 * points[:, 0])]
    return points.astype(np.float32).astype(float), cells


def volumes(points, cells):
    return np.linalg.det(points[cells[:, 1:]] - points[cells[:, :1]]) / 6


WRITERS = {
    "2.2.msh": lambda path, mesh, binary: meshio.gmsh.write(path, mesh, "2.2", binary),
    "4.1.msh": lambda path, mesh, binary: meshio.gmsh.write(path, mesh, "4.1", binary),
    "4.2.vtk": lambda path, mesh, binary: meshio.vtk.write(path, mesh, fmt_version="4.2", binary=binary),
    "5.1.vtk": lambda path, mesh, binary: meshio.vtk.write(path, mesh, fmt_version="5.1", binary=binary),
}


@pytest.mark.parametrize("binary", [False, True])
@pytest.mark.parametrize("name", WRITERS)
@pytest.mark.parametrize("kind", ["tetra", "tetra10", "triangle"])
def test_meshio_reads_back_what_it_wrote(convert, tmp_path, kind, name, binary):
    points, cells = cloud(2 if kind == "triangle" else 3)
    written_points, written_cells = points, cells
    if kind == "tetra10":
        middles = points[cells[:, [[0, 1], [1, 2], [2, 0], [0, 3], [1, 3], [2, 3]]]].mean(axis=2)
        written_points = np.r_[points, middles.reshape(-1, 3)]
        written_cells = np.c_[cells, len(points) + np.arange(6 * len(cells)).reshape(-1, 6)]
    pinned = (written_points[:, 0] < 0.05).astype(float)
    fibres = np.eye(3)[np.arange(len(cells)) % 3]
    mesh = meshio.Mesh(written_points, [(kind, written_cells)], {"pinned": pinned}, {"muscle_direction": [fibres]})
    # Under NumPy 2, meshio would write Gmsh's data as "np.float64(1.0)".
    with np.printoptions(legacy="1.25"):
        WRITERS[name](tmp_path / name, mesh, binary)

    result = convert(tmp_path / name, suffix=".msh")
    back = meshio.read(result.output, "gmsh")
    [block] = back.cells
    np.testing.assert_array_equal(back.points.astype(np.float32), points)
    np.testing.assert_array_equal(np.sort(block.data), np.sort(cells))
    np.testing.assert_array_equal(back.point_data["pinned"], pinned[: len(points)])
    np.testing.assert_array_equal(back.cell_data["muscle_direction"][0], fibres)
    assert len(result.warnings("mesh-feature-dropped")) == (kind == "tetra10")
    if kind != "triangle":
        assert volumes(points, cells).min() < 0 < volumes(back.points, block.data).min()


@pytest.mark.parametrize("name", ["v22_ascii", "v22_binary", "v41_ascii", "v41_binary"])
def test_groups_are_those_that_meshio_finds(convert, name):
    source = ROOT / "fixtures" / "soft" / f"bar_{name}.msh"
    given, ours = (meshio.read(path, "gmsh") for path in (source, convert(source, suffix=".msh").output))
    corners = [mesh.points[mesh.cells_dict["tetra"]] for mesh in (given, ours)]
    np.testing.assert_allclose(*corners, atol=1e-7)
    np.testing.assert_array_equal(*(mesh.cell_data_dict["gmsh:physical"]["tetra"] for mesh in (given, ours)))


def highest_frequency(points, cells, pinned):
    """Assembles BᵀDB in each element's own axes, as the textbooks do."""
    dimension = cells.shape[1] - 1
    shear = YOUNG / (2 * (1 + POISSON))
    lame = 2 * shear * POISSON / (1 - (dimension - 1) * POISSON)
    pairs = [(axis, axis) for axis in range(dimension)] + list(itertools.combinations(range(dimension), 2))
    elasticity = np.diag([2 * shear if i == j else shear for i, j in pairs])
    elasticity[:dimension, :dimension] += lame
    stiffness, masses = np.zeros((points.size, points.size)), np.zeros(points.size)
    for cell in cells:
        axes, edges = np.linalg.qr((points[cell[1:]] - points[cell[0]]).T)
        volume = abs(np.linalg.det(edges)) * (1 / 6 if dimension == 3 else THICKNESS / 2)
        gradients = np.linalg.inv(edges)
        gradients = np.r_[[-gradients.sum(axis=0)], gradients]
        rows = [
            np.outer(gradients[:, j], axes[:, i]) + (i != j) * np.outer(gradients[:, i], axes[:, j]) for i, j in pairs
        ]
        strain = np.reshape(rows, (len(pairs), -1))
        dofs = (3 * cell[:, None] + np.arange(3)).ravel()
        stiffness[np.ix_(dofs, dofs)] += volume * strain.T @ elasticity @ strain
        masses[dofs] += DENSITY * volume / len(cell)
    free = ~np.repeat(pinned, 3)
    return np.sqrt(eigvalsh(stiffness[np.ix_(free, free)], np.diag(masses[free]))[-1])


@pytest.mark.parametrize(("kind", "damping"), [("tetra", 0), ("tetra", 1e-3), ("triangle", 0)])
def test_stable_step_is_where_explicit_euler_starts_to_grow(convert, tmp_path, kind, damping):
    points, cells = cloud(3 if kind == "tetra" else 2)
    meshio.write_points_cells(tmp_path / "cloud.vtk", points, [(kind, cells)])
    material = {"youngsModulus": YOUNG, "poissonsRatio": POISSON, "density": DENSITY, "damping": damping}
    material |= {"thickness": THICKNESS} if kind == "triangle" else {}
    flags = ["--set", f"deformableMaterial={json.dumps(material)}", "--pin", "-1,-1,-1,0.15,1,1"]
    output = convert(tmp_path / "cloud.vtk", *flags, suffix=".kiln").output
    [summary] = json.loads(convert.server.ask(["inspect", output, "--json"])["stdout"])["softBodies"]

    squared = highest_frequency(points, cells, points[:, 0] < 0.15) ** 2

    def growth(step):
        kick, drag = step * squared, 1 - step * damping * squared
        return np.abs(np.linalg.eigvals([[1 - step * kick, step * drag], [-kick, drag]])).max()

    assert growth(0.999 * summary["stableTimeStep"]) < 1 + 1e-9
    assert growth(1.001 * summary["stableTimeStep"]) > 1 + 1e-4
