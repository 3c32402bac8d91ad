"""One build of every asset gives the bytes of single conversions, and a report that JUnit readers take."""

import json
from xml.etree import ElementTree

from harness.assets import corpus, fixtures, xacro_arguments
from harness.product import convert_many, simkiln

FORMATS = ["urdf", "xacro", "mjcf", "mesh", "usd"]
ASSETS = [asset for name in FORMATS for asset in corpus(name)] + fixtures("*.urdf")


def files_under(folder):
    found = (path for path in folder.rglob("*") if path.is_file() and ".simkiln" not in path.parts)
    return {path.relative_to(folder): path.read_bytes() for path in found}


def test_a_build_equals_single_conversions(tmp_path):
    outputs = {asset: f"{asset.id}/asset.usda" for asset in ASSETS}
    entries = [
        {"input": str(asset.path), "outputs": output, "config": {"args": xacro_arguments(asset.path)}}
        for asset, output in outputs.items()
    ]
    (tmp_path / "simkiln.json").write_text(json.dumps({"assets": entries}))
    result = json.loads(simkiln("build", tmp_path, "--json", "--junit", tmp_path / "report.xml").stdout)
    singles = convert_many([(asset.path, tmp_path / "single" / output, {}) for asset, output in outputs.items()])

    built, single = files_under(tmp_path / "out"), files_under(tmp_path / "single")
    assert built.keys() == single.keys()
    assert [path for path in built if built[path] != single[path]] == []
    assert [output["diagnostics"] for output in result["outputs"]] == [one["diagnostics"] for one in singles.values()]
    refused = sum("error" in one for one in singles.values())
    assert (result["built"], result["failed"]) == (len(ASSETS) - refused, refused)
    assert result["built"] > 0

    cases = ElementTree.parse(tmp_path / "report.xml").findall("testsuite/testcase")
    assert [case.find("failure") is not None for case in cases] == ["error" in one for one in singles.values()]
