"""What PhysX made of a stage, against the reference for its source. Each check yields its faults as sentences."""

import math

import numpy as np

from harness.compare import (
    INERTIA_TOLERANCE,
    POSE_TOLERANCE,
    is_close,
    mass_matrix_error,
    property_faults,
    unlimited_as_infinite,
)
from harness.spatial import pose_from_xyzw

# Each attribute, and the power of the angle in its unit.
PROPERTIES = {
    "effort": ("jointMaxForce", 0),
    "velocity": ("jointMaxVelocity", 1),
    "damping": ("jointViscousFriction", -1),
    "friction": ("jointStaticFriction", 0),
    "drive_stiffness": ("jointStiffness", -1),
    "drive_damping": ("jointDamping", -1),
}


def _unit(joint):
    return math.pi / 180 if joint.kind == "revolute" else 1.0


def _joint_path(robot, name):
    return str(robot.moving_joints[name].prim.GetPath())


def joint_positions(values, reference, robot):
    """Of the scalar joints, in SI, at the start or end of a simulation."""
    scalar = {name: joint for name, joint in reference.joints.items() if joint.is_scalar}
    return {name: values["jointPosition"][_joint_path(robot, name)][0] * _unit(joint) for name, joint in scalar.items()}


def physx_faults(simulation, reference, robot, *, anchored, **gains):
    yield from (f"PhysX says: {complaint}" for complaint in simulation.complaints)
    start = simulation.start
    if start["mass"].keys() != robot.bodies.keys():
        yield f"PhysX has the bodies {sorted(start['mass'])}, not {sorted(robot.bodies)}"
        return
    found = sum(count[0] for count in start["dofCount"].values())
    wanted = sum(joint.freedoms for joint in reference.joints.values() if joint.kind != "free")
    if found != wanted:
        yield f"PhysX's articulations have {found:.0f} freedoms, not {wanted}"
        return
    if not all(np.isfinite(value).all() for value in simulation.end["position"].values()):
        yield "PhysX's state is not finite"
        return
    yield from _base_faults(simulation, reference, robot, anchored)
    yield from _mass_faults(start, reference, robot)
    yield from _joint_faults(start, reference, robot, gains)


def _base_faults(simulation, reference, robot, anchored):
    base = next(part for part in reference.parts if part.is_base)
    for body in robot.bodies_of(base.links):
        end = pose_from_xyzw(simulation.end["position"][body], simulation.end["orientation"][body])
        drift = np.abs(end - robot.bodies[body].rest).max()
        if anchored != (drift <= POSE_TOLERANCE):
            yield f"in PhysX, the {'fixed' if anchored else 'free'} base {body} moves by {drift:.2g}"


def _mass_faults(start, reference, robot):
    for part in reference.parts:
        mass = sum(start["mass"][body][0] for body in robot.bodies_of(part.links))
        if part.inertia.mass > 0 and not is_close(mass, part.inertia.mass, INERTIA_TOLERANCE):
            yield f"PhysX gives the part with {part.links[0]} the mass {mass:.7g}, not {part.inertia.mass:.7g}"

    if any(part.needs_mass_from_shapes and not part.is_base for part in reference.parts):
        return
    first_rows, sample = reference.rows(), reference.sample_at(joint_positions(start, reference, robot))
    rows = {_joint_path(robot, name): first_rows[name] for name, joint in reference.joints.items() if joint.is_scalar}
    for root, paths in start["dofJointPath"].items():
        if not (scalar := [index for index, path in enumerate(paths) if path in rows]):
            continue
        size = math.isqrt(len(start["massMatrix"][root]))
        joints_only = start["massMatrix"][root].reshape(size, size)[-len(paths) :, -len(paths) :]
        order = [rows[paths[index]] for index in scalar]
        wanted = sample.mass_matrix[np.ix_(order, order)]
        if not (error := mass_matrix_error(joints_only[np.ix_(scalar, scalar)], wanted)) <= INERTIA_TOLERANCE:
            yield f"PhysX's mass matrix for {root} is off by {error:.2g}, relatively"


def _joint_faults(start, reference, robot, gains):
    for name, joint in reference.joints.items():
        if not joint.is_scalar:
            continue
        path, unit = _joint_path(robot, name), _unit(joint)
        found = {quantity: start[key][path][0] * unit**power for quantity, (key, power) in PROPERTIES.items()}
        found["lower"], found["upper"] = start["jointLimit"][path] * unit
        # The effort limit belongs to the drive, and reads as zero where there is none.
        if not start["jointDriveType"][path][0] and found["effort"] == 0:
            found["effort"] = math.inf
        values = [(quantity, "PhysX", unlimited_as_infinite(value)) for quantity, value in found.items()]
        yield from property_faults(reference, name, values, **gains)
