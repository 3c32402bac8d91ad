"""OpenUSD reads our text and crate files, and finds the values that usd-codec-samples.ts put in."""

import math
import re
import subprocess

import numpy as np
import pytest
from pxr import Gf, Sdf

from harness.product import bundle

SAMPLES = ["empty", "types", "numbers", "decimals", "strings", "structure", "wide", "deep", "meshes"]

WIDTHS = {
    **dict.fromkeys(["bool", "int", "uint", "float", "double", "string", "token", "asset"], 1),
    **{f"{base}{width}": width for base in ["int", "float", "double"] for width in [2, 3, 4]},
    **{f"{role}3{precision}": 3 for role in ["point", "normal", "vector", "color", "texCoord"] for precision in "fd"},
    **{"color4f": 4, "color4d": 4, "texCoord2f": 2, "texCoord2d": 2, "quatf": 4, "quatd": 4},
    **{"matrix2d": 4, "matrix3d": 9, "matrix4d": 16, "frame4d": 16},
}
SPECIAL = [math.inf, -math.inf, math.nan, 0, 0.1, 1e-6, 1e-7, 1e14, 1e15, 1e21, 1e39, 1e-46]
EXTREMES = [-(2**31), 2**31 - 1, 0, 127, -1, 127, -2, 32765, -3, 32765, -4]
TEXTS = ["", 'a"b', "a'b", "\"'", 'a\nb"', "\"\"\"\n'''", "\r\n\t\\", "\x01b\x1f\x7f", "é\x85日本🤖", "a\\", "#@<>"]
ASSETS = ["", "./a b.png", "a@2x.png", "@", "a@@", "a@@@b", "@@@@", "a\\@@@b", "C:\\é\\", '"']

pytestmark = pytest.mark.xdist_group("usd-codec")


@pytest.fixture(scope="module")
def samples(tmp_path_factory):
    folder = tmp_path_factory.mktemp("usd-codec")
    subprocess.run(["node", bundle("usd-codec-samples.ts", folder), folder], check=True)
    return folder


@pytest.fixture(params=["usda", "usdc"])
def open_sample(request, samples):
    return lambda name: Sdf.Layer.FindOrOpen(str(samples / f"{name}.{request.param}"))


def scramble(i):
    return (i * i + 1) * 2654435761 % 2**32


def single(numbers):
    with np.errstate(over="ignore"):
        return np.array(numbers, dtype=np.float32).tolist()


def flatten(value):
    if isinstance(value, Sdf.AssetPath):
        return [value.path]
    if isinstance(value, (Gf.Quatf, Gf.Quatd)):
        return [*value.imaginary, value.real]
    if isinstance(value, (bool, int, float, str)):
        return [value]
    return [component for i in range(len(value)) for component in flatten(value[i])]


def assert_values(prim, expected):
    assert sorted(prim.attributes.keys()) == sorted(expected)
    for name, components in expected.items():
        np.testing.assert_array_equal(flatten(prim.attributes[name].default), components, err_msg=name)


def edits(list_op):
    if list_op.isExplicit:
        return list(list_op.explicitItems)
    parts = {"prepend": list_op.prependedItems, "append": list_op.appendedItems, "delete": list_op.deletedItems}
    return {operation: list(items) for operation, items in parts.items() if items}


def expected_components(type_name, count, small=False):
    indices = range(count * WIDTHS[type_name])
    if type_name == "bool":
        return [i % 3 == int(small) for i in indices]
    if type_name in ("string", "token", "asset"):
        return ["" if small else f"item {i}" for i in indices]
    if type_name == "uint":
        return [i if small else 4_000_000_000 + i for i in indices]
    if small:
        return [i - 2 for i in indices]
    if type_name.startswith("int"):
        return [1000 * i - 70_000 for i in indices]
    tenths = [(i + 1) / 10 for i in indices]
    return single(tenths) if type_name.startswith("float") or type_name.endswith("f") else tenths


def test_empty_layer(open_sample):
    layer = open_sample("empty")
    assert not layer.rootPrims
    assert not layer.pseudoRoot.ListInfoKeys()


def test_every_type(open_sample):
    layer = open_sample("types")
    assert set(layer.rootPrims.keys()) == set(WIDTHS)
    for name in WIDTHS:
        attributes = layer.rootPrims[name].attributes
        value_type = Sdf.ValueTypeNames.Find(name)
        assert attributes["declared"].typeName == value_type
        assert not attributes["declared"].HasDefaultValue()
        for key in ["small", "large"]:
            assert type(attributes[key].default) is type(value_type.defaultValue), name
            assert flatten(attributes[key].default) == expected_components(name, 1, key == "small"), name
        for count in [0, 1, 15, 16, 300]:
            array = attributes[f"array{count}"]
            assert array.typeName == value_type.arrayType
            assert type(array.default) is type(value_type.arrayType.defaultValue), name
            assert flatten(array.default) == expected_components(name, count), name


