"""The flexes of a MuJoCo model, in terms that do not depend on how its bodies and elements are numbered."""

import mujoco
import numpy as np

SETTINGS = ["dim", "radius", "rigid", "interp", "group", "flatskin", "damping", "edgedamping", "edgeequality", "yield"]
SETTINGS += ["cellnum", "contype", "conaffinity", "condim", "priority", "friction", "solref", "solimp", "margin", "gap"]
SETTINGS += ["selfcollide", "activelayers"]


def flex_names(model):
    return [mujoco.mj_id2name(model, mujoco.mjtObj.mjOBJ_FLEX, index) for index in range(model.nflex)]


def turned_to_least(corners):
    """Of each triangle, the order of its corners that starts at its lowest node."""
    return (corners.argmin(axis=1)[:, None] + np.arange(3)) % 3


def canonical(elements):
    """Triangles keep their winding, and the corners of tetrahedra are sorted."""
    if elements.shape[1] == 4:
        return sorted(np.sort(elements).tolist())
    return sorted(np.take_along_axis(elements, turned_to_least(elements), axis=1).tolist())


class Flex:
    def __init__(self, model, name):
        self.model, self.id = model, (index := flex_names(model).index(name))
        self.rows = model.flex_vertadr[index] + np.arange(model.flex_vertnum[index])
        width = model.flex_dim[index] + 1
        self.corners = model.flex_elemdataadr[index] + np.arange(width * model.flex_elemnum[index]).reshape(-1, width)
        self.elements = model.flex_elem[self.corners]
        self.bodies = model.flex_vertbodyid[self.rows]
        self.settings = {field: getattr(model, f"flex_{field}")[index].tolist() for field in SETTINGS}

    @property
    def is_point(self):
        """Whether each vertex has a body that only slides."""
        joints = self.model.body_jntadr[self.bodies]
        return (self.bodies > 0) & (joints >= 0) & (self.model.jnt_type[joints] == mujoco.mjtJoint.mjJNT_SLIDE)

    @property
    def material(self):
        """MuJoCo keeps one for each element."""
        return self.model.flex_matid[self.model.flex_elemadr[self.id]]

    @property
    def color(self):
        return self.model.flex_rgba[self.id] if self.material < 0 else self.model.mat_rgba[self.material]

    @property
    def texcoords(self):
        """Each node with each pair that it has, for the nodes that can be seen."""
        start = self.model.flex_texcoordadr[self.id]
        if start < 0:
            return set()
        pairs = self.model.flex_texcoord[start + self.model.flex_elemtexcoord[self.corners].ravel()].round(5)
        shell = self.model.flex_shell[self.model.flex_shelldataadr[self.id] :][: 3 * self.model.flex_shellnum[self.id]]
        seen = self.elements if self.elements.shape[1] == 3 else shell
        return {(node, *pair) for node, pair in zip(self.elements.ravel(), pairs.tolist(), strict=True) if node in seen}


def stepped(model, steps):
    data = mujoco.MjData(model)
    if steps:
        mujoco.mj_step(model, data, steps)
    mujoco.mj_forward(model, data)
    assert not data.warning.number.any()
    return data
