"""PhysX, on the CPU. It brings its own OpenUSD, so it runs in a process that never imports pxr."""

import logging
import multiprocessing
import re
from concurrent.futures import ProcessPoolExecutor
from contextlib import suppress
from dataclasses import dataclass
from functools import cache
from logging.handlers import BufferingHandler
from pathlib import Path

import numpy as np

TIME_STEP = 1 / 240
TIMER_SLACK_NANOSECONDS = 20_000_000
# These speak of a busy machine, or one without a GPU, and not of the stage.
MACHINE_NOTICES = re.compile("requires a CUDA context|carb.tasking is likely stuck")
ARTICULATION = ("dofCount", "dofJointPath", "isFixedBase", "massMatrix")
BODY = ("mass", "position", "orientation")
JOINT = (
    "jointPosition",
    "jointLimit",
    "jointDriveType",
    "jointMaxForce",
    "jointMaxVelocity",
    "jointViscousFriction",
    "jointStaticFriction",
    "jointStiffness",
    "jointDamping",
)


@dataclass(frozen=True)
class Simulation:
    """`start` and `end` hold PhysX's values by attribute, then by prim path. Angles are in degrees."""

    start: dict[str, dict[str, np.ndarray]]
    end: dict[str, dict[str, np.ndarray]]
    complaints: list[str]


class PhysxProcess(ProcessPoolExecutor):
    def __init__(self):
        super().__init__(1, multiprocessing.get_context("spawn"))

    def simulate(self, path, steps, *, instanced=False):
        """Colliders inside instances are found only if the rendering domain is loaded too, which is slower."""
        return self.submit(_simulate, str(path), steps, instanced).result(timeout=300)


@cache
def _engine():
    # One of its threads polls without rest, for a tenth of a core. Linux lets a process make its own sleeps coarser.
    with suppress(OSError):
        Path("/proc/self/timerslack_ns").write_text(str(TIMER_SLACK_NANOSECONDS))

    import ovphysx
    import ovstage
    from ovphysx.samples.python_samples.schema_support import physx_schema_paths
    from ovphysx.types import GlobalConfigKey

    ovphysx.PhysX.set_cpu_mode(True)
    # Worker threads spin as they wait, which costs ten times what a step does.
    ovphysx.set_global_config(GlobalConfigKey.NUM_THREADS, 0)
    engine = ovphysx.PhysX()
    ovstage.population.register_usd_schemas([*map(str, physx_schema_paths()), str(ovphysx.newton_schema_root())])
    log = BufferingHandler(capacity=1_000_000)
    log.setLevel(logging.WARNING)
    logging.getLogger("ovphysx").addHandler(log)
    ovphysx.enable_python_logging()
    return engine, log


def _simulate(path, steps, instanced):
    import ovphysx
    import ovstage

    engine, log = _engine()
    log.flush()
    stage = ovstage.Stage("conformance")
    try:
        domains = ovstage.PopulationDomain.ALL if instanced else ovstage.PopulationDomain.PHYSICS
        ovstage.population.open_usd(stage, path, ordinal=1, domains=domains)
        stage.advance_write_floor(ordinal=1).wait()
        engine.wait_task(engine.attach_ovstage(stage, read_ordinal=1))
        start = _read(engine)
        for _ in range(steps):
            engine.step_sync(TIME_STEP)
        end = _read(engine)
    finally:
        if engine.is_stage_attached(stage):
            engine.wait_task(engine.detach_ovstage())
        stage.destroy()
    ovphysx.flush_log()
    messages = [record.getMessage() for record in log.buffer]
    return Simulation(start, end, [message for message in messages if not MACHINE_NOTICES.search(message)])


def _read(engine):
    from ovphysx.types import SimObjectType

    wanted = {
        SimObjectType.ARTICULATION: ARTICULATION,
        SimObjectType.ARTICULATION_LINK: BODY,
        SimObjectType.RIGID_BODY: BODY,
        SimObjectType.ARTICULATION_JOINT: JOINT,
    }
    values = {}
    for kind, attributes in wanted.items():
        for attribute in attributes:
            by_path = values.setdefault(attribute, {})
            with engine.read_sync(kind, [attribute]) as result:
                for group in result.groups:
                    rows = [tensor.numpy() for tensor in group.tensors] if group.is_array else group.tensors[0].numpy()
                    for path, row in zip(result.dictionary.get_path_strings(group.prim_list), rows, strict=True):
                        if attribute == "dofJointPath":
                            by_path[path] = [result.dictionary.path_to_string(int(h)) for h in np.ravel(row) if h]
                        else:
                            by_path[path] = np.array(row, float).ravel()
    return values