def test_awkward_numbers(open_sample):
    layer = open_sample("numbers")
    squares = [i * i for i in range(3, 103)]
    expected = {
        **{f"float{i}": single([value]) for i, value in enumerate(SPECIAL)},
        **{f"double{i}": [value] for i, value in enumerate(SPECIAL)},
        "specialFloats": single(SPECIAL),
        "specialTable": SPECIAL * 10,
        "floatTable": single([scramble(i) % 7 / 10 for i in range(500)]),
        "wholeFloats": range(-250, 250),
        "wholeDoubles": EXTREMES * 10,
        "beyondInt": range(2**31 - 99, 2**31 + 1),
        "widened": single([0.1]),
        "rounded": [1, -1, 3],
        "intMin": [-(2**31)],
        "byteLimits": [-128, 127],
        "beyondByte": [-129, 128],
        "diagonal": np.diag([1, -2, 127, -128]).ravel(),
        "scaling": np.diag([1, 0.5, 1, 1]).ravel(),
        "shortExtremes": EXTREMES,
        **{f"extremes{extra}": EXTREMES * 100 + EXTREMES[:extra] for extra in range(4)},
        "noise": np.array([scramble(i) for i in range(50_000)], dtype=np.uint32).view(np.int32),
        "unsignedSteps": [2**32 - i if i % 2 else i for i in range(1000)],
        "unsignedAsInt": squares,
        "signedAsUint": squares,
        **{f"nearlyEqual{k}": [k if i == 12_346 else 0.5 for i in range(30_000)] for k in range(3)},
    }
    assert_values(layer.rootPrims["Values"], expected)


def test_decimals_read_back_exactly(open_sample):
    layer = open_sample("decimals")
    bits = [scramble(i) % 0x7F800000 for i in range(100_000)]
    bits += [(exponent << 23) + step for exponent in range(1, 255) for step in (-1, 0, 1)] + list(range(100))
    expected = {
        "floats": np.array(bits, dtype=np.uint32).view(np.float32),
        "doubles": [float(f"{scramble(i)}.{i}e{i % 600 - 320}") for i in range(2000)],
    }
    assert_values(layer.rootPrims["Values"], expected)


def test_odd_strings(open_sample):
    layer = open_sample("strings")
    assert list(layer.rootPrims.keys()) == ["Values", "关节"]
    prim = layer.rootPrims["Values"]
    assert prim.GetInfo("customData") == {text: text for text in TEXTS[1:]}
    expected = {
        "strings": TEXTS,
        "tokens": TEXTS,
        "assets": ASSETS,
        "long": ["é" * 100_000],
        **{f"string{i}": [text] for i, text in enumerate(TEXTS)},
        **{f"asset{i}": [path] for i, path in enumerate(ASSETS)},
    }
    assert_values(prim, expected)


def test_metadata(open_sample):
    layer = open_sample("structure")
    nested = {"z": Gf.Vec3d(0.1, 2, 3), "empty": {}}
    assert {key: layer.pseudoRoot.GetInfo(key) for key in layer.pseudoRoot.ListInfoKeys()} == {
        "defaultPrim": "Robot",
        "upAxis": "Z",
        "metersPerUnit": 0.01,
        "kilogramsPerUnit": 1,
        "documentation": "A sample",
        "customLayerData": nested,
    }
    robot, base = layer.rootPrims
    mode, bare = robot.nameChildren
    assert [(prim.name, prim.specifier, prim.typeName) for prim in (robot, base, mode, bare)] == [
        ("Robot", Sdf.SpecifierDef, "Xform"),
        ("Base", Sdf.SpecifierClass, ""),
        ("mode", Sdf.SpecifierOver, ""),
        ("Bare", Sdf.SpecifierDef, ""),
    ]
    assert (robot.kind, robot.GetInfo("displayName"), robot.documentation) == ("component", "my robot", "two\nlines")
    assert (robot.HasInstanceable(), robot.instanceable, bare.instanceable) == (True, False, True)
    assert robot.GetInfo("assetInfo") == {"identifier": Sdf.AssetPath("./robot.usd")}
    assert robot.GetInfo("customData") == {"nested": nested, "two words": True, "Names": ["a", "b"]}
    assert edits(robot.GetInfo("apiSchemas")) == {"prepend": ["A", "B:x"], "append": ["C"], "delete": ["D"]}
    assert edits(robot.GetInfo("references")) == {
        "prepend": [Sdf.Reference("./a.usd", "/A/B"), Sdf.Reference("./b@2.usd")],
        "append": [Sdf.Reference("", "/Base")],
        "delete": [Sdf.Reference()],
    }
    assert edits(mode.GetInfo("apiSchemas")) == ["E"]
    assert edits(mode.GetInfo("references")) == []
    assert not bare.HasInfo("apiSchemas")


