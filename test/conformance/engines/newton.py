"""Newton, on the CPU. Each check yields its faults as sentences."""

import newton
import numpy as np
import warp

from harness.compare import (
    INERTIA_TOLERANCE,
    POSE_TOLERANCE,
    is_close,
    mimic_faults,
    property_faults,
    unlimited_as_infinite,
)
from harness.spatial import pose_from_xyzw

STEPS = 50
TIME_STEP = 2e-3
PROPERTIES = {
    "lower": "joint_limit_lower",
    "upper": "joint_limit_upper",
    "effort": "joint_effort_limit",
    "velocity": "joint_velocity_limit",
    "damping": "joint_damping",
    "friction": "joint_friction",
    "drive_stiffness": "joint_target_ke",
    "drive_damping": "joint_target_kd",
}


def newton_faults(path, reference, robot, **gains):
    with warp.ScopedDevice("cpu"):
        builder = newton.ModelBuilder()
        # Hulls are slow to make, and nothing here collides.
        imported = builder.add_usd(str(path), skip_mesh_approximation=True, load_visual_shapes=False)
        model = builder.finalize()
        bodies = imported["path_body_map"]
        if bodies.keys() != robot.bodies.keys():
            yield f"Newton has the bodies {sorted(bodies)}, not {sorted(robot.bodies)}"
            return
        joints = {name: imported["path_joint_map"][str(j.prim.GetPath())] for name, j in robot.moving_joints.items()}
        yield from _body_faults(model, bodies, reference, robot)
        yield from _joint_faults(model, joints, reference, gains)
        yield from _pose_faults(model, bodies, joints, reference, robot)
        yield from step_faults(model)


def _body_faults(model, bodies, reference, robot):
    freedoms = sum(joint.freedoms for joint in reference.joints.values() if joint.kind != "free")
    freedoms += 6 * len(robot.free_roots())
    if model.joint_dof_count != freedoms:
        yield f"Newton has {model.joint_dof_count} freedoms, not {freedoms}"
    masses = model.body_mass.numpy()
    for part in reference.parts:
        mass = sum(masses[bodies[body]] for body in robot.bodies_of(part.links))
        if part.inertia.mass > 0 and not is_close(mass, part.inertia.mass, INERTIA_TOLERANCE):
            yield f"Newton gives the part with {part.links[0]} the mass {mass:.7g}, not {part.inertia.mass:.7g}"


def _joint_faults(model, joints, reference, gains):
    names = {index: name for name, index in joints.items()}
    for name, joint in reference.joints.items():
        if not joint.is_scalar:
            continue
        index = joints[name]
        row = model.joint_qd_start.numpy()[index]
        values = [
            (quantity, "Newton", unlimited_as_infinite(getattr(model, array).numpy()[row]))
            for quantity, array in PROPERTIES.items()
        ]
        yield from property_faults(reference, name, values, **gains)
        # Newton couples only joints of one kind.
        if joint.mimic and joint.kind == reference.joints[joint.mimic.leader].kind:
            offset, multiplier = model.joint_mimic_coeffs.numpy()[index].tolist()
            if leader := names.get(model.joint_mimic_joint.numpy()[index]):
                yield from mimic_faults(reference, name, "Newton", leader, multiplier, offset)
            else:
                yield f"in Newton, {name} follows no joint"


def _pose_faults(model, bodies, joints, reference, robot):
    """Newton's own reading of the joint frames, which also vouches for ours."""
    if not all(joint.is_scalar for joint in reference.joints.values()):
        return
    sample, state = reference.samples[0], model.state()
    positions = model.joint_q.numpy().copy()
    for name, position in sample.positions.items():
        positions[model.joint_q_start.numpy()[joints[name]]] = position
    newton.eval_fk(model, warp.array(positions, dtype=float), model.joint_qd, state)
    transforms = state.body_q.numpy()
    poses = {path: pose_from_xyzw(transforms[index, :3], transforms[index, 3:]) for path, index in bodies.items()}
    for name in reference.link_masses:
        if not (error := np.abs(robot.frame_pose(name, poses) - sample.poses[name]).max()) <= POSE_TOLERANCE:
            yield f"Newton puts {name} {error:.2g} from its pose"


def step_faults(model):
    # The Featherstone solver is explicit, and diverges on real hands however they are imported.
    solver = newton.solvers.SolverMuJoCo(model, use_mujoco_cpu=True, disable_contacts=True)
    state, following, control = model.state(), model.state(), model.control()
    newton.eval_fk(model, model.joint_q, model.joint_qd, state)
    for step in range(STEPS):
        state.clear_forces()
        solver.step(state, following, control, None, TIME_STEP)
        state, following = following, state
        is_finite = np.isfinite(state.body_q.numpy()).all() and np.isfinite(state.body_qd.numpy()).all()
        # MuJoCo answers a NaN by starting again, and counts a warning.
        if not is_finite or solver.mj_data.warning.number.any():
            yield f"Newton diverges after {step + 1} steps"
            return
