"""Builds a Newton model from a .kiln file and steps it for a second.

pip install "newton[sim]" safetensors
simkiln convert robot.urdf robot.kiln
python kiln_to_newton.py robot.kiln
"""

import json
import sys

import newton
import numpy as np
from safetensors import safe_open

DOF_ARRAYS = ["axis", "limit_lower", "limit_upper", "effort_limit", "velocity_limit", "armature", "damping", "friction"]
DOF_ARRAYS += ["stiffness", "target_ke", "target_kd", "target_qd"]
CONTACT_ARRAYS = ["ke", "kd", "mu", "restitution", "mu_torsional", "mu_rolling"]
PARTICLE_ARRAYS = ["q", "qd", "mass", "radius", "flags"]
ELEMENT_ARRAYS = ["tet_indices", "tet_poses", "tet_materials", "tri_indices", "tri_poses", "tri_areas", "tri_materials"]
ELEMENT_ARRAYS += ["edge_indices", "edge_rest_angle", "edge_rest_length", "edge_bending_properties"]


def add_bodies(builder, kiln):
    for i, label in enumerate(kiln["body_label"]):
        builder.add_link(
            # MuJoCo keeps the name "world" for itself.
            label=f"asset/{label}",
            xform=kiln["body_q"][i],
            mass=float(kiln["body_mass"][i]),
            com=kiln["body_com"][i],
            inertia=kiln["body_inertia"][i],
            is_kinematic=kiln["body_flags"][i] == newton.BodyFlags.KINEMATIC,
            lock_inertia=True,
        )


def add_joints(builder, kiln):
    dofs = zip(*(kiln[f"joint_{name}"].tolist() for name in DOF_ARRAYS), strict=True)
    dofs = [builder.JointDofConfig(**dict(zip(DOF_ARRAYS, values, strict=True))) for values in dofs]
    for i, label in enumerate(kiln["joint_label"]):
        own, linear = dofs[slice(*kiln["joint_qd_start"][i : i + 2])], kiln["joint_dof_dim"][i, 0]
        builder.add_joint(
            newton.JointType(kiln["joint_type"][i]),
            int(kiln["joint_parent"][i]),
            int(kiln["joint_child"][i]),
            label=label,
            parent_xform=kiln["joint_X_p"][i],
            child_xform=kiln["joint_X_c"][i],
            linear_axes=own[:linear],
            angular_axes=own[linear:],
            enabled=bool(kiln["joint_enabled"][i]),
            collision_filter_parent=False,
        )
    for name in ["joint_q", "joint_target_q", "joint_target_mode"]:
        getattr(builder, name)[:] = kiln[name].tolist()
    for i, label in enumerate(kiln["articulation_label"]):
        builder.add_articulation(list(range(kiln["articulation_start"][i], kiln["articulation_end"][i])), label=label)
    for i, leader in enumerate(kiln["joint_mimic_joint"].tolist()):
        if leader >= 0:
            builder.set_joint_mimic(i, leader, coeffs=kiln["joint_mimic_coeffs"][i])


def mesh(kiln, i):
    vertices = kiln["mesh_vertices"][slice(*kiln["mesh_vertex_start"][i : i + 2])]
    triangles = kiln["mesh_indices"][slice(*kiln["mesh_triangle_start"][i : i + 2])]
    return newton.Mesh(vertices, triangles.ravel(), compute_inertia=False)


def heightfield(kiln, i):
    (rows, columns), (hx, hy, low, high) = kiln["heightfield_dim"][i].tolist(), kiln["heightfield_extent"][i].tolist()
    heights = kiln["heightfield_heights"][slice(*kiln["heightfield_start"][i : i + 2])]
    return newton.Heightfield(low + heights.reshape(rows, columns) * (high - low), rows, columns, hx, hy)


