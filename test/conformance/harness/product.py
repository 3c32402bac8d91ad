"""The product, run as a user runs it."""

import json
import os
import subprocess
import tempfile
from dataclasses import dataclass
from pathlib import Path

from harness.assets import ROOT, xacro_arguments

SEARCH_PATHS = ("ROS_PACKAGE_PATH", "AMENT_PREFIX_PATH")


def simkiln(*arguments):
    command = [os.environ.get("NODE", "node"), ROOT / "bin" / "run.js", *arguments]
    environment = {name: value for name, value in os.environ.items() if name not in SEARCH_PATHS}
    return subprocess.run(command, capture_output=True, encoding="utf-8", env=environment, timeout=300, check=False)


@dataclass(frozen=True)
class Conversion:
    output: Path
    diagnostics: list[dict]

    def warnings(self, code):
        return [found for found in self.diagnostics if (found["severity"], found["code"]) == ("warning", code)]


class Converter:
    """Converts each source once for each set of flags, into a folder of its own."""

    def __init__(self, folder):
        self.folder = folder
        self.done = {}

    def __call__(self, source, *flags, suffix=".usda"):
        key = (source, flags, suffix)
        if key not in self.done:
            output = Path(tempfile.mkdtemp(prefix=f"{source.stem}-", dir=self.folder), source.stem + suffix)
            arguments = [f"--arg={name}={value}" for name, value in xacro_arguments(source).items()]
            result = simkiln("convert", source, output, "--json", *arguments, *flags)
            assert result.returncode == 0, f"exit {result.returncode}\n{result.stdout}\n{result.stderr}"
            self.done[key] = Conversion(output, json.loads(result.stdout)["diagnostics"])
        return self.done[key]


def bundle(driver, folder):
    """Builds a TypeScript program of test/conformance, which may call the product's private modules."""
    output = folder / "driver.mjs"
    build = """require('esbuild').buildSync({
        entryPoints: [process.argv[1]], outfile: process.argv[2], bundle: true, platform: 'node', format: 'esm'
    })"""
    command = ["node", "--input-type=commonjs", "-e", build, driver, output]
    subprocess.run(command, cwd=ROOT / "test" / "conformance", check=True)
    return output


def convert_many(jobs):
    """Converts each (source, output, options) in order, in one process. Returns the reports by output."""
    listed = [[str(source), str(output), {"args": xacro_arguments(source), **more}] for source, output, more in jobs]
    command = [os.environ.get("NODE", "node"), Path(__file__).parents[1] / "convert-many.js"]
    environment = {name: value for name, value in os.environ.items() if name not in SEARCH_PATHS}
    result = subprocess.run(
        command,
        input=json.dumps(listed),
        stdout=subprocess.PIPE,
        encoding="utf-8",
        env=environment,
        timeout=900,
        check=True,
    )
    return {output: report for (_, output, _), report in zip(jobs, json.loads(result.stdout), strict=True)}
