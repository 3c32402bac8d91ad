"""Drops particles on the ground with Newton's implicit MPM solver, for half a second.

pip install "newton[sim,importers]" safetensors
simkiln convert pile.obj pile.usda --particles sand     # or pile.kiln
python particles_to_newton.py pile.usda
"""

import json
import sys

import newton
from newton.solvers import SolverImplicitMPM
from pxr import Usd
from safetensors import safe_open


def add_usd(builder, path):
    stage = Usd.Stage.Open(str(path))
    scene = builder.add_usd(stage)["particle_scene_path"]
    return SolverImplicitMPM.Config.create_from_usd(stage.GetPrimAtPath(scene))


def add_kiln(builder, path):
    with safe_open(path, framework="numpy") as file:
        kiln = {name: file.get_tensor(name).tolist() for name in file.offset_keys() if not name.startswith("asset_")}
        config = json.loads(file.metadata()["mpm_config"])
    builder.gravity = kiln["gravity"]
    builder.add_particles(
        pos=kiln["particle_q"],
        vel=kiln["particle_qd"],
        mass=kiln["particle_mass"],
        radius=kiln["particle_radius"],
        flags=kiln["particle_flags"],
        custom_attributes={name: values for name, values in kiln.items() if name.startswith("mpm:")},
    )
    return SolverImplicitMPM.Config(**config)


def load(path):
    builder = newton.ModelBuilder()
    SolverImplicitMPM.register_custom_attributes(builder)
    config = (add_kiln if str(path).endswith(".kiln") else add_usd)(builder, path)
    builder.add_ground_plane()
    return builder.finalize(), config


def simulate(model, config, steps=30, dt=1 / 60):
    solver = SolverImplicitMPM(model, config=config)
    state, following = model.state(), model.state()
    for _ in range(steps):
        solver.step(state, following, None, None, dt)
        solver.project_outside(following, following, dt)
        state, following = following, state
    return state


if __name__ == "__main__":
    positions = simulate(*load(sys.argv[1])).particle_q.numpy()
    print(len(positions), "particles, from", positions.min(axis=0), "to", positions.max(axis=0))
