"""Node processes that run the product."""

import json
import os
import subprocess
import threading
from pathlib import Path

NODE = os.environ.get("NODE", "node")
SEARCH_PATHS = ("ROS_PACKAGE_PATH", "AMENT_PREFIX_PATH")
TIMEOUT = 300


def plain_environment():
    return {name: value for name, value in os.environ.items() if name not in SEARCH_PATHS}


class NodeServer:
    """A script that answers each JSON line with another. Starting Node and warming it up outlasts most jobs."""

    def __init__(self, script):
        self.command, self.process = [NODE, Path(__file__).parents[1] / script], None

    def __enter__(self):
        return self

    def __exit__(self, *_):
        if self.process:
            self.process.communicate()

    def ask(self, request):
        """A job that crashes or hangs fails its own test, and the next one gets a new process."""
        self.process = self.process or subprocess.Popen(
            self.command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, encoding="utf-8", env=plain_environment()
        )
        watchdog = threading.Timer(TIMEOUT, self.process.kill)
        watchdog.start()
        try:
            print(json.dumps(request, default=os.fspath), file=self.process.stdin, flush=True)
            answer = self.process.stdout.readline()
            assert answer, f"Node crashed, or gave no answer in {TIMEOUT} s, on {request}"
            return json.loads(answer)
        except BaseException:
            self.process.kill()
            self.process.communicate()
            self.process = None
            raise
        finally:
            watchdog.cancel()
