"""python peer.py MESH OURS.msh: pytetwild, aimed at our element count. Prints the figures of both as JSON."""

import json
import sys
import time
from pathlib import Path

import numpy as np
import pytetwild

sys.path.append(str(Path(__file__).parents[1] / "colliders"))
from meshes import read_mesh

# As far as the surface may stray, by the diagonal. At the default of 0.001, no edge length lowers the count.
ENVELOPE = 0.004
LIKE = 1.3
MOST_RUNS = 2


def read_msh(path):
    text = Path(path).read_text()
    nodes, elements = (
        np.loadtxt(text.split(f"${name}\n")[1].split("$End")[0].splitlines()[1:]) for name in ("Nodes", "Elements")
    )
    return nodes[:, 1:], elements[:, -4:].astype(int) - 1


def figures(nodes, tets):
    edges = nodes[tets[:, 1:]] - nodes[tets[:, :1]]
    # The gradients of the barycentric coordinates are the faces' inward normals.
    gradients = np.linalg.inv(edges).transpose(0, 2, 1)
    normals = np.concatenate([gradients, -gradients.sum(axis=1, keepdims=True)], axis=1)
    normals /= np.linalg.norm(normals, axis=2, keepdims=True)
    sharpest = -(normals @ normals.transpose(0, 2, 1)).min()
    volume = np.abs(np.linalg.det(edges)).sum() / 6
    return {"tets": len(tets), "angle": np.degrees(np.arccos(sharpest)), "volume": volume}


vertices, faces = read_mesh(sys.argv[1])
nodes, tets = read_msh(sys.argv[2])
ours = figures(nodes, tets)
length = np.linalg.norm(nodes[tets] - nodes[np.roll(tets, 1, axis=1)], axis=2).mean()
runs = []
for _ in range(MOST_RUNS):
    start = time.perf_counter()
    mesh = pytetwild.tetrahedralize(vertices, faces.astype(np.int32), edge_length_abs=length, epsilon=ENVELOPE)
    runs.append({"seconds": time.perf_counter() - start, **figures(*mesh)})
    excess = runs[-1]["tets"] / ours["tets"]
    if 1 / LIKE < excess < LIKE:
        break
    length *= np.sqrt(excess)
peer = min(runs, key=lambda run: abs(np.log(run["tets"] / ours["tets"])))
print(
    json.dumps({"ours": ours, "peer": peer, "volume": np.linalg.det(vertices[faces] - vertices.mean(axis=0)).sum() / 6})
)
