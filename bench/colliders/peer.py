"""python peer.py MESH HULLS.json: CoACD at its defaults. Prints the seconds that it spent decomposing."""

import json
import sys
import time
from pathlib import Path

import coacd
from meshes import read_mesh

coacd.set_log_level("error")
mesh = coacd.Mesh(*read_mesh(sys.argv[1]))
start = time.perf_counter()
hulls = coacd.run_coacd(mesh)
print(time.perf_counter() - start)
Path(sys.argv[2]).write_text(json.dumps([vertices.tolist() for vertices, _ in hulls]))
