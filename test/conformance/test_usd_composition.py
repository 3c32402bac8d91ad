"""Our composed prims and values equal OpenUSD's: on hard fixtures, on the corpus, and on random sets of layers."""

import json
import os
import subprocess
from pathlib import Path

import pytest
from pxr import Pcp, Usd

from harness.assets import corpus, fixture, fixtures
from usd_composition.describe import describe_stage, open_stage, shared_instances
from usd_composition.random_layers import write_layers

pytestmark = pytest.mark.xdist_group("usd-composition")
HERE = Path(__file__).resolve().parent
STAGES = [*fixtures("usd/composition/*.usda"), *corpus("usd")]
# Random sets of layers, cut down to what one rule of composition needs.
REDUCED = {asset.path.parent.name: asset.path for asset in fixtures("usd/composition/reduced/*/asset0.usda")}
SEEDS = int(os.environ.get("SIMKILN_COMPOSITION_SEEDS", "150"))


@pytest.fixture(scope="module")
def compose(tmp_path_factory):
    folder = tmp_path_factory.mktemp("usd-composition")
    driver = folder / "driver.mjs"
    bundle = """require('esbuild').buildSync({
        entryPoints: ['usd-composition-dump.ts'], outfile: process.argv[1],
        bundle: true, platform: 'node', format: 'esm'
    })"""
    subprocess.run(["node", "--input-type=commonjs", "-e", bundle, driver], cwd=HERE, check=True)

    def run(paths):
        jobs = [{"path": str(path), "output": str(folder / f"{i}.json")} for i, path in enumerate(paths)]
        (folder / "jobs.json").write_text(json.dumps(jobs))
        subprocess.run(["node", driver, folder / "jobs.json"], check=True)
        return [json.loads(Path(job["output"]).read_text()) for job in jobs]

    return run


def assert_same(ours, stage, label="", skipped=()):
    """Looks at the instances in `skipped`, but not into them."""
    below = tuple(f"{path}/" for path in skipped)
    sides = ours["prims"], describe_stage(stage)
    found, wanted = ([prim for prim in prims if not prim["path"].startswith(below)] for prims in sides)
    assert wanted
    assert [prim["path"] for prim in found] == [prim["path"] for prim in wanted], label
    for our_prim, their_prim in zip(found, wanted, strict=True):
        assert our_prim == their_prim, f"{label} {their_prim['path']}"


def error_codes(ours):
    return {diagnostic["code"] for diagnostic in ours["diagnostics"] if diagnostic["severity"] == "error"}


@pytest.fixture(scope="module")
def composed(compose):
    return dict(zip((asset.id for asset in STAGES), compose([asset.path for asset in STAGES]), strict=True))


@pytest.mark.parametrize("asset", STAGES, ids=lambda asset: asset.id)
def test_stage(composed, asset):
    ours = composed[asset.id]
    assert not error_codes(ours), ours["diagnostics"]
    assert_same(ours, Usd.Stage.Open(str(asset.path)))


@pytest.fixture(scope="module")
def reduced(compose):
    return dict(zip(REDUCED, compose(REDUCED.values()), strict=True))


@pytest.mark.parametrize("name", REDUCED)
def test_reduced_layers(reduced, name):
    assert not error_codes(reduced[name]), reduced[name]["diagnostics"]
    stage = open_stage(REDUCED[name])
    assert_same(reduced[name], stage, name, shared_instances(stage))


def test_random_layers(compose, tmp_path):
    paths = [write_layers(tmp_path / f"seed{seed}", seed) for seed in range(SEEDS)]
    unjudged = []
    for path, ours in zip(paths, compose(paths), strict=True):
        if not (stage := open_stage(path)):
            unjudged.append(path.parent.name)
            continue
        assert_same(ours, stage, path.parent.name, shared_instances(stage))
        has_cycle = any(isinstance(error, Pcp.ErrorArcCycle) for error in stage.GetCompositionErrors())
        assert error_codes(ours) == ({"include-cycle"} if has_cycle else set()), path.parent.name
    assert len(unjudged) <= SEEDS / 20, unjudged


def test_the_comparison_sees_a_weaker_opinion_win(composed):
    ours = composed["fixtures/usd/composition/strength.usda"]
    stage = Usd.Stage.Open(str(fixture("usd/composition/strength.usda").path))
    attributes = (attribute for prim in stage.Traverse() for attribute in prim.GetAuthoredAttributes())
    contested = next(found for found in attributes if len(found.GetPropertyStack(Usd.TimeCode.Default())) > 1)
    with Usd.EditContext(stage, stage.GetSessionLayer()):
        contested.Set(contested.GetPropertyStack(Usd.TimeCode.Default())[-1].default)
    with pytest.raises(AssertionError, match=str(contested.GetPrimPath())):
        assert_same(ours, stage)