def test_properties(open_sample):
    layer = open_sample("structure")
    robot = layer.rootPrims["Robot"]
    varying, uniform = Sdf.VariabilityVarying, Sdf.VariabilityUniform
    assert {
        spec.name: (spec.custom, spec.variability, spec.default, edits(spec.GetInfo("connectionPaths")))
        for spec in robot.attributes
    } == {
        "primvars:st": (False, varying, [Gf.Vec2f(0, 1)], {}),
        "mode": (True, uniform, "on", {}),
        "linked": (False, varying, None, ["/Robot/mode.outputs:r"]),
        "both": (False, varying, 1, {"prepend": ["/X.a", "/X.b"], "delete": ["/Robot.mode"]}),
        "cut": (True, uniform, None, []),
    }
    primvar = robot.attributes["primvars:st"]
    assert [primvar.GetInfo(key) for key in ("interpolation", "elementSize", "colorSpace")] == ["faceVarying", 2, "raw"]
    assert {spec.name: (spec.custom, edits(spec.GetInfo("targetPaths"))) for spec in robot.relationships} == {
        "rel10": (True, ["/Base", "/Missing/Prim.x"]),
        "rel2": (True, {"append": ["/Base"], "delete": ["/Robot/mode"]}),
        "Rel3": (False, []),
        "rel_a": (False, {}),
        "rel:a": (False, {"prepend": ["/Robot"]}),
    }


def test_wide_hierarchy(open_sample):
    layer = open_sample("wide")
    links = layer.rootPrims["Root"].nameChildren
    assert list(links.keys()) == [f"link{i}" for i in range(5000)]
    for i, link in enumerate(links):
        assert link.attributes["physics:mass"].default == i / 8
        assert link.attributes["xformOp:translate"].default == Gf.Vec3d(i / 10, 0, i % 7)
        assert edits(link.relationships["next"].GetInfo("targetPaths")) == [f"/Root/link{(i + 1) % 5000}"]
        assert list(link.nameChildren.keys()) == ([] if i % 3 else ["shape"])


def test_deep_hierarchy(open_sample):
    layer = open_sample("deep")
    prim = layer.pseudoRoot
    for depth in range(1, 2001):
        assert list(prim.nameChildren.keys()) == ["a", "b"]
        prim = prim.nameChildren["a"]
        assert prim.attributes["depth"].default == depth
    assert not prim.nameChildren


def test_meshes(open_sample):
    layer = open_sample("meshes")
    for name, side in [("Small", 4), ("Large", 200), ("Copy", 200)]:
        cells = [row * side + column for row in range(side - 1) for column in range(side - 1)]
        points = [(i % side / 10, i // side / 10, scramble(i) / 2**32) for i in range(side * side)]
        expected = {
            "points": single(np.ravel(points)),
            "faceVertexCounts": [3] * (2 * len(cells)),
            "faceVertexIndices": [cell + step for cell in cells for step in (0, 1, side, 1, side + 1, side)],
        }
        assert_values(layer.rootPrims[name], expected)


@pytest.mark.parametrize("name", SAMPLES)
def test_text_is_what_openusd_prints(open_sample, samples, name):
    ours = (samples / f"{name}.usda").read_bytes().decode()
    theirs = open_sample(name).ExportToString()
    if name == "deep":
        # Our indentation stops growing at 32 levels.
        ours, theirs = (re.sub(r"(?m)^ {128,}", " " * 128, text) for text in (ours, theirs))
    # A crate file keeps the sign of a zero in a raw array; text drops it.
    assert ours.splitlines() == theirs.replace(" -0,", " 0,").splitlines()


@pytest.mark.parametrize("name", SAMPLES)
def test_crate_is_no_larger_than_openusd_writes_it(samples, tmp_path, name):
    theirs = tmp_path / "theirs.usdc"
    assert Sdf.Layer.FindOrOpen(str(samples / f"{name}.usda")).Export(str(theirs))
    ours = (samples / f"{name}.usdc").read_bytes()
    assert ours[:11] == b"PXR-USDC\x00\x08\x00"
    assert len(ours) <= theirs.stat().st_size
