"""Solves for the sag of a beam under its own weight with warp.fem, and compares it with beam theory.

pip install warp-lang scipy
simkiln convert fixtures/meshes/beam.obj beam.msh --deformable volume
python beam_in_warp_fem.py beam.msh [DEGREE]

The beam lies along x, and is clamped at its lower end. Degree 1, the linear tetrahedron, is too stiff in bending
unless the mesh is fine.
"""

import sys
from pathlib import Path

import numpy as np
import warp as wp
import warp.fem as fem
from scipy.sparse import bsr_matrix
from scipy.sparse.linalg import spsolve

YOUNG, POISSON, DENSITY, GRAVITY = 1e9, 0.3, 1000.0, 9.81
MU = YOUNG / (2 * (1 + POISSON))
LAMBDA = 2 * MU * POISSON / (1 - 2 * POISSON)


def read_msh(path):
    """The nodes and tetrahedra of a file as simkiln writes it: Gmsh 2.2, with nodes numbered from 1."""
    text = Path(path).read_text()
    nodes, elements = (
        np.loadtxt(text.split(f"${name}\n")[1].split("$End")[0].splitlines()[1:]) for name in ("Nodes", "Elements")
    )
    return nodes[:, 1:], elements[:, -4:].astype(int) - 1


@fem.integrand
def stiffness(s: fem.Sample, u: fem.Field, v: fem.Field):
    strain = fem.D(u, s)
    stress = 2.0 * MU * strain + LAMBDA * wp.trace(strain) * wp.identity(n=3, dtype=float)
    return wp.ddot(fem.D(v, s), stress)


@fem.integrand
def weight(s: fem.Sample, v: fem.Field):
    return -DENSITY * GRAVITY * v(s)[2]


def tip_sag(nodes, tets, degree=2):
    geometry = fem.Tetmesh(wp.array(tets, dtype=int), wp.array(nodes, dtype=wp.vec3))
    space = fem.make_polynomial_space(geometry, degree=degree, dtype=wp.vec3)
    test, trial = fem.make_test(space), fem.make_trial(space)
    matrix = fem.integrate(stiffness, fields={"u": trial, "v": test})
    load = fem.integrate(weight, fields={"v": test}, output_dtype=wp.vec3)

    # On the CPU, factorising is far quicker than Warp's conjugate gradients.
    count = matrix.nnz_sync()
    blocks = matrix.values.numpy()[:count].astype(float), matrix.columns.numpy()[:count], matrix.offsets.numpy()
    x = space.node_positions().numpy()[:, 0]
    slack = 1e-5 * np.ptp(x)
    free = np.repeat(x > x.min() + slack, 3)
    displacement = np.zeros(len(free))
    displacement[free] = spsolve(bsr_matrix(blocks).tocsc()[free][:, free], load.numpy().ravel()[free])
    return -displacement[2::3][x > x.max() - slack].mean()


if __name__ == "__main__":
    nodes, tets = read_msh(sys.argv[1])
    length, _, height = np.ptp(nodes, axis=0)
    theory = 1.5 * DENSITY * GRAVITY * length**4 / (YOUNG * height**2)
    sag = tip_sag(nodes, tets, *map(int, sys.argv[2:]))
    print(f"{len(tets)} tetrahedra: the tip sags {1000 * sag:.3f} mm, which is {sag / theory:.1%} of beam theory.")
