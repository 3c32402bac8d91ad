"""Whether a stage is sound in itself. Each check yields its faults as sentences."""

import re
from pathlib import Path

import numpy as np
from pxr import Sdf, Usd, UsdGeom, UsdPhysics, UsdShade, UsdUtils, UsdValidation

from usd_stage.physics import all_prims, owning_body

XFORM_OP_TYPES = {
    "translate": ("double3", "float3"),
    "scale": ("double3", "float3"),
    "orient": ("quatd", "quatf"),
    "transform": ("matrix4d",),
}
PRIMVAR_TYPES = {"normals": "normal3f[]", "st": "texCoord2f[]"}


# No package registers the AOUSD's proposal, or what Isaac Lab adds. test_soft_usd.py checks these in Newton.
UNREGISTERED = re.compile(
    r"applies the unregistered Physics(DeformableBody|(Volume|Surface)Deformable(Sim|Material))API$"
    r"|has the unknown type 'PhysicsAttachment'$"
    r"|\.(physics:(bodyEnabled|kinematicEnabled|mass|masses|thicknesses|restBendAnglesDefault|youngsModulus"
    r"|poissonsRatio|surface(Stretch|Shear|Bend)Stiffness|src[01]|type[01]|indices0|coords1)(:elementType)?"
    r"|primvars:muscle(Group|Direction)) is in none of the prim's schemas$"
    r"|\.newton:(density|particleRadius|k(Mu|Lambda|Damp)|triK[ead]|edgeK[ed])"
    r" is (custom|in none of the prim's schemas)$"
)


def _ports(**by_type):
    return {name: kind for kind, names in by_type.items() for name in names.split()}


# From the UsdPreviewSurface specification, as usd-core ships no shader definitions. Inputs, then outputs.
SHADERS = {
    "UsdPreviewSurface": (
        _ports(
            color3f="diffuseColor emissiveColor specularColor",
            float="metallic roughness clearcoat clearcoatRoughness opacity opacityThreshold ior displacement occlusion",
            int="useSpecularWorkflow",
            normal3f="normal",
            token="opacityMode",
        ),
        _ports(token="surface displacement"),
    ),
    "UsdUVTexture": (
        _ports(asset="file", float2="st", token="wrapS wrapT sourceColorSpace", float4="fallback scale bias"),
        _ports(float="r g b a", float3="rgb"),
    ),
    "UsdTransform2d": (_ports(float2="in scale translation", float="rotation"), _ports(float2="result")),
    "UsdPrimvarReader_float2": (_ports(string="varname", float2="fallback"), _ports(float2="result")),
    "UsdPrimvarReader_float3": (_ports(string="varname", float3="fallback"), _ports(float3="result")),
}


def validator_faults(stage):
    validators = UsdValidation.ValidationRegistry().GetOrLoadAllValidators()
    assert any(validator.GetMetadata().name.startswith("usdPhysicsValidators") for validator in validators)
    for error in UsdValidation.ValidationContext(validators).Validate(stage):
        yield error.GetErrorAsString()


def metadata_faults(stage):
    wanted = {"upAxis": "Z", "metersPerUnit": 1, "kilogramsPerUnit": 1}
    for key, value in wanted.items():
        if not stage.HasAuthoredMetadata(key) or stage.GetMetadata(key) != value:
            yield f"the stage's {key} is not {value}"


def dependency_faults(path):
    """Everything that the stage needs must be found, inside its own folder."""
    layers, assets, unresolved = UsdUtils.ComputeAllDependencies(str(path))
    yield from (f"{missing} does not resolve" for missing in unresolved)
    for dependency in [*(layer.realPath for layer in layers), *assets]:
        if not Path(dependency).resolve().is_relative_to(path.parent.resolve()):
            yield f"{dependency} is outside the output folder"


def schema_faults(stage):
    return (fault for fault in _schema_faults(stage) if not UNREGISTERED.search(fault))


