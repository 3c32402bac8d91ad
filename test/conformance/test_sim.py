"""simkiln/sim against Python's MuJoCo on the source, recordings against OpenUSD, and the verdicts on the corpus."""

import csv
import json

import mujoco
import numpy as np
import pytest
from pxr import Usd, UsdGeom
from scipy.spatial.transform import Rotation

from harness.assets import corpus, fixture, fixtures, xacro_arguments
from harness.compare import assert_no_faults
from harness.node import NodeServer
from harness.product import simkiln
from usd_stage.validity import dependency_faults, validator_faults

FREE, BALL = mujoco.mjtJoint.mjJNT_FREE, mujoco.mjtJoint.mjJNT_BALL
STEPS = 25
ROBOTS = ("franka_emika_panda", "agility_cassie", "robotiq_2f85", "shadow_hand", "humanoid", "car", "skydio_x2")
MODELS = [*fixtures("simulate/*.xml"), fixture("mjcf/walker.xml")]
MODELS += [asset for asset in corpus("mjcf") if asset.id.removeprefix("mjcf/") in ROBOTS]


@pytest.fixture(scope="session")
def sim():
    with NodeServer("sim-server.js") as server:
        yield server


class Source:
    """In a seeded state near the modelled one, with its free bodies turned and lifted."""

    def __init__(self, path):
        self.model = model = mujoco.MjModel.from_xml_path(str(path))
        self.data = data = mujoco.MjData(model)
        random = np.random.default_rng(0)
        mujoco.mj_integratePos(model, data.qpos, random.uniform(-0.05, 0.05, model.nv), 1)
        # Beyond their limits, links are so deep in each other that the contact of two meshes turns on rounding.
        for joint in np.flatnonzero(model.jnt_limited & (model.jnt_type != BALL)):
            low, high = model.jnt_range[joint]
            data.joint(joint).qpos = np.clip(data.joint(joint).qpos, 0.9 * low + 0.1 * high, 0.1 * low + 0.9 * high)
        for joint in np.flatnonzero(model.jnt_type == FREE):
            data.joint(joint).qpos[2] += 0.5
            data.joint(joint).qpos[3:] = Rotation.from_rotvec(random.normal(size=3) / 3).as_quat(scalar_first=True)
        data.qvel, data.ctrl = random.uniform(-0.5, 0.5, model.nv), random.uniform(-0.3, 0.3, model.nu)
        mujoco.mj_forward(model, data)
        self.bodies = {model.body(i).name or f"body_{i}": i for i in range(model.nbody)}
        self.dofs = {}
        for joint in np.flatnonzero(model.jnt_type != FREE):
            name, first = model.joint(joint).name or f"joint_{joint}", model.jnt_dofadr[joint]
            self.dofs |= (
                {f"{name}:{i}": first + i for i in range(3)} if model.jnt_type[joint] == BALL else {name: first}
            )

    def position(self, dof):
        joint = self.model.dof_jntid[dof]
        qpos = self.data.joint(joint).qpos
        turn = len(qpos) == 4 and Rotation.from_quat(qpos, scalar_first=True).as_rotvec()
        return qpos[0] if turn is False else turn[dof - self.model.jnt_dofadr[joint]]

    def motion(self, function, kind, body):
        result = np.zeros(6)
        function(self.model, self.data, kind, body, result, 0)
        return np.roll(result, 3)

    def link(self, body):
        pose = [*self.data.xpos[body], *np.roll(self.data.xquat[body], -1)]
        return pose, self.motion(mujoco.mj_objectVelocity, mujoco.mjtObj.mjOBJ_XBODY, body).tolist()

    def request(self, path):
        names = [self.model.actuator(i).name or f"actuator_{i}" for i in range(self.model.nu)]
        return {
            "path": path,
            "joints": {name: [self.position(dof), self.data.qvel[dof]] for name, dof in self.dofs.items()},
            "roots": {name: self.link(body) for name, body in self.bodies.items()},
            "controls": dict(zip(names, self.data.ctrl, strict=True)),
            "steps": STEPS,
        }

    def basis(self, ours):
        """MuJoCo's velocities for each of ours."""
        identity, root = np.eye(self.model.nv), self.bodies[ours["bodyNames"][0]]
        joints = identity[:, [self.dofs[name] for name in ours["jointNames"]]]
        if ours["isFixedBase"]:
            return joints
        base = identity[:, self.model.body_dofadr[root] :][:, :6]
        return np.hstack([base[:, :3], base[:, 3:] @ self.data.xmat[root].reshape(3, 3).T, joints])

    def jacobian(self, function, body):
        both = np.zeros((6, self.model.nv))
        function(self.model, self.data, both[:3], both[3:], body)
        return both


