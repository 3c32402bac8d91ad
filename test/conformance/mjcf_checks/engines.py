"""What Newton and PhysX make of the stage."""

import math

import newton
import numpy as np
import warp

from engines.newton import step_faults
from harness.compare import INERTIA_TOLERANCE, mass_matrix_error
from harness.spatial import pose_from_xyzw
from mjcf_checks.bodies import pose_faults
from reference.mjcf_contacts import may_touch
from usd_stage.mujoco_schema import setting


def _freedoms(match):
    """Of the joints that are not free."""
    return match.model.nv - 6 * match.reference.kinds.count("free")


def newton_faults(match):
    robot = match.robot
    with warp.ScopedDevice("cpu"):
        builder = newton.ModelBuilder()
        imported = builder.add_usd(match.stage, skip_mesh_approximation=True, load_visual_shapes=False)
        model, bodies = builder.finalize(), imported["path_body_map"]
        if bodies.keys() != robot.bodies.keys() | robot.anchors:
            yield f"Newton has the bodies {sorted(bodies)}, not {sorted(robot.bodies)}"
        elif robot.bodies:
            yield from _newton_pose_faults(match, model, imported)
            yield from step_faults(model)


def _newton_pose_faults(match, model, imported):
    """Newton's own reading of the joint frames, which also vouches for ours."""
    reference, random = match.reference, np.random.default_rng(0)
    qpos, positions, state = match.model.qpos0.copy(), model.joint_q.numpy().copy(), model.state()
    for index in reference.scalar_joints:
        step, path = random.uniform(-0.5, 0.5), str(match.joint(index).prim.GetPath())
        qpos[match.model.jnt_qposadr[index]] += step
        positions[model.joint_q_start.numpy()[imported["path_joint_map"][path]]] = step
    newton.eval_fk(model, warp.array(positions, dtype=float), model.joint_qd, state)
    transforms = state.body_q.numpy()
    poses = {
        path: pose_from_xyzw(transforms[i, :3], transforms[i, 3:]) for path, i in imported["path_body_map"].items()
    }
    yield from pose_faults(match, poses, reference.state_at(qpos), "in Newton")


def physx_positions(match, values):
    """By name, of the scalar joints, in SI."""
    reference, positions = match.reference, {}
    for index in reference.scalar_joints:
        position = values["jointPosition"][str(match.joint(index).prim.GetPath())][0]
        positions[reference.joints[index]] = (
            math.radians(position) if reference.kinds[index] == "revolute" else position
        )
    return positions


def _is_true_to_source(match, complaint):
    """Whether PhysX objects to what MuJoCo really has. Other checks hold the stage to the source in both cases."""
    path = complaint.split()[-1].strip("()")
    if "Per-joint collision setting is ignored" in complaint:
        joint = next(joint for joint in match.robot.joints if str(joint.prim.GetPath()) == path)
        owners = np.array([match.carrier(body) for body in match.model.geom_bodyid])
        return may_touch(match.model)[np.ix_(owners == joint.parent, owners == joint.child)].any()
    # A weld that is turned off need not hold in the modelled pose.
    return "disjointed body transforms" in complaint and not setting(
        match.stage.GetPrimAtPath(path), "physics:jointEnabled"
    )


def physx_faults(match, simulation):
    yield from (f"PhysX says: {words}" for words in simulation.complaints if not _is_true_to_source(match, words))
    start = simulation.start
    if start["mass"].keys() != match.robot.bodies.keys():
        yield f"PhysX has the bodies {sorted(start['mass'])}, not {sorted(match.robot.bodies)}"
    elif (found := sum(count[0] for count in start["dofCount"].values())) != _freedoms(match):
        yield f"PhysX's articulations have {found:.0f} freedoms, not {_freedoms(match)}"
    elif not all(np.isfinite(value).all() for value in simulation.end["position"].values()):
        yield "PhysX's state is not finite"
    else:
        yield from _physx_matrix_faults(match, start)


def _physx_matrix_faults(match, start):
    model, reference = match.model, match.reference
    rows = {str(match.joint(i).prim.GetPath()): model.jnt_dofadr[i] for i in reference.scalar_joints}
    qpos = model.qpos0.copy()
    qpos[model.jnt_qposadr[reference.scalar_joints]] += list(physx_positions(match, start).values())
    # PhysX reports the matrix without armature.
    wanted = reference.state_at(qpos).mass_matrix - np.diag(model.dof_armature)
    for root, paths in start["dofJointPath"].items():
        if scalar := [index for index, path in enumerate(paths) if path in rows]:
            size, order = math.isqrt(len(start["massMatrix"][root])), [rows[paths[index]] for index in scalar]
            found = start["massMatrix"][root].reshape(size, size)[-len(paths) :, -len(paths) :][np.ix_(scalar, scalar)]
            if not (error := mass_matrix_error(found, wanted[np.ix_(order, order)])) <= INERTIA_TOLERANCE:
                yield f"PhysX's mass matrix for {root} is off by {error:.2g}, relatively"
