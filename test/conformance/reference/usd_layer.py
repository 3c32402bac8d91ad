"""What OpenUSD finds in one layer, in the form in which usd-read-layers.ts reports it."""

import hashlib
import math
import re

import numpy as np
from pxr import Gf, Sdf

LONGEST_LISTED = 64
SPECIFIERS = {Sdf.SpecifierDef: "def", Sdf.SpecifierOver: "over", Sdf.SpecifierClass: "class"}
LIST_PARTS = {"prepend": "prepended", "append": "appended", "delete": "deleted", "add": "added", "reorder": "ordered"}
QUATERNIONS = (Gf.Quath, Gf.Quatf, Gf.Quatd)
VALUE_TYPES = [
    getattr(Sdf.ValueTypeNames, key) for key in dir(Sdf.ValueTypeNames) if key[0].isupper() and key != "Find"
]
TYPE_NAMES = {(name.cppTypeName, name.role): str(name) for name in VALUE_TYPES}

LAYER_KEYS = """defaultPrim upAxis metersPerUnit kilogramsPerUnit documentation customLayerData expressionVariables
    startTimeCode endTimeCode timeCodesPerSecond framesPerSecond renderSettingsPrimPath colorManagementSystem"""
PRIM_KEYS = "kind displayName documentation instanceable active hidden clips assetInfo customData"
ATTRIBUTE_KEYS = "interpolation elementSize colorSpace unauthoredValuesIndex customData"
RELATIONSHIP_KEYS = "bindMaterialAs customData"


def _number(value):
    value = float(value)
    return value if math.isfinite(value) else {"inf": "Infinity", "-inf": "-Infinity", "nan": "NaN"}[str(value)]


def _numbers(values):
    flat = np.array(values, dtype=np.float64).ravel()
    if len(flat) <= LONGEST_LISTED:
        return [_number(value) for value in flat]
    return hashlib.sha256(np.where(np.isnan(flat), 1e300, flat + 0.0).tobytes()).hexdigest()


def _value(value):
    if isinstance(value, (bool, str)):
        return value
    if isinstance(value, dict):
        return {key: _value(entry) for key, entry in value.items()}
    if isinstance(value, Sdf.AssetPath):
        return value.authoredPath
    if isinstance(value, Sdf.PathExpression):
        return value.GetText()
    if isinstance(value, QUATERNIONS):
        return _numbers([*value.imaginary, value.real])
    if not hasattr(value, "__len__"):
        return _number(value)
    if len(value) and isinstance(value[0], (bool, str, Sdf.AssetPath, Sdf.PathExpression)):
        return [_value(item) for item in value]
    if len(value) and isinstance(value[0], QUATERNIONS):
        return _numbers([[*item.imaginary, item.real] for item in value])
    return _numbers([float(item) for item in value] if len(value) and hasattr(value[0], "GetValue") else value)


def _path(path):
    return str(path.StripAllVariantSelections()) if isinstance(path, Sdf.Path) else path


def _offset(offset):
    return {} if offset.IsIdentity() else {"layerOffset": {"offset": offset.offset, "scale": offset.scale}}


def _arc(arc):
    return {"assetPath": arc.assetPath, "primPath": _path(arc.primPath), **_offset(arc.layerOffset)}


def _list_op(spec, key, describe=_path):
    if not spec.HasInfo(key):
        return {}
    edits = spec.GetInfo(key)
    if edits.isExplicit:
        return {"explicit": [describe(item) for item in edits.explicitItems]}
    return _present({name: list(map(describe, getattr(edits, f"{part}Items"))) for name, part in LIST_PARTS.items()})


def _present(fields):
    return {key: value for key, value in fields.items() if value}


def _metadata(spec, keys):
    authored = spec.ListInfoKeys()
    return {key: _value(spec.GetInfo(key)) for key in keys.split() if key in authored}


def _opinion(value):
    return {} if isinstance(value, Sdf.ValueBlock) else {"value": _value(value)}


def _type_name(spec):
    """Today's name for an old one such as PointFloat. Some old roles are gone."""
    written = spec.typeName
    return TYPE_NAMES.get((written.cppTypeName, written.role)) or TYPE_NAMES[written.cppTypeName, ""]