def _schema_faults(stage):
    for prim in all_prims(stage.GetPseudoRoot()):
        if prim.IsPseudoRoot():
            continue
        if not Usd.SchemaRegistry().FindConcretePrimDefinition(prim.GetTypeName()):
            yield f"{prim.GetPath()} has the unknown type '{prim.GetTypeName()}'"
        listed = prim.GetMetadata("apiSchemas")
        for api in listed.GetAddedOrExplicitItems() if listed else []:
            name, instance = Usd.SchemaRegistry.GetTypeNameAndInstance(api)
            if api not in prim.GetAppliedSchemas():
                yield f"{prim.GetPath()} applies the unregistered {api}"
            elif not (prim.CanApplyAPI(name, instance) if instance else prim.CanApplyAPI(name)):
                yield f"{prim.GetPath()} cannot take {api}"
        for authored in prim.GetAuthoredProperties():
            yield from (f"{authored.GetPath()} {fault}" for fault in _property_faults(prim, authored))


def _property_faults(prim, authored):
    name, definition = authored.GetName(), prim.GetPrimDefinition()
    specs = authored.GetPropertyStack(Usd.TimeCode.Default())
    # Newton or Isaac Lab reads them, but no schema declares them.
    if name in ("mjc:gravcomp", "newton:heightfield:resolution") and all(
        spec.custom and spec.typeName == "float" for spec in specs
    ):
        return
    if any(spec.custom for spec in specs):
        yield "is custom"
    if isinstance(authored, Usd.Relationship):
        is_binding = name.startswith("material:binding") and prim.HasAPI(UsdShade.MaterialBindingAPI)
        if not (is_binding or definition.GetRelationshipDefinition(name)):
            yield "is in none of the prim's schemas"
        yield from (f"targets the missing {t}" for t in authored.GetTargets() if not prim.GetStage().GetObjectAtPath(t))
        return

    if declared := definition.GetAttributeDefinition(name):
        types, variability = [str(declared.GetTypeName())], declared.GetVariability()
    elif not (found := _undeclared_attribute(prim, authored)):
        yield "is in none of the prim's schemas"
        return
    else:
        types, variability = found
    # The composed attribute reports the schema's type, whatever was written, so look at the layers.
    for spec in specs:
        if not isinstance(spec, Sdf.AttributeSpec) or str(spec.typeName) not in types:
            yield f"is {getattr(spec, 'typeName', 'a relationship')}, not {' or '.join(types)}"
        elif spec.variability != variability:
            yield f"is {spec.variability.displayName}, not {variability.displayName}"
    allowed = authored.GetMetadata("allowedTokens") if types == ["token"] else None
    # PhysX adds this token to those of UsdPhysics.
    if allowed and authored.Get() not in allowed and (name, authored.Get()) != ("physics:approximation", "sdf"):
        yield f"has the unknown value '{authored.Get()}'"
    if types[0].startswith("quat") and abs(authored.Get().GetLength() - 1) > 1e-5:
        yield "is not a unit quaternion"
    yield from (f"connects to the missing {t}" for t in authored.GetConnections() if not prim.GetObjectAtPath(t))


def _undeclared_attribute(prim, attribute):
    """The types and variability of an attribute whose name a schema leaves open."""
    namespace, _, rest = attribute.GetName().partition(":")
    types = None
    if namespace == "xformOp" and prim.IsA(UsdGeom.Xformable):
        if attribute.GetName() in (UsdGeom.Xformable(prim).GetXformOpOrderAttr().Get() or []):
            types = XFORM_OP_TYPES.get(rest.split(":")[0])
    elif namespace == "primvars" and prim.IsA(UsdGeom.Gprim):
        types = ["int[]"] if rest.endswith(":indices") else [PRIMVAR_TYPES.get(rest)]
    elif namespace in ("inputs", "outputs") and prim.IsA(UsdShade.Shader):
        inputs, outputs = SHADERS.get(UsdShade.Shader(prim).GetShaderId(), ({}, {}))
        types = [(inputs if namespace == "inputs" else outputs).get(rest)]
    elif namespace == "inputs" and prim.IsA(UsdShade.Material):
        types = [str(attribute.GetTypeName())]
    elif namespace == "subsetFamily" and rest.endswith(":familyType") and prim.IsA(UsdGeom.Mesh):
        return ["token"], Sdf.VariabilityUniform
    return (list(types), Sdf.VariabilityVarying) if types and all(types) else None


