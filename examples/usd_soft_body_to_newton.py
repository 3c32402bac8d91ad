"""Loads the soft bodies of a stage into Newton, and lets them hang or fall for a second.

pip install "newton[importers]"
simkiln convert duck.obj duck.usda --deformable volume
python usd_soft_body_to_newton.py duck.usda
"""

import sys

import newton
from pxr import Usd, UsdShade


def take_material(builder, stage, imported):
    """Newton's importer reads no damping, no radius and only part of a sheet's stiffness. The stage has them all."""
    for path, ranges in (imported["path_soft_map"] | imported["path_cloth_map"]).items():
        material, _ = UsdShade.MaterialBindingAPI(stage.GetPrimAtPath(path)).ComputeBoundMaterial("physics")
        own = {each.GetBaseName(): each.Get() for each in material.GetPrim().GetAuthoredPropertiesInNamespace("newton")}
        for i in range(*ranges["particle"]):
            builder.particle_radius[i] = own.get("particleRadius", builder.particle_radius[i])
        for i in range(*ranges.get("tet", [0])):
            builder.tet_materials[i] = (own["kMu"], own["kLambda"], own["kDamp"])
        for i in range(*ranges.get("tri", [0])):
            builder.tri_materials[i] = (own["triKe"], own["triKa"], own["triKd"], 0.0, 0.0)
        for i in range(*ranges.get("edge", [0])):
            builder.edge_bending_properties[i] = (own["edgeKe"], own["edgeKd"])


def load(path):
    stage, builder = Usd.Stage.Open(str(path)), newton.ModelBuilder()
    builder.default_particle_radius = 0.001
    take_material(builder, stage, builder.add_usd(stage, return_deformable_results=True))
    return builder


def simulate(builder, seconds, time_step=0.002, iterations=20):
    builder.color()
    model = builder.finalize()
    solver = newton.solvers.SolverVBD(model, iterations=iterations)
    collider = newton.CollisionPipeline(model) if model.shape_count else None
    state, following, control = model.state(), model.state(), model.control()
    contacts = collider and collider.contacts()
    for _ in range(round(seconds / time_step)):
        if collider:
            collider.collide(state, contacts)
        solver.step(state, following, control, contacts, time_step)
        state, following = following, state
    return state.particle_q.numpy()


if __name__ == "__main__":
    builder = load(sys.argv[1])
    builder.add_ground_plane(height=min(z for _, _, z in builder.particle_q) - 0.05)
    nodes = simulate(builder, 1.0)
    print(f"{len(nodes)} nodes lie between {nodes.min(axis=0)} and {nodes.max(axis=0)}")
