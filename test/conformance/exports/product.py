"""The product's exports, from export-server.js."""

from dataclasses import dataclass

from harness.assets import xacro_arguments
from harness.product import Conversion


@dataclass(frozen=True)
class Export(Conversion):
    validation: dict | None = None
    """Of a GLB file, from gltf-validator."""


class Exporter:
    """Every output goes into the same folder, where none may harm another."""

    def __init__(self, folder, server):
        self.folder, self.server, self.done = folder, server, {}

    def __call__(self, asset, suffix):
        output = self.folder / (asset.id.replace("/", "_") + suffix)
        if output not in self.done:
            report = self.server.ask([asset.path, output, {"args": xacro_arguments(asset.path)}])
            assert "error" not in report, report["error"]
            self.done[output] = Export(output, **report)
        return self.done[output]
