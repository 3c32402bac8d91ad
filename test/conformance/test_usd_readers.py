"""Our readers find in a layer what OpenUSD finds, and our writers give it back."""

import json
import os
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from pxr import Sdf

from harness.assets import FIXTURES, corpus
from harness.compare import assert_no_faults
from harness.product import bundle
from reference.usd_layer import VALUE_TYPES, describe_layer, differences

LAYERS = FIXTURES / "usd" / "layers"
CRATE_VERSIONS = range(4, 17)
# The types that OpenUSD would raise the version for are in recent.usda.
TYPES = [
    *["bool", "uchar", "int", "uint", "int64", "uint64", "half", "float", "double", "string", "token", "asset"],
    *[f"{base}{width}" for base in ["int", "half", "float", "double"] for width in [2, 3, 4]],
    *[
        role + precision
        for role in ["point3", "normal3", "vector3", "color3", "color4", "texCoord2", "texCoord3", "quat"]
        for precision in "hfd"
    ],
    *["matrix2d", "matrix3d", "matrix4d", "frame4d"],
]
INTEGER_LIMITS = {"uchar": 2**8, "int": 2**31, "uint": 2**32, "int64": 2**53, "uint64": 2**53}
EXPORT = """import sys
from pxr import Sdf
for source, target in zip(sys.argv[1::2], sys.argv[2::2]):
    assert Sdf.Layer.FindOrOpen(source).Export(target)"""

pytestmark = pytest.mark.xdist_group("usd-readers")


def element(name, style, random):
    """Each style leads OpenUSD to another encoding: inlined or whole, a table of few values, or plain."""
    value_type = Sdf.ValueTypeNames.Find(name)
    default = value_type.defaultValue
    if name in ("bool", "string", "token", "asset"):
        number = random.integers(2 if name == "bool" else 9)
        return {"bool": f"{number}", "asset": f"@é{number}.png@"}.get(name, f'"é {number}"')

    def number():
        limit = INTEGER_LIMITS.get(name, 2**31 if name.startswith("int") else None)
        lowest = 0 if name.startswith("u") else -1
        if style == "whole":
            return int(random.integers(lowest * 100, 100))
        if limit:
            return int(random.integers(lowest * limit, limit)) >> int(random.integers(limit.bit_length()))
        return float(
            random.choice([0.1, -2.5, 1e-3]) if style == "few" else random.normal() * 10.0 ** random.integers(-4, 4)
        )

    if name.startswith(("matrix", "frame")):
        order = range(len(default))
        return str(tuple(tuple(number() if i == j or style != "whole" else 0 for j in order) for i in order))
    width = 4 if name.startswith("quat") else len(default) if hasattr(default, "__len__") else 1
    return str(tuple(number() for _ in range(width)) if width > 1 else number())


def every_type():
    random = np.random.default_rng(5)
    lines = ["#usda 1.0", 'def "Types" {']
    for name in TYPES:
        for style in ["whole", "few", "any"]:
            lines.append(f"{name} {name}:{style} = {element(name, style, random)}")
            for count in [1, 15, 16, 300] if name in TYPES[:9] else [3]:
                items = ", ".join(element(name, style, random) for _ in range(count))
                lines.append(f"{name}[] {name}:{style}{count} = [{items}]")
        lines.append(f"{name}[] {name}:empty = []")
        samples = ", ".join(f"{time}: {element(name, 'any', random)}" for time in (0, 0.1))
        lines.append(f"{name} {name}:sampled.timeSamples = {{ {samples} }}")
    return "\n".join([*lines, "}", ""])


def corpus_layers():
    folders = {Path(os.environ["SIMKILN_CORPUS"], *asset.id.split("/")[:2]) for asset in corpus("usd")}
    return {f"{folder.name}/{path.relative_to(folder)}": path for folder in folders for path in folder.rglob("*.usd*")}


CORPUS = dict(sorted(corpus_layers().items()))
SOURCES = ["types", "edits", "grammar", "recent"]
SAMPLES = [
    *[f"{name}{suffix}" for name in SOURCES for suffix in [".usda", "-exported.usda"]],
    *[f"{name}-{minor}.usdc" for minor in CRATE_VERSIONS for name in SOURCES[:3]],
    "recent.usdc",
    "types.usdz",
]


