"""The product, run as a user runs it."""

import json
import subprocess
import tempfile
from dataclasses import dataclass
from pathlib import Path

from harness.assets import ROOT, xacro_arguments
from harness.node import NODE, TIMEOUT, plain_environment


def simkiln(*arguments):
    command, environment = [NODE, ROOT / "bin" / "run.js", *arguments], plain_environment()
    return subprocess.run(command, capture_output=True, encoding="utf-8", env=environment, timeout=TIMEOUT, check=False)


@dataclass(frozen=True)
class Conversion:
    output: Path
    diagnostics: list[dict]

    def warnings(self, code):
        return [found for found in self.diagnostics if (found["severity"], found["code"]) == ("warning", code)]


class Converter:
    """Converts each source once for each set of flags, into a folder of its own."""

    def __init__(self, folder, server):
        self.folder, self.server = folder, server
        self.done = {}

    def __call__(self, source, *flags, suffix=".usda"):
        key = (source, flags, suffix)
        if key not in self.done:
            output = Path(tempfile.mkdtemp(prefix=f"{source.stem}-", dir=self.folder), source.stem + suffix)
            arguments = [f"--arg={name}={value}" for name, value in xacro_arguments(source).items()]
            result = self.server.ask(["convert", source, output, "--json", *arguments, *flags])
            assert result["returncode"] == 0, "exit {returncode}\n{stdout}\n{stderr}".format(**result)
            self.done[key] = Conversion(output, json.loads(result["stdout"])["diagnostics"])
        return self.done[key]


def bundle(driver, folder):
    """Builds a TypeScript program of test/conformance, which may call the product's private modules."""
    output = folder / "driver.mjs"
    build = """require('esbuild').buildSync({
        entryPoints: [process.argv[1]], outfile: process.argv[2], bundle: true, platform: 'node', format: 'esm',
        banner: { js: "const require = process.getBuiltinModule('node:module').createRequire(import.meta.url);" }
    })"""
    command = ["node", "--input-type=commonjs", "-e", build, driver, output]
    subprocess.run(command, cwd=ROOT / "test" / "conformance", check=True)
    return output


def convert_many(jobs):
    """Converts each (source, output, options) in order, in one process. Returns the reports by output."""
    listed = [[str(source), str(output), {"args": xacro_arguments(source), **more}] for source, output, more in jobs]
    result = subprocess.run(
        [NODE, Path(__file__).parents[1] / "convert-many.js"],
        input=json.dumps(listed),
        stdout=subprocess.PIPE,
        encoding="utf-8",
        env=plain_environment(),
        timeout=900,
        check=True,
    )
    return {output: report for (_, output, _), report in zip(jobs, json.loads(result.stdout), strict=True)}
