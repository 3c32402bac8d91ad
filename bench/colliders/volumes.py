"""How well hulls fit a mesh, counted on a lattice of points. Shares nothing with either contender."""

import numpy as np
from scipy.sparse import coo_matrix
from scipy.sparse.csgraph import connected_components
from scipy.spatial import ConvexHull, QhullError
from scipy.spatial.transform import Rotation

SIDE = 320
# At a slant, no flat face lines up with the lattice, so the counts have no bias.
SLANT = Rotation.from_rotvec([0.37, 0.59, 0.23])


def closed_triangles(vertices, faces):
    """The triangles' corners, with a fan over each hole."""
    edges = faces[:, [0, 1, 1, 2, 2, 0]].reshape(-1, 2)
    known = set(map(tuple, edges))
    rim = np.array([edge for edge in edges if (edge[1], edge[0]) not in known], int).reshape(-1, 2)
    links = coo_matrix((np.ones(len(rim)), rim.T), shape=(len(vertices),) * 2)
    hole = connected_components(links, directed=False)[1][rim[:, 0]]
    middles = {own: vertices[rim[hole == own, 0]].mean(axis=0) for own in set(hole)}
    fans = [[vertices[b], vertices[a], middles[own]] for (a, b), own in zip(rim, hole, strict=True)]
    return np.concatenate([vertices[faces], np.reshape(fans, (-1, 3, 3))])


def columns(points):
    """The lattice's x and y under some points."""
    low, high = np.ceil(points.min(axis=0)).astype(int), np.floor(points.max(axis=0)).astype(int) + 1
    return np.mgrid[max(low[0], 0) : min(high[0], SIDE), max(low[1], 0) : min(high[1], SIDE)].reshape(2, -1)


def inside_triangles(triangles):
    """Where the winding number is not zero."""
    steps = np.zeros((SIDE,) * 3, np.int8)
    for corners in triangles:
        x, y = columns(corners)
        dx, dy = corners[:, :1] - x, corners[:, 1:2] - y
        weights = dx[[1, 2, 0]] * dy[[2, 0, 1]] - dy[[1, 2, 0]] * dx[[2, 0, 1]]
        hit = (weights > 0).all(axis=0) | (weights < 0).all(axis=0)
        total = weights[:, hit].sum(axis=0)
        z = np.ceil(corners[:, 2] @ weights[:, hit] / total).astype(int)
        steps[x[hit], y[hit], z] += np.sign(total).astype(np.int8)
    return steps.cumsum(axis=2, dtype=np.int8) != 0


def inside_hulls(hulls):
    inside = np.zeros((SIDE,) * 3, bool)
    levels = np.arange(SIDE)
    for points in hulls:
        try:
            a, b, c, d = ConvexHull(points).equations.T[:, :, None]
        except QhullError:  # Flat, so it holds nothing.
            continue
        x, y = columns(points)
        z = -(a * x + b * y + d) / c
        bottom, top = z[c[:, 0] < 0].max(axis=0), z[c[:, 0] > 0].min(axis=0)
        inside[x, y] |= (levels >= bottom[:, None]) & (levels <= top[:, None])
    return inside


class Solid:
    def __init__(self, vertices, faces):
        turned = SLANT.apply(vertices)
        self.step = 1.1 * np.ptp(turned, axis=0) / SIDE
        self.origin = turned.min(axis=0) - SIDE / 23 * self.step
        self.inside = inside_triangles(closed_triangles(self.on_lattice(vertices), faces))

    def on_lattice(self, points):
        return (SLANT.apply(points) - self.origin) / self.step

    def fit(self, hulls):
        """As shares of the solid's volume: what the hulls' union holds beyond it, and what it leaves out."""
        union = inside_hulls([self.on_lattice(points) for points in hulls])
        volume = np.count_nonzero(self.inside)
        return {
            "hulls": len(hulls),
            "excess": np.count_nonzero(union & ~self.inside) / volume,
            "uncovered": np.count_nonzero(self.inside & ~union) / volume,
        }