def mesh_faults(stage):
    for prim in all_prims(stage.GetPseudoRoot()):
        if prim.IsA(UsdGeom.Mesh):
            yield from (f"{prim.GetPath()} {fault}" for fault in _mesh_faults(UsdGeom.Mesh(prim)))


def _mesh_faults(mesh):
    prim, points = mesh.GetPrim(), np.array(mesh.GetPointsAttr().Get())
    counts, indices = mesh.GetFaceVertexCountsAttr().Get(), mesh.GetFaceVertexIndicesAttr().Get()
    is_valid, reason = UsdGeom.Mesh.ValidateTopology(indices, counts, len(points))
    if not is_valid:
        yield reason
    if mesh.GetSubdivisionSchemeAttr().Get() != "none":
        yield "would be subdivided"
    extent = mesh.GetExtentAttr().Get()
    if not extent or not np.allclose(extent, [points.min(axis=0), points.max(axis=0)], rtol=1e-6, atol=1e-7):
        yield "has an extent that is not the bounds of its points"
    is_moving_collider = prim.HasAPI(UsdPhysics.CollisionAPI) and owning_body(prim)
    if is_moving_collider and prim.GetAttribute("physics:approximation").Get() in (None, "none"):
        yield "is a moving mesh collider with no approximation"

    sizes = {"constant": 1, "uniform": len(counts), "faceVarying": len(indices)}
    arrays = [(mesh.GetNormalsAttr(), mesh.GetNormalsInterpolation(), mesh.GetNormalsAttr().Get())]
    for primvar in UsdGeom.PrimvarsAPI(mesh).GetPrimvarsWithAuthoredValues():
        arrays.append((primvar.GetAttr(), primvar.GetInterpolation(), primvar.ComputeFlattened()))
    for attribute, interpolation, values in arrays:
        if not attribute.HasAuthoredValue():
            continue
        if values is None or len(values) != sizes.get(interpolation, len(points)):
            yield f"has the wrong number of values in {attribute.GetName()}"
        elif not np.isfinite(values := np.array(values)).all():
            yield f"has values in {attribute.GetName()} that are not finite"
        elif attribute.GetBaseName() == "normals" and np.abs(np.linalg.norm(values, axis=1) - 1).max() > 1e-2:
            yield "has normals that are not of unit length"


def body_faults(robot):
    for path, body in robot.bodies.items():
        inertia = body.inertia
        # UsdPhysics reads a zero as "work it out from the colliders".
        if not (inertia.mass > 0 and min(UsdPhysics.MassAPI(body.prim).GetDiagonalInertiaAttr().Get()) > 0):
            yield f"{path} is a massless rigid body, or has no inertia about some axis"
        if full := body.prim.GetAttribute("newton:inertia").Get():
            xx, yy, zz, xy, xz, yz = full
            if np.abs(inertia.tensor - [[xx, xy, xz], [xy, yy, yz], [xz, yz, zz]]).max() > 1e-5 * max(full):
                yield f"{path} gives Newton and PhysX different inertias"


def articulation_faults(robot):
    """Each tree of joints has one root: on its joint to the world, or else on its top body."""
    wanted, allowed = set(), set()
    for joint in robot.joints:
        top = robot.lineage(joint.child)[-1]
        anchor = robot.joint_above.get(top)
        root = str(anchor.prim.GetPath()) if anchor else top
        # A single body that is welded to the world needs no articulation.
        (wanted if joint.parent or joint.free_axes else allowed).add(root)
    found = {str(prim.GetPath()) for prim in robot.articulation_roots}
    if not wanted <= found <= wanted | allowed:
        yield f"the articulation roots are {sorted(found)}, not {sorted(wanted)}"


def stage_faults(robot):
    for check in (validator_faults, metadata_faults, schema_faults, mesh_faults):
        yield from check(robot.stage)
    yield from body_faults(robot)
    yield from articulation_faults(robot)