def add_shapes(builder, kiln):
    meshes = {i: mesh(kiln, i) for i in range(len(kiln["mesh_vertex_start"]) - 1)}
    fields = {i: heightfield(kiln, i) for i in range(len(kiln["heightfield_dim"]))}
    for i, label in enumerate(kiln["shape_label"]):
        config = builder.ShapeConfig(
            margin=float(kiln["shape_margin"][i]),
            gap=float(kiln["shape_gap"][i]),
            collision_filter_parent=False,
            **{name: float(kiln[f"shape_material_{name}"][i]) for name in CONTACT_ARRAYS},
        )
        config.mu_static = max(config.mu, float(kiln["shape_material_mu_static"][i]))
        config.flags = int(kiln["shape_flags"][i])
        config.density, config.collision_group = 0.0, int(kiln["shape_collision_group"][i])
        builder.add_shape(
            label=label,
            body=int(kiln["shape_body"][i]),
            type=newton.GeoType(kiln["shape_type"][i]),
            xform=kiln["shape_transform"][i],
            scale=kiln["shape_scale"][i].tolist(),
            src=meshes.get(kiln["shape_mesh_index"][i]) or fields.get(kiln["shape_heightfield_index"][i]),
            color=kiln["shape_color"][i].tolist(),
            opacity=float(kiln["shape_opacity"][i]),
            cfg=config,
        )
    for first, second in kiln["shape_collision_filter_pairs"].tolist():
        builder.add_shape_collision_filter_pair(first, second)


def add_soft_bodies(builder, kiln):
    """The rest poses are in the file, so nothing is computed here. A pinned node lacks the flag ACTIVE."""
    if "soft_label" not in kiln:
        return
    nodes = (kiln[f"particle_{name}"][: kiln["soft_particle_start"][-1]].tolist() for name in PARTICLE_ARRAYS)
    builder.add_particles(**dict(zip(["pos", "vel", "mass", "radius", "flags"], nodes, strict=True)))
    for name in ELEMENT_ARRAYS:
        getattr(builder, name).extend(kiln[name].tolist())
    builder.tet_activations.extend([0.0] * builder.tet_count)
    builder.tri_activations.extend([0.0] * builder.tri_count)
    builder.tri_opacity.extend([1.0] * builder.tri_count)
    builder.tri_color.extend(kiln["soft_color"].repeat(np.diff(kiln["soft_tri_start"]), axis=0).tolist())
    builder.color()


def load_model(path):
    with safe_open(path, framework="numpy") as file:
        kiln = {name: file.get_tensor(name) for name in file.offset_keys() if not name.startswith("asset_")}
        kiln |= {name: json.loads(text) for name, text in file.metadata().items() if name.endswith("_label")}
    builder = newton.ModelBuilder(gravity=kiln["gravity"].tolist())
    for add in [add_bodies, add_joints, add_shapes, add_soft_bodies]:
        add(builder, kiln)
    model = builder.finalize()
    model.joint_rest_q.assign(kiln["joint_rest_q"])
    return model


def simulate(model, steps, time_step=0.002):
    """MuJoCo's solver moves no particles, so a model with soft bodies takes VBD."""
    if model.particle_count:
        solver = newton.solvers.SolverVBD(model, iterations=20)
    else:
        solver = newton.solvers.SolverMuJoCo(model, use_mujoco_cpu=True)
    collider = newton.CollisionPipeline(model) if model.particle_count and model.shape_count else None
    state, following, control = model.state(), model.state(), model.control()
    contacts = collider and collider.contacts()
    for _ in range(steps):
        if collider:
            collider.collide(state, contacts)
        solver.step(state, following, control, contacts, time_step)
        state, following = following, state
    return state


if __name__ == "__main__":
    model = load_model(sys.argv[1])
    state = simulate(model, 500)
    for label, pose in zip(model.body_label, state.body_q.numpy() if model.body_count else [], strict=True):
        print(label, pose[:3])
    if model.particle_count:
        print("the middle of the nodes", state.particle_q.numpy().mean(axis=0))
