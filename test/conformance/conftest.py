import gc
import os

# OpenUSD lists its schemas once, on first use, so the vendors' must be registered before any test module loads.
import newton_usd_schemas  # noqa: F401
import physx_usd_schemas  # noqa: F401
import pytest

import engines.kernels
from engines.physx import PhysxProcess
from harness.node import NodeServer
from harness.product import Converter


def pytest_configure(config):
    if config.option.markexpr == "slow":
        engines.kernels.optimise()


def pytest_collection_finish():
    """The engines' modules are many objects that live for good, and need not be searched for garbage."""
    gc.freeze()
    gc.set_threshold(20_000)


def pytest_terminal_summary(terminalreporter):
    has_corpus = os.environ.get("SIMKILN_CORPUS")
    terminalreporter.write_line("Checked on the fixtures" + (" and the corpus." if has_corpus else " alone."))


@pytest.fixture(scope="session")
def convert(tmp_path_factory):
    with NodeServer("command-server.js") as server:
        yield Converter(tmp_path_factory.mktemp("converted"), server)


@pytest.fixture(scope="session")
def physx():
    with PhysxProcess() as process:
        yield process