def assert_close(found, wanted, tolerance, label):
    wanted = np.asarray(wanted, float)
    scale = max(np.abs(wanted).max(initial=0), 1e-3)
    np.testing.assert_allclose(np.reshape(found, wanted.shape), wanted, atol=tolerance * scale, rtol=0, err_msg=label)


def assert_same_state(source, ours, tolerance):
    data, bodies = source.data, [source.bodies[name] for name in ours["bodyNames"]]
    poses, velocities = zip(*map(source.link, bodies), strict=True)
    found = np.reshape(ours["bodyLinkPoseW"], (-1, 7))
    found[:, 3:] *= np.sign((found * poses)[:, 3:].sum(axis=1, keepdims=True))
    centres = [source.motion(mujoco.mj_objectVelocity, mujoco.mjtObj.mjOBJ_BODY, body) for body in bodies]
    assert_close(found, poses, tolerance, "poses")
    assert_close(ours["bodyLinkVelW"], velocities, tolerance, "velocities")
    assert_close(np.reshape(ours["bodyComPoseW"], (-1, 7))[:, :3], data.xipos[bodies], tolerance, "centres")
    assert_close(ours["bodyComVelW"], centres, tolerance, "velocities of centres")
    dofs = [source.dofs[name] for name in ours["jointNames"]]
    assert_close(ours.get("jointPos", []), [source.position(dof) for dof in dofs], tolerance, "joint positions")
    assert_close(ours.get("jointVel", []), data.qvel[dofs], tolerance, "joint velocities")


def assert_same_dynamics(source, ours):
    model, data, basis = source.model, source.data, source.basis(ours)
    bodies = [source.bodies[name] for name in ours["bodyNames"]]
    assert_close(ours["bodyMass"], model.body_mass[bodies], 1e-6, "masses")
    for key, function in (("bodyLinkJacobianW", mujoco.mj_jacBody), ("bodyComJacobianW", mujoco.mj_jacBodyCom)):
        assert_close(ours[key], [source.jacobian(function, body) @ basis for body in bodies], 1e-6, key)
    matrix = np.zeros((model.nv, model.nv))
    mujoco.mj_fullM(model, data, matrix)
    wanted = basis.T @ matrix @ basis
    sizes = np.outer(*[np.sqrt(np.diag(wanted))] * 2)
    assert_close(np.reshape(ours["massMatrix"], wanted.shape) / sizes, wanted / sizes, 1e-5, "mass matrix")
    still = mujoco.MjData(model)
    still.qpos = data.qpos
    mujoco.mj_forward(model, still)
    assert_close(ours["gravityCompensationForces"], basis.T @ (still.qfrc_bias - still.qfrc_gravcomp), 1e-6, "gravity")
    # The rate of change of each centre's velocity.
    rates = []
    for body in bodies:
        drift = np.zeros((6, model.nv))
        mujoco.mj_jacDot(model, data, drift[:3], drift[3:], data.xipos[body], body)
        rates.append(source.jacobian(mujoco.mj_jacBodyCom, body) @ data.qacc + drift @ data.qvel)
    assert_close(ours["bodyComAccW"], rates, 1e-4, "accelerations")


