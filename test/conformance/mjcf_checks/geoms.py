"""Each geom, in its body's frame. With the poses of the bodies, that settles its pose in every configuration."""

import mujoco
import numpy as np
from PIL import Image
from pxr import UsdGeom, UsdPhysics, UsdShade

from harness.compare import AREA_TOLERANCE, COLOUR_TOLERANCE, POSE_TOLERANCE, is_close
from harness.shapes import DIRECTIONS, Primitive, Surface, measure, pixel_digest, srgb_to_linear
from mjcf_checks.match import attribute_faults, placement_faults, unscaled, value_faults
from reference import mjcf_contacts
from reference.mjcf import poses_from
from usd_stage import contacts
from usd_stage.geometry import Z_TO_AXIS, gprim_shapes, roles
from usd_stage.physics import all_prims, source_name, world_transform

GEOM_KINDS = ("plane", "hfield", "sphere", "capsule", "ellipsoid", "cylinder", "box", "mesh")
# How far the facets of a round shape may fall inside it, as a share of its size.
FACET_TOLERANCE = 0.02


def _gprims(prim):
    return [found for found in all_prims(prim) if found.IsA(UsdGeom.Gprim)]


def _shapes(prim, frame):
    """All that a prim draws, in a frame."""
    inverse = np.linalg.inv(frame)
    return [shape.moved(inverse @ world_transform(part)) for part in _gprims(prim) for shape in gprim_shapes(part)]


def geom_faults(match):
    data = match.reference.data
    frames = poses_from(data.geom_xpos, data.geom_xmat)
    for role, prims in (("visual", match.visuals), ("collision", match.colliders)):
        for geom, prim in prims.items():
            wanted = [role] if role == "collision" or match.is_shown[geom] else []
            if not _gprims(prim) or any(list(roles(part)) != wanted for part in _gprims(prim)):
                yield f"{prim.GetPath()} does not have just the roles {wanted}"
                continue
            faults = list(_form_faults(match, geom, prim, frames[geom], role))
            if role == "collision":
                yield from _contact_faults(match.model, geom, prim)
            elif not prim.IsA(UsdGeom.Plane):
                faults += _look_faults(match, geom, _shapes(prim, frames[geom]))
            yield from (f"{prim.GetPath()}: {fault}" for fault in faults)


def _form_faults(match, geom, prim, frame, role):
    model = match.model
    kind, size = GEOM_KINDS[model.geom_type[geom]], model.geom_size[geom]
    if kind == "mesh":
        return _mesh_faults(model, model.geom_dataid[geom], _shapes(prim, frame), role)
    if kind == "hfield":
        return _height_faults(match, geom, _shapes(prim, frame), frame)
    if kind == "plane":
        return _plane_faults(prim, size, frame, role)
    may_be_mesh = kind == "ellipsoid" or (role == "visual" and _texture(model, geom) >= 0)
    return primitive_faults(prim, kind, size, frame, may_be_mesh=may_be_mesh)


def primitive_faults(prim, kind, size, frame, *, may_be_mesh=False):
    """Of a geom or a site."""
    yield from placement_faults("it", unscaled(world_transform(prim)), frame)
    if kind == "ellipsoid":
        wanted = Primitive("sphere", np.ones(3), np.diag([*size, 1]))
    else:
        wanted = Primitive(kind, size[{"box": [0, 1, 2], "sphere": [0, 0, 0]}.get(kind, [0, 0, 1])])
    found = measure(_shapes(prim, frame))
    is_mesh = may_be_mesh and not found.primitives
    if not is_mesh and found.primitives != [wanted.kind]:
        yield f"it is {found.primitives or 'a mesh'}, not a {kind}"
    shortfall = wanted.reach() - found.reach
    allowed = FACET_TOLERANCE * wanted.reach().max() if is_mesh and kind != "box" else POSE_TOLERANCE
    if not (shortfall.min() >= -POSE_TOLERANCE and shortfall.max() <= allowed):
        yield f"its size is off by {np.abs(shortfall).max():.2g}"


def _plane_faults(prim, size, frame, role):
    if prim.IsA(UsdGeom.Plane):
        plane = UsdGeom.Plane(prim)
        yield from placement_faults("it", world_transform(prim) @ Z_TO_AXIS[plane.GetAxisAttr().Get()], frame)
        half = np.array([plane.GetWidthAttr().Get(), plane.GetLengthAttr().Get()]) / 2
    else:
        points = np.vstack([shape.points for shape in _shapes(prim, frame)])
        half = np.abs(points).max(axis=0)
        if role == "collision" or half[2] > POSE_TOLERANCE:
            yield "it is not the plane"
    # A size of zero means no end.
    ends = np.flatnonzero(size[:2])
    yield from value_faults("its size", half[ends], size[ends])


def _mesh_rows(model, mesh, array, counter):
    start = getattr(model, f"mesh_{counter}adr")[mesh]
    return getattr(model, f"mesh_{array}")[start : start + getattr(model, f"mesh_{counter}num")[mesh]]


