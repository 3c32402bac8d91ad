"""The product as one long-lived process, since starting Node takes longer than most exports."""

import json
import os
import subprocess
from dataclasses import dataclass
from pathlib import Path

from harness.assets import xacro_arguments
from harness.product import SEARCH_PATHS, Conversion


@dataclass(frozen=True)
class Export(Conversion):
    validation: dict | None = None
    """Of a GLB file, from gltf-validator."""


class Exporter:
    """Every output goes into the same folder, where none may harm another."""

    def __init__(self, folder):
        self.folder, self.done = folder, {}
        command = [os.environ.get("NODE", "node"), Path(__file__).parents[1] / "export-server.js"]
        environment = {name: value for name, value in os.environ.items() if name not in SEARCH_PATHS}
        self.process = subprocess.Popen(
            command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, encoding="utf-8", env=environment
        )

    def __call__(self, asset, suffix):
        output = self.folder / (asset.id.replace("/", "_") + suffix)
        if output not in self.done:
            job = [str(asset.path), str(output), {"args": xacro_arguments(asset.path)}]
            print(json.dumps(job), file=self.process.stdin, flush=True)
            report = json.loads(self.process.stdout.readline())
            assert "error" not in report, report["error"]
            self.done[output] = Export(output, **report)
        return self.done[output]
