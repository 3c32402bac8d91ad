"""Prints, as JSON, the milliseconds that each file takes to become a finalised Newton model.

python newton_load.py RUNS KILN USD URDF
"""

import json
import runpy
import sys
import time
import warnings
from pathlib import Path

import newton
import warp

load_kiln = runpy.run_path(str(Path(__file__).parents[1] / "examples" / "kiln_to_newton.py"))["load_model"]


def load_usd(path):
    builder = newton.ModelBuilder()
    # The URDF importer makes no hulls either. This favours both over .kiln, whose hulls Newton prepares in finalize().
    builder.add_usd(path, skip_mesh_approximation=True)
    return builder.finalize()


def load_urdf(path):
    builder = newton.ModelBuilder()
    builder.add_urdf(path, floating=True, enable_self_collisions=False)
    return builder.finalize()


def triangles(model):
    return sum(len(source.indices) // 3 for source in model.shape_source if isinstance(source, newton.Mesh))


def main(runs, *paths):
    loaders = dict(zip(["kiln", "usd", "urdf"], zip([load_kiln, load_usd, load_urdf], paths, strict=True), strict=True))
    results = {}
    # The untimed first run pays for imports and for loading kernels.
    for name, (load, path) in loaders.items():
        try:
            results[name] = {"triangles": triangles(load(path)), "times": []}
        except Exception as error:
            print(f"Newton cannot load {path}: {error}", file=sys.stderr)
    for _ in range(int(runs)):
        for name, result in results.items():
            load, path = loaders[name]
            start = time.perf_counter()
            load(path)
            result["times"].append(1000 * (time.perf_counter() - start))
    print(json.dumps(results))


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    with warp.ScopedDevice("cpu"):
        main(*sys.argv[1:])
