"""A stage against the reference for its source. Each comparison yields its faults as sentences."""

import math
from itertools import takewhile

import numpy as np

from harness.spatial import total_inertia
from usd_stage.geometry import measure_shapes
from usd_stage.joint_properties import joint_mimics, joint_properties
from usd_stage.physics import solve_chain

POSE_TOLERANCE = 1e-5
INERTIA_TOLERANCE = 1e-4
BOUNDS_TOLERANCE = 1e-4
# Readers may cut a bent polygon into different triangles.
AREA_TOLERANCE = 1e-3
# trimesh rounds glTF colours to eight bits.
COLOUR_TOLERANCE = 1 / 255
FLOAT_TOLERANCE = 1e-5


def assert_no_faults(faults):
    found = list(dict.fromkeys(faults))
    assert not found, f"{len(found)} faults:\n" + "\n".join(found[:15])


def is_close(found, wanted, tolerance=FLOAT_TOLERANCE):
    return math.isclose(found, wanted, rel_tol=tolerance, abs_tol=1e-9)


def structure_faults(reference, robot, *, anchored, merged):
    if missing := [name for name in reference.link_masses if name not in robot.frames]:
        yield f"the links {missing} are missing"
        return

    wanted = {name: joint.kind for name, joint in reference.joints.items() if joint.is_scalar}
    found = {name: joint.kind for name, joint in robot.moving_joints.items()}
    for name, joint in reference.joints.items():
        if joint.kind == "planar":
            chain = _chain_for(reference, robot, joint)
            found = {key: kind for key, kind in found.items() if key not in [step.name for step in chain]}
            if (freedoms := sum(len(step.free_axes) for step in chain)) != joint.freedoms:
                yield f"joint {name} has {freedoms} freedoms, not {joint.freedoms}"
    for name in sorted(wanted.keys() | found.keys()):
        if wanted.get(name) != found.get(name):
            yield f"joint {name} is {found.get(name)}, not {wanted.get(name)}"

    free_count = sum(joint.kind == "free" for joint in reference.joints.values()) + (not anchored)
    if len(robot.free_roots()) != free_count:
        yield f"the free bodies are {robot.free_roots()}, and there should be {free_count}"

    for part in reference.parts:
        bodies = robot.bodies_of(part.links)
        if merged and len(bodies) > 1 + len(reference.kept_links.intersection(part.links)):
            yield f"{sorted(bodies)} are welded together but not merged"
    stay = reference.kept_links if merged else [name for name, mass in reference.link_masses.items() if mass > 0]
    for name in stay:
        if robot.carriers[name] != str(robot.frames[name].GetPath()):
            yield f"link {name} is not a body of its own"


def _chain_for(reference, robot, joint):
    """The stage's joints, from the top, that stand for one of the source's with several freedoms."""
    above = robot.bodies_of(reference.part_of(joint.parent).links) if joint.parent in robot.frames else ()
    between = takewhile(lambda body: body not in above, robot.lineage(robot.carriers[joint.child]))
    return [robot.joint_above[body] for body in between if body in robot.joint_above][::-1]


def _body_poses(reference, robot, sample):
    def wanted_pose(body):
        if body is None:
            return np.eye(4)
        link = next(link for link in reference.link_masses if robot.carriers[link] == body)
        return sample.poses[link] @ np.linalg.inv(robot.rest[link]) @ robot.bodies[body].rest

    positions, placed = dict(sample.positions), {}
    for joint in reference.joints.values():
        body = robot.carriers[joint.child]
        if joint.kind == "free":
            placed[body] = wanted_pose(body)
        elif not joint.is_scalar:
            chain = _chain_for(reference, robot, joint)
            positions |= solve_chain(chain, np.linalg.inv(wanted_pose(chain[0].parent)) @ wanted_pose(body))
    return robot.body_poses(positions, placed)


def pose_faults(reference, robot):
    errors = {name: np.abs(robot.rest[name] - reference.rest.poses[name]).max() for name in reference.link_masses}
    yield from (f"link {name} rests {e:.2g} from its pose" for name, e in errors.items() if not e <= POSE_TOLERANCE)
    errors = {name: [] for name in reference.link_masses}
    for sample in [reference.rest, *reference.samples]:
        poses = _body_poses(reference, robot, sample)
        for name, found in errors.items():
            found.append(np.abs(robot.frame_pose(name, poses) - sample.poses[name]).max())
    for name, found in errors.items():
        if not np.max(found) <= POSE_TOLERANCE:
            yield f"link {name} moves up to {np.max(found):.2g} from its pose"


