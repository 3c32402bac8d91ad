"""The assets under test: our fixtures, and the corpus that SIMKILN_CORPUS names."""

import json
import os
from dataclasses import dataclass
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[3]
FIXTURES = ROOT / "fixtures"


@dataclass(frozen=True)
class Asset:
    id: str
    path: Path

    def param(self):
        """One worker takes all of an asset's tests, so that it is read and converted once."""
        return pytest.param(self, id=self.id, marks=pytest.mark.xdist_group(self.id))


def fixture(relative_path):
    return Asset(f"fixtures/{relative_path}", FIXTURES / relative_path)


def fixtures(pattern):
    found = [fixture(path.relative_to(FIXTURES).as_posix()) for path in sorted(FIXTURES.rglob(pattern))]
    assert found, f"no fixture matches {pattern}"
    return found


def xacro_arguments(path):
    """The arguments that the corpus's index gives for a file."""
    folder = os.environ.get("SIMKILN_CORPUS")
    entries = json.loads(Path(folder, "index.json").read_text()) if folder else []
    return next((entry.get("args", {}) for entry in entries if Path(folder, entry["entry"]) == path), {})


def corpus(source_format):
    if not (folder := os.environ.get("SIMKILN_CORPUS")):
        return []
    entries = json.loads(Path(folder, "index.json").read_text())
    found = [Asset(entry["id"], Path(folder, entry["entry"])) for entry in entries if entry["format"] == source_format]
    assert found, f"the corpus lists no {source_format} asset"
    return found
