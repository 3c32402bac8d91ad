""".kiln files, read by the safetensors package and built by the example, against Newton, Pinocchio and MuJoCo."""

import hashlib
import runpy
import subprocess
import sys
from pathlib import Path

import newton
import numpy as np
import pinocchio
import pytest
import warp
from safetensors.numpy import load_file

from engines.newton import step_faults
from harness.assets import ROOT, corpus, fixture, fixtures
from harness.compare import INERTIA_TOLERANCE, POSE_TOLERANCE, assert_no_faults, mass_matrix_error
from harness.spatial import pose_from_xyzw
from reference.mjcf import poses_from, read_mjcf
from reference.mjcf_contacts import is_collider, may_touch
from reference.urdf import read_urdf

EXAMPLE = ROOT / "examples" / "kiln_to_newton.py"
load_model = runpy.run_path(str(EXAMPLE))["load_model"]
# Newton has no arrays for these: it keeps them in objects, sets or lists, or has no such thing.
OWN_PREFIXES = (
    "asset_",
    "mesh_",
    "heightfield_",
    "frame_",
    "soft_",
    "shape_mesh_index",
    "shape_collision_filter_pairs",
)


def each(assets):
    return pytest.mark.parametrize("asset", [asset.param() for asset in assets])


@pytest.fixture
def path(convert, asset):
    return convert(asset.path, suffix=".kiln").output


@pytest.fixture
def model(path):
    with warp.ScopedDevice("cpu"):
        yield load_model(path)


def array_faults(path, model):
    """Each array has the name, shape and values of the one in the finalised model."""
    arrays = load_file(path)
    # Newton replaces an inertia that is impossible or below 1e-10, where the file keeps the source's.
    low, middle, high = np.linalg.eigvalsh(arrays["body_inertia"].astype(float)).T
    is_kept = (low > np.maximum(1e-10, 1e-6 * high)) & (low + middle > high)
    for name, ours in arrays.items():
        if name.startswith(OWN_PREFIXES) or ours.size == 0 or (name == "articulation_start" and not model.joint_count):
            continue
        theirs = getattr(model, name).numpy()
        if name == "gravity":
            theirs = theirs[0]
        if name.endswith("_inertia"):
            ours, theirs = ours[is_kept], theirs[is_kept]
        if ours.shape != theirs.shape:
            yield f"{name} has the shape {ours.shape}, and in Newton {theirs.shape}"
        elif not np.allclose(ours, theirs, rtol=1e-4, atol=1e-6 * np.abs(theirs).max(initial=0)):
            yield f"{name} is not Newton's"


def body_names(model):
    return [label.removeprefix("asset/") for label in model.body_label]


def poses_of(transforms):
    return [pose_from_xyzw(transform[:3], transform[3:]) for transform in transforms.numpy().astype(float)]


def newton_poses(model, positions):
    joints = [model.joint_label.index(name) for name in positions]
    q, state = model.joint_q.numpy().copy(), model.state()
    q[model.joint_q_start.numpy()[joints]] = list(positions.values())
    newton.eval_fk(model, warp.array(q, dtype=float), model.joint_qd, state)
    return dict(zip(body_names(model), poses_of(state.body_q), strict=True))


def mass_matrix(path, model, positions, weightless=()):
    """Of the arrays, by Pinocchio: Newton's own is in single precision, which loses a light link far out."""
    arrays, trees = load_file(path), []
    carriers = {-1: (None, 0, np.eye(4))}
    frames = zip(poses_of(model.joint_X_p), poses_of(model.joint_X_c), strict=True)
    for body, (name, (above, below)) in enumerate(zip(body_names(model), frames, strict=False)):
        assert model.joint_child.numpy()[body] == body
        tree, joint, offset = carriers[model.joint_parent.numpy()[body]]
        offset, dof = offset @ above, model.joint_qd_start.numpy()[body]
        if model.joint_label[body] in positions:
            # Pinocchio's memory grows as freedoms cubed, so each branch from the world gets a model of its own.
            if tree is None:
                trees.append(tree := pinocchio.Model())
            is_hinge = model.joint_type.numpy()[body] == newton.JointType.REVOLUTE
            kind = pinocchio.JointModelRevoluteUnaligned if is_hinge else pinocchio.JointModelPrismaticUnaligned
            axis = model.joint_axis.numpy()[dof].astype(float)
            joint, offset = tree.addJoint(joint, kind(axis), pinocchio.SE3(offset), model.joint_label[body]), np.eye(4)
            tree.armature[tree.nv - 1] = model.joint_armature.numpy()[dof]
        offset = offset @ np.linalg.inv(below)
        carriers[body] = tree, joint, offset
        if tree is not None and name not in weightless:
            mass, centre, tensor = (arrays[f"body_{key}"][body].astype(float) for key in ("mass", "com", "inertia"))
            tree.appendBodyToJoint(joint, pinocchio.Inertia(mass, centre, tensor), pinocchio.SE3(offset))
    matrix, rows = np.zeros((len(positions), len(positions))), {name: row for row, name in enumerate(positions)}
    for tree in trees:
        names = list(tree.names)[1:]
        own, configuration = [rows.pop(name) for name in names], np.array([positions[name] for name in names])
        matrix[np.ix_(own, own)] = pinocchio.crba(tree, tree.createData(), configuration)
    assert not rows, f"the joints {list(rows)} are missing"
    return matrix