def part_inertia(robot, part):
    bodies = [robot.bodies[path] for path in robot.bodies_of(part.links)]
    return total_inertia(body.inertia.moved(body.rest) for body in bodies)


def inertia_faults(label, found, wanted):
    if not is_close(found.mass, wanted.mass, INERTIA_TOLERANCE):
        yield f"{label} has mass {found.mass:.7g}, not {wanted.mass:.7g}"
    # A point mass has no size for an error to be relative to, so nothing counts as smaller than a centimetre.
    size = max(math.sqrt(np.abs(wanted.tensor).max() / wanted.mass), 0.01)
    if not (error := np.linalg.norm(found.centre - wanted.centre)) <= INERTIA_TOLERANCE * size:
        yield f"{label} has its centre of mass {error:.2g} m away"
    if not (error := np.abs(found.tensor - wanted.tensor).max() / (wanted.mass * size**2)) <= INERTIA_TOLERANCE:
        yield f"{label} has an inertia tensor that is off by {error:.2g}, relatively"


def mass_matrix_error(found, wanted):
    """Each entry is judged against its own two freedoms, so that a torso cannot hide a wrong finger."""
    scale = np.sqrt(np.abs(np.diag(wanted)))
    rows = np.flatnonzero(scale > 1e-9)
    return (np.abs(found - wanted)[np.ix_(rows, rows)] / np.outer(scale[rows], scale[rows])).max(initial=0)


def mass_faults(reference, robot):
    """Leaves out only the parts that declare no mass and get it from their shapes."""
    if reference.mass == 0:
        return
    for part in reference.parts:
        if part.inertia.mass > 0:
            yield from inertia_faults(f"the part with {part.links[0]}", part_inertia(robot, part), part.inertia)

    undeclared = [link for part in reference.parts if part.needs_mass_from_shapes for link in part.links]
    bodies = robot.bodies.keys() - robot.bodies_of(undeclared)
    mass = sum(robot.bodies[path].inertia.mass for path in bodies)
    if not is_close(mass, reference.mass, INERTIA_TOLERANCE):
        yield f"the total mass is {mass:.7g}, not {reference.mass:.7g}"

    centre_errors, matrix_errors = [], []
    for sample in reference.samples:
        poses = _body_poses(reference, robot, sample)
        centre = total_inertia(robot.bodies[path].inertia.moved(poses[path]) for path in bodies).centre
        size = math.sqrt(np.trace(sample.mass_matrix[3:6, 3:6]) / (2 * reference.mass))
        centre_errors.append(np.linalg.norm(centre - sample.centre) / size)
        freedoms = [(None, np.eye(6))]
        for name, joint in reference.joints.items():
            twists = robot.world_twist(robot.moving_joints[name], poses) if joint.is_scalar else sample.twists[name]
            freedoms.append((robot.carriers[joint.child], twists))
        matrix_errors.append(mass_matrix_error(robot.mass_matrix(bodies, poses, freedoms), sample.mass_matrix))
    for label, errors in (("centre of mass", centre_errors), ("mass matrix", matrix_errors)):
        if not np.max(errors) <= INERTIA_TOLERANCE:
            yield f"the robot's {label} is off by {np.max(errors):.2g}, relatively"


def property_faults(reference, name, values, *, stiffness=0.0, damping=0.0):
    """`values` holds triples of a quantity, who says so, and its value in SI."""
    joint = reference.joints[name]
    gains = {"drive_stiffness": stiffness, "drive_damping": damping}
    # A follower gets no gains: its drive would fight its leader.
    wanted = {"armature": 0.0, **vars(joint), **(dict.fromkeys(gains, 0.0) if joint.mimic else gains)}
    # PhysX needs limits on a follower, so one that has none may gain any that its leader cannot take it to.
    lowest, highest = _reach(reference, joint)
    for quantity, reader, value in values:
        is_harmless = {"lower": value <= lowest, "upper": value >= highest}.get(quantity)
        if not (is_close(value, wanted[quantity]) or (math.isinf(wanted[quantity]) and is_harmless)):
            yield f"joint {name}: the {quantity} in {reader} is {value:.7g}, not {wanted[quantity]:.7g}"