@pytest.mark.parametrize("asset", [asset.param() for asset in MODELS])
def test_state_jacobians_mass_matrix_and_motion_are_those_of_the_source(sim, asset):
    source = Source(asset.path)
    answer = sim.ask(source.request(asset.path))
    assert sorted(name for ours in answer["before"] for name in ours["jointNames"]) == sorted(source.dofs)
    for ours in answer["before"]:
        assert_same_state(source, ours, 1e-6)
        if ours["jointNames"]:
            assert_same_dynamics(source, ours)
    mujoco.mj_step(source.model, source.data, STEPS)
    mujoco.mj_forward(source.model, source.data)
    for ours in answer["after"]:
        assert_same_state(source, ours, 1e-4)


def recorded(path, output, *flags):
    result = simkiln("simulate", path, "--scenario=drop", "--duration=0.5", f"--record={output}", *flags)
    assert output.exists(), result.stderr
    return output


@pytest.mark.xdist_group("recording")
@pytest.mark.parametrize("suffix", [".usda", ".usdc", ".usdz"])
def test_openusd_plays_a_recording_as_mujoco_poses_the_rows_of_its_table(tmp_path, suffix):
    source = fixture("simulate/arm.xml").path
    path = recorded(source, tmp_path / f"drop{suffix}")
    stage = Usd.Stage.Open(str(path))
    assert_no_faults([*validator_faults(stage), *(dependency_faults(path) if suffix != ".usdz" else [])])
    rows = list(csv.DictReader(recorded(source, tmp_path / "drop.csv").read_text().splitlines()))
    assert (stage.GetTimeCodesPerSecond(), stage.GetEndTimeCode(), len(rows)) == (50, 24, 25)
    assert abs(float(rows[-1]["shoulder.position"])) > 0.5
    model = mujoco.MjModel.from_xml_path(str(source))
    data = mujoco.MjData(model)
    for row in rows:
        data.qpos = [float(row[f"{name}.position"]) for name in ("shoulder", "elbow", "wrist")]
        mujoco.mj_kinematics(model, data)
        palm = UsdGeom.Xformable(stage.GetPrimAtPath("/arm/hand/visuals/palm"))
        frame = np.array(palm.ComputeLocalToWorldTransform(50 * float(row["time"]))).T
        np.testing.assert_allclose(frame[:3, 3], data.geom("palm").xpos, atol=1e-6)
        np.testing.assert_allclose(frame[:3, :3].ravel(), data.geom("palm").xmat, atol=1e-6)


@pytest.mark.xdist_group("recording")
def test_a_recorded_soft_body_falls_as_gravity_says(tmp_path):
    flags = ["--deformable=volume", "--duration=0.11", "--drop-height=1"]
    output = tmp_path / "mug.usdc"
    simkiln("simulate", fixture("meshes/mug.obj").path, "--scenario=drop", f"--record={output}", *flags)
    stage = Usd.Stage.Open(str(output))
    (mesh,) = [UsdGeom.Mesh(prim) for prim in Usd.PrimRange(stage.GetDefaultPrim()) if prim.IsA(UsdGeom.Mesh)]
    first, last = (np.array(mesh.GetPointsAttr().Get(frame)) for frame in (0, 5))
    np.testing.assert_allclose(last - first, np.broadcast_to([0, 0, -9.81 * 0.1 * 0.102 / 2], first.shape), atol=1e-4)


@pytest.mark.slow
@pytest.mark.parametrize("asset", [each.param() for kind in ("urdf", "xacro", "mjcf", "usd") for each in corpus(kind)])
def test_every_robot_runs_all_scenarios_to_a_verdict(asset):
    arguments = [f"--arg={name}={value}" for name, value in xacro_arguments(asset.path).items()]
    result = simkiln("simulate", asset.path, "--json", *arguments)
    report = json.loads(result.stdout)
    assert [scenario["name"] for scenario in report["scenarios"]] == ["hold", "drop", "sweep"]
    errors = [found for found in report["diagnostics"] if found["severity"] == "error"]
    assert (result.returncode, report["passed"]) == (bool(errors), not errors)
    assert all(f'"{error["part"]["name"]}"' in error["message"] for error in errors)
