"""A stage as OpenUSD composes it, in the form that usd-composition-dump.ts gives ours."""

import hashlib

import numpy as np
from pxr import Gf, Sdf, Tf, Usd

SPECIFIERS = {Sdf.SpecifierDef: "def", Sdf.SpecifierOver: "over", Sdf.SpecifierClass: "class"}


def open_stage(path):
    """None if OpenUSD fails its own check of the order of specializes. Another check only spoils a warning's words."""
    cache = Usd.StageCache()
    try:
        with Usd.StageCacheContext(cache):
            return Usd.Stage.Open(str(path))
    except Tf.ErrorException as error:
        if any("Did not find copied specialize node" in cause.commentary for cause in error.args):
            return None
        if not all("arcNum < srcInfo.size()" in cause.commentary for cause in error.args):
            raise
        return cache.GetAllStages()[0]


def shared_instances(stage):
    """Of instances with one prototype, OpenUSD composes just one, and shows its classes and outward targets in all."""
    prims = Usd.PrimRange.Stage(stage, Usd.TraverseInstanceProxies(Usd.PrimAllPrimsPredicate))
    instances = [prim for prim in prims if prim.IsInstance()]
    return [str(prim.GetPath()) for prim in instances if len(prim.GetPrototype().GetInstances()) > 1]


def describe_stage(stage):
    prims = Usd.PrimRange.Stage(stage, Usd.TraverseInstanceProxies(Usd.PrimAllPrimsPredicate))
    return [describe_prim(prim) for prim in prims]


def describe_prim(prim):
    properties = prim.GetAuthoredProperties()
    sets = prim.GetVariantSets()
    return {
        "path": str(prim.GetPath()),
        "typeName": prim.GetTypeName(),
        "specifier": SPECIFIERS[prim.GetSpecifier()],
        "active": prim.IsActive(),
        "isInstance": prim.IsInstance(),
        "apiSchemas": list(prim.GetPrimTypeInfo().GetAppliedAPISchemas()),
        "kind": prim.GetMetadata("kind") or "",
        "customData": describe_dictionary(authored_custom_data(prim)),
        "variantSets": {
            name: [sets.GetVariantSet(name).GetVariantSelection(), sets.GetVariantSet(name).GetVariantNames()]
            for name in sets.GetNames()
            # Inside an instance, OpenUSD also names the sets of sites that have no say.
            if any(spec.variantSetNameList.ContainsItemEdit(name) for spec in prim.GetPrimStack())
        },
        "attributes": [describe_attribute(p) for p in properties if isinstance(p, Usd.Attribute)],
        "relationships": [
            [p.GetName(), [str(path) for path in p.GetTargets()]] for p in properties if isinstance(p, Usd.Relationship)
        ],
    }


def authored_custom_data(prim):
    return {key: value for key, value in prim.GetCustomData().items() if prim.HasAuthoredCustomDataKey(key)}


def describe_attribute(attribute):
    value, is_animated = None, False
    for spec in attribute.GetPropertyStack(Usd.TimeCode.Default()):
        times = spec.layer.ListTimeSamplesForPath(spec.path)
        if spec.HasInfo("default") or times:
            time = Usd.TimeCode.Default() if spec.HasInfo("default") else Usd.TimeCode.EarliestTime()
            is_blocked = isinstance(spec.default, Sdf.ValueBlock)
            value, is_animated = None if is_blocked else attribute.Get(time), len(times) > 1
            break
    return {
        "name": attribute.GetName(),
        "value": describe_value(value),
        "isAnimated": is_animated,
        "connections": [str(path) for path in attribute.GetConnections()],
        "interpolation": attribute.GetMetadata("interpolation")
        if attribute.HasAuthoredMetadata("interpolation")
        else "",
    }


def describe_dictionary(dictionary):
    return {
        key: describe_dictionary(value) if isinstance(value, dict) else describe_value(value)
        for key, value in dictionary.items()
    }


def describe_value(value):
    """Text as it is, and numbers as a digest of their doubles."""
    if value is None or isinstance(value, str):
        return value
    if isinstance(value, Sdf.AssetPath):
        return value.path
    if isinstance(value, Sdf.TimeCode):
        value = value.GetValue()
    elif isinstance(value, (Gf.Quath, Gf.Quatf, Gf.Quatd)):
        value = [*value.imaginary, value.real]
    elif not isinstance(value, (bool, int, float)):
        if len(value) == 0:
            return []
        if isinstance(value[0], (str, Sdf.AssetPath)):
            return [describe_value(item) for item in value]
    return hashlib.sha1((np.array(value, dtype=np.float64) + 0.0).tobytes()).hexdigest()