def motion_faults(poses, wanted_poses, matrix, wanted_matrix):
    for name in poses.keys() & wanted_poses.keys():
        scale = max(1, np.linalg.norm(wanted_poses[name][:3, 3]))
        if not (error := np.abs(poses[name] - wanted_poses[name]).max()) <= POSE_TOLERANCE * scale:
            yield f"{name} is {error:.2g} from its pose"
    if not (error := mass_matrix_error(matrix, wanted_matrix)) <= INERTIA_TOLERANCE:
        yield f"the mass matrix is off by {error:.2g}, relatively"


@each(fixtures("*.urdf") + corpus("urdf"))
def test_a_urdf_is_pinocchios_robot_in_newton(asset, path, model):
    reference = read_urdf(asset.path)
    assert_no_faults([*array_faults(path, model), *step_faults(model)])
    # Pinocchio knows only the mass that is declared.
    undeclared = [link for part in reference.parts if part.inertia.mass == 0 for link in part.links]
    sample = reference.sample_at(reference.samples[0].positions)
    rows = [reference.rows()[name] for name in sample.positions]
    poses, matrix = newton_poses(model, sample.positions), mass_matrix(path, model, sample.positions, undeclared)
    assert {link for link, mass in reference.link_masses.items() if mass > 0} <= poses.keys()
    assert_no_faults(motion_faults(poses, sample.poses, matrix, sample.mass_matrix[np.ix_(rows, rows)]))


def touching_in_newton(model):
    table = np.zeros((model.shape_count, model.shape_count), bool)
    if model.shape_contact_pair_count:
        table[tuple(model.shape_contact_pairs.numpy().T)] = True
    return table | table.T


def geom_faults(reference, model):
    """Of the colliders, which come in MuJoCo's order."""
    source, data = reference.model, reference.data
    geoms = np.flatnonzero(is_collider(source))
    shapes = np.flatnonzero(model.shape_flags.numpy() & newton.ShapeFlags.COLLIDE_SHAPES)
    if len(geoms) != len(shapes):
        yield f"Newton has {len(shapes)} colliders, not {len(geoms)}"
        return
    moves = np.ix_(geoms, geoms)
    if wrong := np.argwhere(touching_in_newton(model)[np.ix_(shapes, shapes)] != may_touch(source)[moves]).tolist():
        yield f"Newton and MuJoCo disagree on whether these colliders touch: {wrong[:5]}"
    bodies = [*poses_of(model.body_q), np.eye(4)]
    wanted_poses = poses_from(data.geom_xpos, data.geom_xmat)
    for geom, shape in zip(geoms, shapes, strict=True):
        kind, size = newton.GeoType(model.shape_type.numpy()[shape]), model.shape_scale.numpy()[shape]
        used = {"SPHERE": 1, "CAPSULE": 2, "CYLINDER": 2, "BOX": 3, "ELLIPSOID": 3}.get(kind.name)
        if used is None:
            continue
        local = model.shape_transform.numpy()[shape]
        pose = bodies[model.shape_body.numpy()[shape]] @ pose_from_xyzw(local[:3], local[3:])
        is_same = np.allclose(pose, wanted_poses[geom], atol=POSE_TOLERANCE)
        if not (is_same and np.allclose(size[:used], source.geom_size[geom, :used], rtol=1e-5)):
            yield f"geom {geom} has another pose or size in Newton"


@each(fixtures("mjcf/*.xml") + corpus("mjcf"))
def test_an_mjcf_is_mujocos_model_in_newton(asset, path, model):
    reference = read_mjcf(asset.path)
    source, scalar = reference.model, reference.scalar_joints
    assert_no_faults([*array_faults(path, model), *geom_faults(reference, model)])
    if model.body_count == 0:
        assert source.nv == 0
        return
    steps, qpos = np.random.default_rng(0).uniform(-0.5, 0.5, len(scalar)), source.qpos0.copy()
    qpos[source.jnt_qposadr[scalar]] += steps
    wanted, rows = reference.state_at(qpos), source.jnt_dofadr[scalar]
    positions = {reference.joints[i]: step for i, step in zip(scalar, steps, strict=True)}
    poses, matrix = newton_poses(model, positions), mass_matrix(path, model, positions)
    wanted_poses = dict(zip(reference.bodies, wanted.poses, strict=True))
    assert_no_faults(motion_faults(poses, wanted_poses, matrix, wanted.mass_matrix[np.ix_(rows, rows)]))


@each([fixture("arm/urdf/arm.urdf")])
def test_the_checksum_and_alignment_are_as_documented(path):
    data = path.read_bytes()
    assert data[35:99].decode() == hashlib.sha256(data[99:]).hexdigest()
    assert (8 + int.from_bytes(data[:8], "little")) % 64 == 0


@each([fixture("arm/urdf/arm.urdf")])
def test_the_example_runs_as_a_program(path):
    # With the kernels that are already compiled.
    launch = f"import engines.kernels, runpy; runpy.run_path({str(EXAMPLE)!r}, run_name='__main__')"
    printed = subprocess.check_output([sys.executable, "-c", launch, path], cwd=Path(__file__).parent, text=True)
    assert "base_link" in printed
    assert "nan" not in printed
