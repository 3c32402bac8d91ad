"""The geoms of a MuJoCo model, measured as the shapes of a source are."""

import mujoco
import numpy as np
from PIL import Image

from harness.shapes import Look, Primitive, Surface, measure, pixel_digest, srgb_to_linear
from reference.mjcf import pose_from_wxyz
from reference.mjcf_contacts import is_collider

SHOWN_GROUPS = 3


def _look(model, geom):
    if geom.matid[0] < 0:
        return Look(srgb_to_linear(geom.rgba[:3]), opacity=geom.rgba[3])
    material = model.material(geom.matid[0])
    roles = (mujoco.mjtTextureRole.mjTEXROLE_RGB, mujoco.mjtTextureRole.mjTEXROLE_RGBA)
    if (texture := max(material.texid[role] for role in roles)) < 0:
        return Look(srgb_to_linear(material.rgba[:3]), opacity=material.rgba[3])
    size = (model.tex_height[texture], model.tex_width[texture], model.tex_nchannel[texture])
    pixels = model.tex_data[model.tex_adr[texture] :][: np.prod(size)].reshape(size)
    return Look(texture=pixel_digest(Image.fromarray(pixels)))


def _shape(model, geom):
    frame, look = pose_from_wxyz(geom.pos, geom.quat), _look(model, geom)
    kind = mujoco.mjtGeom(geom.type[0]).name.removeprefix("mjGEOM_").lower()
    if kind != "mesh":
        radius, length, _ = geom.size
        return Primitive(kind, geom.size if kind == "box" else np.array([radius, radius, length]), frame, look)
    mesh = geom.dataid[0]
    faces = slice(model.mesh_faceadr[mesh], model.mesh_faceadr[mesh] + model.mesh_facenum[mesh])
    points = model.mesh_vert[model.mesh_vertadr[mesh] :][: model.mesh_vertnum[mesh]].astype(float)
    uv = None
    if look.texture and model.mesh_texcoordadr[mesh] >= 0:
        # MuJoCo's v runs down the image.
        corners = model.mesh_texcoord[model.mesh_texcoordadr[mesh] + model.mesh_facetexcoord[faces]]
        uv = corners.mean(axis=1) * [1, -1] + [0, 1]
    return Surface(points, model.mesh_face[faces], look, uv).moved(frame)


def measure_geoms(model):
    """By body and role, in the body's frame."""
    shapes = {}
    for role, chosen in (("visual", model.geom_group < SHOWN_GROUPS), ("collision", is_collider(model))):
        for geom in map(model.geom, np.flatnonzero(chosen)):
            shapes.setdefault((model.body(geom.bodyid[0]).name, role), []).append(_shape(model, geom))
    return {key: measure(found) for key, found in shapes.items()}
