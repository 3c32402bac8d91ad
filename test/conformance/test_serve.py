"""`simkiln serve` against pyzmq, with a client that knows only Unreal Robotics Lab's protocol."""

import json
import re
import runpy
import subprocess
from contextlib import contextmanager

import pytest

from harness.assets import ROOT, fixture
from harness.node import NODE

pytestmark = pytest.mark.xdist_group("serve")

CLIENT = runpy.run_path(str(ROOT / "examples" / "zmq_client.py"))


@contextmanager
def served(path, *flags):
    ports = [f"--{socket}-port=0" for socket in ("state", "control", "info")]
    command = [NODE, ROOT / "bin" / "run.js", "serve", path, "--json", "--duration=120", *ports, *flags]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True) as server:
        try:
            lines = [server.stderr.readline() for _ in range(4)]
            yield dict(re.findall(r"(\w+) +(tcp://127\.0\.0\.1:\d+)", "".join(lines)))
        finally:
            server.terminate()
        assert not any(json.loads(server.stdout.read())["dropped"].values())


def test_a_client_discovers_an_arm_sets_its_gains_and_drives_it_to_a_pose():
    """The arm has no gains of its own, so it would hang limp if they did not arrive."""
    with served(fixture("arm/urdf/arm.urdf").path, "--fix-base", "--name=MyRobot") as endpoints:
        robot = CLIENT["discover"](endpoints["info"])
        assert (robot["type"], robot["robot"]) == ("actuator_list", "MyRobot")
        pose = dict(zip(robot["names"][:3], (0.8, -0.4, 0.6), strict=True))
        reached = CLIENT["drive"](robot, pose, endpoints["state"], endpoints["control"])
    assert {joint: reached[joint] for joint in pose} == pytest.approx(pose, abs=0.02)