@pytest.fixture(scope="module")
def paths(tmp_path_factory):
    folder = tmp_path_factory.mktemp("usd-layers")
    (folder / "types.usda").write_text(every_type())
    sources = {name: LAYERS / f"{name}.usda" for name in SOURCES} | {"types": folder / "types.usda"}
    for name, source in sources.items():
        Sdf.Layer.FindOrOpen(str(source)).Export(str(folder / f"{name}-exported.usda"))
    Sdf.Layer.FindOrOpen(str(sources["recent"])).Export(str(folder / "recent.usdc"))
    # OpenUSD reads this setting once in a process.
    for minor in CRATE_VERSIONS:
        pairs = [path for name in SOURCES[:3] for path in (sources[name], folder / f"{name}-{minor}.usdc")]
        environment = os.environ | {"USD_WRITE_NEW_USDC_FILES_AS_VERSION": f"0.{minor}.0"}
        subprocess.run([sys.executable, "-c", EXPORT, *pairs], env=environment, check=True)
    with Sdf.ZipFileWriter.CreateNew(str(folder / "types.usdz")) as package:
        package.AddFile(str(folder / "types-8.usdc"), "types.usdc")
        package.AddFile(str(sources["edits"]), "more/edits.usda")
    return {name: folder / name for name in SAMPLES} | {path.name: path for path in sources.values()} | CORPUS


@pytest.fixture(scope="module")
def read(paths, tmp_path_factory):
    """From a layer's name to what we read, and to the stem of the copies that we wrote."""
    folder = tmp_path_factory.mktemp("usd-read")
    subprocess.run(["node", bundle("usd-read-layers.ts", folder), folder, *paths.values()], check=True)
    stems = {name: folder / str(index) for index, name in enumerate(paths)}
    return lambda name: (json.loads(stems[name].with_suffix(".json").read_text()), stems[name])


def test_the_samples_have_every_type_and_version(paths):
    elsewhere = {"timecode", "duration", "pathExpression", "opaque", "group"}
    assert {str(name.scalarType) for name in VALUE_TYPES} == {*TYPES, *elsewhere}
    for minor in CRATE_VERSIONS:
        assert {paths[f"{name}-{minor}.usdc"].read_bytes()[9] for name in SOURCES[:3]} == {minor}


@pytest.mark.parametrize("name", [*SAMPLES, *CORPUS])
def test_we_read_what_openusd_reads(paths, read, name):
    result, _ = read(name)
    assert result["diagnostics"] == []
    assert_no_faults(differences(result["layer"], describe_layer(paths[name])))


@pytest.mark.parametrize("name", ["types.usda", "edits.usda", "grammar.usda", *CORPUS])
def test_openusd_reads_our_copies_as_the_original(paths, read, name):
    result, stem = read(name)
    assert result["refusals"] == []
    wanted = describe_layer(paths[name], still=True)
    for suffix in (".usda", ".usdc"):
        assert_no_faults(differences(describe_layer(stem.with_suffix(suffix), still=True), wanted))


@pytest.mark.parametrize("suffix", [".usda", ".usdc"])
def test_an_override_layer_keeps_every_field_and_type(paths, read, suffix):
    copy = Sdf.Layer.FindOrOpen(str(read("edits-8.usdc")[1].with_suffix(suffix)))
    assert copy.ExportToString() == Sdf.Layer.FindOrOpen(str(paths["edits.usda"])).ExportToString()


def test_what_crate_0_8_cannot_hold_is_refused_there_and_written_as_text(paths, read):
    result, stem = read("recent.usdc")
    assert len(result["refusals"]) == 1
    assert not stem.with_suffix(".usdc").exists()
    copy = describe_layer(stem.with_suffix(".usda"), still=True)
    assert_no_faults(differences(copy, describe_layer(paths["recent.usda"], still=True)))


def test_the_comparison_can_fail(paths, read):
    layer = read("edits.usda")[0]["layer"]
    layer["metadata"]["subLayers"][1]["layerOffset"]["scale"] = 1
    del layer["prims"][0]["properties"][0]["blocked"]
    layer["prims"][0]["children"].pop()
    assert len(list(differences(layer, describe_layer(paths["edits.usda"])))) == 3
