"""The tree of bodies, how it moves and what it weighs."""

import numpy as np
from pxr import UsdPhysics

from harness.compare import INERTIA_TOLERANCE, inertia_faults, is_close, mass_matrix_error
from harness.spatial import total_inertia
from mjcf_checks.match import placement_faults


def structure_faults(match):
    reference, model, robot = match.reference, match.model, match.robot
    if missing := [name for name in reference.bodies[1:] if name not in robot.frames]:
        yield f"the bodies {missing} are missing"
        return
    carriers = {match.carrier(body) for body in range(model.nbody)}
    if extra := [path for path in robot.bodies if path not in carriers and not match.is_intermediate(path)]:
        yield f"the bodies {extra} are not in the source"

    wanted = {name: kind for name, kind in zip(reference.joints, reference.kinds, strict=True) if kind != "free"}
    found = {name: "ball" if j.free_axes == [3, 4, 5] else j.kind for name, j in robot.moving_joints.items()}
    for name in sorted(wanted.keys() | found.keys()):
        if wanted.get(name) != found.get(name):
            yield f"joint {name} is {found.get(name)}, not {wanted.get(name)}"

    loose = [i for i, kind in enumerate(reference.kinds) if kind == "free" and i not in match.held_joints]
    mocap = {match.carrier(body) for body in np.flatnonzero(model.body_mocapid >= 0)}
    if set(robot.free_roots()) != (free := {match.carrier(model.jnt_bodyid[i]) for i in loose} | mocap):
        yield f"the free bodies are {robot.free_roots()}, not {free}"
    for path, body in robot.bodies.items():
        if UsdPhysics.RigidBodyAPI(body.prim).GetKinematicEnabledAttr().Get() != (path in mocap):
            yield f"{path} is {'not ' if path in mocap else ''}kinematic"

    for body, name in enumerate(reference.bodies[1:], 1):
        weld = model.body_weldid[body]
        if "--merge-joints" in match.flags:
            if weld and match.carrier(body) != match.carrier(weld):
                yield f"body {name} is welded to {reference.bodies[weld]} but not merged"
        elif model.body_mass[body] > 0 and match.carrier(body) != str(match.frame(body).GetPath()):
            yield f"body {name} is not a body of its own"


def motion_faults(match):
    """Poses and the mass matrix, as modelled and at each sample."""
    reference = match.reference
    for body, name in enumerate(reference.bodies[1:], 1):
        yield from placement_faults(f"at rest, body {name}", match.robot.rest[name], reference.rest.poses[body])
    freedoms = _freedoms_above(match)
    for state in [reference.rest, *reference.samples(match.held_joints)]:
        poses = match.body_poses(state)
        if faults := [*pose_faults(match, poses, state), *_matrix_faults(match, poses, state, freedoms)]:
            yield from faults
            return


def pose_faults(match, poses, state, label="when moved"):
    for body, name in enumerate(match.reference.bodies[1:], 1):
        yield from placement_faults(f"{label}, body {name}", match.robot.frame_pose(name, poses), state.poses[body])


def _freedoms_above(match):
    """For each body of the stage, the indices of MuJoCo's freedoms that move it."""
    model, below = match.model, {}
    for dof, joint in enumerate(model.dof_jntid):
        is_free = match.reference.kinds[joint] == "free"
        below.setdefault(match.carrier(model.dof_bodyid[dof]) if is_free else match.joint(joint).child, []).append(dof)
    return {path: [dof for up in match.robot.lineage(path) for dof in below.get(up, [])] for path in match.robot.bodies}


def _matrix_faults(match, poses, state, freedoms):
    model, robot, twists = match.model, match.robot, state.twists.copy()
    # Armature is checked joint by joint, and would only hide an error here.
    matrix, wanted = np.zeros((model.nv, model.nv)), state.mass_matrix - np.diag(model.dof_armature)
    for index in match.reference.scalar_joints:
        twists[:, model.jnt_dofadr[index]] = robot.world_twist(match.joint(index), poses)[:, 0]
    for path, dofs in freedoms.items():
        spatial = robot.bodies[path].inertia.moved(poses[path]).spatial()
        matrix[np.ix_(dofs, dofs)] += twists[:, dofs].T @ spatial @ twists[:, dofs]
    if not (error := mass_matrix_error(matrix, wanted)) <= INERTIA_TOLERANCE:
        yield f"the mass matrix is off by {error:.2g}, relatively"


def mass_faults(match):
    """Each body of the stage weighs what the source's bodies on it do."""
    model, reference, robot, groups = match.model, match.reference, match.robot, {}
    # What is merged into the world needs no mass.
    carried = [body for body in range(1, model.nbody) if match.carrier(body)]
    # A massless body that must stay one borrows from those welded to it, so they are weighed together.
    weighed = {match.carrier(body) for body in carried if model.body_mass[body] > 0}
    pooled = {model.body_weldid[body] for body in carried if match.carrier(body) not in weighed}
    for body in carried:
        weld = model.body_weldid[body]
        groups.setdefault(weld if weld in pooled else match.carrier(body), []).append(body)
    for bodies in groups.values():
        if (wanted := total_inertia(map(reference.inertia, bodies))).mass > 0:
            own = [
                robot.bodies[p] for p in {p for body in bodies for p in match.with_intermediates(match.carrier(body))}
            ]
            found = total_inertia(body.inertia.moved(body.rest) for body in own)
            yield from inertia_faults(f"body {reference.bodies[bodies[0]]}", found, wanted)
    total = model.body_mass[carried].sum()
    found = sum(body.inertia.mass for body in robot.bodies.values())
    if total > 0 and not is_close(found, total, INERTIA_TOLERANCE):
        yield f"the total mass is {found:.7g}, not {total:.7g}"