def _mesh_faults(model, mesh, shapes, role):
    points = _mesh_rows(model, mesh, "vert", "vert").astype(float)
    found, wanted = measure(shapes), measure([Surface(points, _mesh_rows(model, mesh, "face", "face"))])
    # MuJoCo collides with the hull of all the vertices, whether or not a face uses them.
    reach = (DIRECTIONS @ points.T).max(axis=1) if role == "collision" else wanted.reach
    if not (error := np.abs(found.reach - reach).max()) <= POSE_TOLERANCE:
        yield f"its vertices are {error:.2g} from their places"
    if role == "visual":
        if not is_close(found.area, wanted.area, AREA_TOLERANCE):
            yield f"its area is {found.area:.6g}, not {wanted.area:.6g}"
        if not abs(found.volume - wanted.volume) <= AREA_TOLERANCE * abs(wanted.volume) + 1e-5 * wanted.area:
            yield f"its signed volume is {found.volume:.6g}, not {wanted.volume:.6g}"


def _height_faults(match, geom, shapes, frame):
    """MuJoCo's rays, dropped on the middle of the stage's triangles, which also tells how each cell is cut."""
    model = match.model
    x, y, height, _ = model.hfield_size[model.geom_dataid[geom]]
    corners = np.vstack([shape.points[shape.triangles] for shape in shapes])
    shadows = np.cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0])[:, 2] / 2
    is_top = shadows > 1e-6 * shadows.max()
    yield from value_faults("the area that it covers", shadows[is_top].sum(), 4 * x * y, 1e-4)
    centres = corners[is_top].mean(axis=1)
    for centre in np.random.default_rng(0).permutation(centres)[:200]:
        start = (frame @ [*centre[:2], height + 1, 1])[:3]
        drop = mujoco.mj_rayHfield(model, match.reference.data, geom, start, -frame[:3, 2])
        if not (error := abs(height + 1 - drop - centre[2])) <= POSE_TOLERANCE:
            yield f"its height at {centre[:2]} is off by {error:.2g}"
            return


def _texture(model, geom):
    material = model.geom_matid[geom]
    return model.mat_texid[material, mujoco.mjtTextureRole.mjTEXROLE_RGB] if material >= 0 else -1


def _look_faults(match, geom, shapes):
    model, rgba, looks = match.model, match.rgba(geom), {shape.look for shape in shapes}
    texture, mesh = _texture(model, geom), model.geom_dataid[geom]
    is_mesh = GEOM_KINDS[model.geom_type[geom]] == "mesh"
    if texture < 0:
        # A geom that the source leaves unpainted needs no material.
        for look in looks - {None} if list(rgba) == [0.5, 0.5, 0.5, 1] else looks:
            found = look and look.colour and [*look.colour, look.opacity]
            if not found or np.abs(np.subtract(found, [*srgb_to_linear(rgba[:3]), rgba[3]])).max() > COLOUR_TOLERANCE:
                yield f"it looks like {look}, not {rgba}"
    elif model.tex_type[texture] == mujoco.mjtTexture.mjTEXTURE_2D and (not is_mesh or model.mesh_texcoordnum[mesh]):
        digest = pixel_digest(Image.fromarray(model.tex(texture).data))
        if {look and look.texture for look in looks} != {digest}:
            yield f"it looks like {looks}, not texture {model.tex(texture).name}"
        elif is_mesh:
            uv = _mesh_rows(model, mesh, "texcoord", "texcoord")[_mesh_rows(model, mesh, "facetexcoord", "face")]
            faces = _mesh_rows(model, mesh, "vert", "vert").astype(float), _mesh_rows(model, mesh, "face", "face")
            # MuJoCo counts V downwards.
            wanted = measure([Surface(*faces, *looks, uv.mean(axis=1) * [1, -1] + [0, 1])]).uv_moment[digest]
            yield from value_faults("its mapping", measure(shapes).uv_moment[digest], wanted, AREA_TOLERANCE)


def _contact_faults(model, geom, prim):
    names = ("condim", "priority", "solref", "solimp")
    wanted = {f"mjc:{name}": getattr(model, f"geom_{name}")[geom] for name in names}
    yield from attribute_faults(prim, {**wanted, "newton:contactMargin": model.geom_margin[geom]})
    material, _ = UsdShade.MaterialBindingAPI(prim).ComputeBoundMaterial("physics")
    if not (material and material.GetPrim().HasAPI(UsdPhysics.MaterialAPI)):
        yield f"{prim.GetPath()} has no physics material"
        return
    sliding, torsional, rolling = model.geom_friction[geom]
    friction = {"physics:staticFriction": sliding, "physics:dynamicFriction": sliding}
    friction |= {"newton:torsionalFriction": torsional, "newton:rollingFriction": rolling}
    yield from attribute_faults(material.GetPrim(), friction)


def filter_faults(match):
    model, prims = match.model, list(match.colliders.values())
    ids = list(match.colliders)
    wanted = mjcf_contacts.may_touch(model)[np.ix_(ids, ids)]
    if match.held_joints:
        weld = model.body_weldid[model.geom_bodyid[ids]]
        still = (model.body_dofnum[weld] == 0) | np.isin(weld, model.jnt_bodyid[match.held_joints])
        wanted &= ~np.outer(still, still)
    for first, second in np.argwhere(np.triu(contacts.may_touch(match.robot, prims) != wanted))[:100]:
        pair = " and ".join(
            f"{source_name(prims[i])} of {match.frame(match.owner(prims[i])).GetName()}" for i in (first, second)
        )
        yield f"{pair} should {'' if wanted[first, second] else 'not '}be able to touch"