def _property(spec, still):
    if isinstance(spec, Sdf.RelationshipSpec):
        extras = _present({"custom": spec.custom, "metadata": _metadata(spec, RELATIONSHIP_KEYS)})
        return {"kind": "relationship", "name": spec.name, "targets": _list_op(spec, "targetPaths"), **extras}
    times = [] if still else spec.layer.ListTimeSamplesForPath(spec.path)
    extras = {
        "custom": spec.custom,
        "uniform": spec.variability == Sdf.VariabilityUniform,
        "metadata": _metadata(spec, ATTRIBUTE_KEYS),
        "connections": _list_op(spec, "connectionPaths"),
        "timeSamples": [{"time": time, **_opinion(spec.layer.QueryTimeSample(spec.path, time))} for time in times],
        "hasSpline": not still and spec.HasInfo("spline"),
    }
    default = (_opinion(spec.default) or {"blocked": True}) if spec.HasDefaultValue() else {}
    return {"kind": "attribute", "name": spec.name, "typeName": _type_name(spec), **default, **_present(extras)}


def _relocates(pairs):
    return [{"source": str(source), "target": str(target)} for source, target in pairs]


def _prim(spec, name, still):
    composition = {
        "apiSchemas": _list_op(spec, "apiSchemas"),
        "references": _list_op(spec, "references", _arc),
        "payloads": _list_op(spec, "payload", _arc),
        "inherits": _list_op(spec, "inheritPaths"),
        "specializes": _list_op(spec, "specializes"),
        "variantSetNames": _list_op(spec, "variantSetNames"),
        "variantSelections": dict(spec.variantSelections),
        "primOrder": list(spec.nameChildrenOrder),
        "propertyOrder": list(spec.propertyOrder),
    }
    variant_sets = [
        {"name": key, "variants": [_prim(variant.primSpec, variant.name, still) for variant in variant_set.variantList]}
        for key, variant_set in ([] if still else spec.variantSets.items())
        if len(variant_set.variants)
    ]
    properties = [_property(each, still) for each in spec.properties]
    return {
        "specifier": SPECIFIERS[spec.specifier],
        "typeName": spec.typeName,
        "name": name,
        "metadata": _metadata(spec, PRIM_KEYS) | _present(composition),
        "properties": sorted(properties, key=lambda each: each["name"]) if still else properties,
        "children": [_prim(child, child.name, still) for child in spec.nameChildren],
        **_present({"variantSets": variant_sets}),
    }


def _other_layer_keys(path):
    """From the text, as OpenUSD keeps unregistered fields and does not list them."""
    header = Sdf.Layer.OpenAsAnonymous(str(path))
    header.rootPrims.clear()
    written = re.findall(r"^    (\w+) = ", header.ExportToString(), re.MULTILINE)
    return sorted(set(written) - {*LAYER_KEYS.split(), "doc", "subLayers", "relocates"})


def describe_layer(path, still=False):
    """`still` leaves out what our writers do not keep: animation, the contents of variants, the order of properties."""
    layer = Sdf.Layer.OpenAsAnonymous(str(path))
    sublayers = zip(layer.subLayerPaths, layer.subLayerOffsets, strict=True)
    composition = {
        "subLayers": [{"assetPath": asset, **_offset(offset)} for asset, offset in sublayers],
        "relocates": _relocates(layer.relocates),
        "primOrder": list(layer.rootPrimOrder),
    }
    if not still:
        composition["skipped"] = _other_layer_keys(path)
    return {
        "metadata": _metadata(layer.pseudoRoot, LAYER_KEYS) | _present(composition),
        "prims": [_prim(prim, prim.name, still) for prim in layer.rootPrims],
    }


def differences(found, wanted, place=""):
    if isinstance(found, dict) and isinstance(wanted, dict):
        place += f"/{wanted['name']}" if "name" in wanted else ""
        for key in sorted(found.keys() | wanted.keys()):
            yield from differences(found.get(key), wanted.get(key), f"{place} {key}")
    elif isinstance(found, list) and isinstance(wanted, list) and len(found) == len(wanted):
        for ours, theirs in zip(found, wanted, strict=True):
            yield from differences(ours, theirs, place)
    elif (
        isinstance(found, bool) != isinstance(wanted, bool) or (float(found) if type(found) is int else found) != wanted
    ):
        yield f"{place} is {found!r:.200}, not {wanted!r:.200}"