def _reach(reference, joint):
    if not joint.mimic:
        return joint.lower, joint.upper
    ends = _reach(reference, reference.joints[joint.mimic.leader])
    return sorted(joint.mimic.multiplier * end + joint.mimic.offset for end in ends)


def unlimited_as_infinite(value):
    """The engines stand a large number in for infinity."""
    return math.copysign(math.inf, value) if abs(value) >= 1e6 else float(value)


def joint_faults(reference, robot, **gains):
    for name, joint in reference.joints.items():
        if not joint.is_scalar:
            continue
        prim = robot.moving_joints[name].prim
        yield from property_faults(reference, name, joint_properties(prim), **gains)
        mimics = joint_mimics(prim)
        if bool(mimics) != bool(joint.mimic):
            yield f"joint {name}: the mimic is {mimics}, not {joint.mimic}"
        elif "newton" in mimics and reference.joints[mimics["newton"][0]].kind != joint.kind:
            yield f"joint {name} has NewtonMimicAPI, whose schema forbids a leader of another kind"
        else:
            for engine, mimic in mimics.items():
                yield from mimic_faults(reference, name, engine, *mimic)


def mimic_faults(reference, name, engine, *mimic):
    def from_first_leader(leader, multiplier, offset):
        while above := reference.joints[leader].mimic:
            leader, multiplier, offset = above.leader, multiplier * above.multiplier, offset + multiplier * above.offset
        return leader, multiplier, offset

    found, wanted = from_first_leader(*mimic), from_first_leader(*vars(reference.joints[name].mimic).values())
    if found[0] != wanted[0] or not all(map(is_close, found[1:], wanted[1:])):
        yield f"joint {name}: the mimic for {engine} is {found}, not {wanted}"


def shape_faults(reference, robot):
    return measure_faults(reference, measure_shapes(robot))


def measure_faults(reference, measured):
    for key in sorted(reference.shapes.keys() | measured.keys(), key=str):
        label, found, wanted = f"{key[1]} shapes of {key[0]}", measured.get(key), reference.shapes.get(key)
        if found is None or wanted is None:
            yield f"{label} are {'missing' if wanted else 'not in the source'}"
        else:
            yield from (f"{label}: {fault}" for fault in (*_form_faults(found, wanted), *_look_faults(found, wanted)))


def _form_faults(found, wanted):
    if not (error := np.abs(found.reach - wanted.reach).max()) <= BOUNDS_TOLERANCE:
        yield f"the bounds are off by {error * 1000:.3g} mm"
    if found.primitives != wanted.primitives:
        yield f"the primitives are {found.primitives}, not {wanted.primitives}"
    if not is_close(found.area, wanted.area, AREA_TOLERANCE):
        yield f"the area is {found.area:.6g}, not {wanted.area:.6g}"
    if not abs(found.volume - wanted.volume) <= AREA_TOLERANCE * abs(wanted.volume) + 1e-5 * wanted.area:
        yield f"the signed volume is {found.volume:.6g}, not {wanted.volume:.6g}"


def _look_faults(found, wanted):
    for look, area in wanted.cover.items():
        if look is None:
            continue
        covered = sum(size for candidate, size in found.cover.items() if candidate and _looks_like(candidate, look))
        if covered < area * (1 - AREA_TOLERANCE) - 1e-9:
            yield f"{look} covers {covered:.4g}, not {area:.4g}; found {list(found.cover)}"
    for texture, moment in wanted.uv_moment.items():
        if texture in found.uv_moment and np.abs(found.uv_moment[texture] - moment).max() > AREA_TOLERANCE * moment[2]:
            yield f"texture {texture} is mapped differently"


def _looks_like(found, wanted):
    if found.texture or wanted.texture:
        return found.texture == wanted.texture
    same_opacity = wanted.opacity is None or is_close(found.opacity or 0, wanted.opacity)
    return same_opacity and np.abs(np.subtract(found.colour, wanted.colour)).max() <= COLOUR_TOLERANCE


def robot_faults(reference, robot, *, anchored, merged):
    if faults := list(structure_faults(reference, robot, anchored=anchored, merged=merged)):
        yield from faults
        return
    for compare in (pose_faults, mass_faults, joint_faults, shape_faults):
        yield from compare(reference, robot)
