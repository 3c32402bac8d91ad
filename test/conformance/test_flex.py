"""Soft bodies in MJCF against MuJoCo's compiler and dynamics, and in .kiln against Newton's builder."""

import json
import runpy

import mujoco
import newton
import numpy as np
import pytest
import warp
from safetensors import safe_open
from safetensors.numpy import load_file

from harness.assets import ROOT, corpus, fixture, fixtures
from mjcf_output.flexes import Flex, canonical, flex_names, stepped

pytestmark = [
    pytest.mark.xdist_group("flex"),
    # MuJoCo says so of every elastic solid that has no damping.
    pytest.mark.filterwarnings("ignore:flex .* has no equality constraints or passive forces"),
]

MODELS = fixtures("flex/*.xml") + [asset for asset in corpus("mjcf") if asset.id.startswith("mjcf/flex/")]
IN_MUJOCO = runpy.run_path(str(ROOT / "examples" / "soft_body_in_mujoco.py"))
IN_NEWTON = runpy.run_path(str(ROOT / "examples" / "kiln_to_newton.py"))
MUG = fixture("meshes/mug.obj").path
GRAVITY, LENGTH, WIDTH = 9.81, 0.2, 0.05
every_model = pytest.mark.parametrize("asset", MODELS, ids=lambda asset: asset.id)
each_kind = pytest.mark.parametrize("kind", ["volume", "surface"])


def load(path):
    return (mujoco.MjModel.from_binary_path if path.suffix == ".mjb" else mujoco.MjModel.from_xml_path)(str(path))


def material(**values):
    return [f"--set=deformableMaterial.{key}={value}" for key, value in values.items()]


def sizes(nodes, elements):
    """Signed volumes, or areas."""
    edges = nodes[elements[:, 1:]] - nodes[elements[:, :1]]
    if elements.shape[1] == 4:
        return np.linalg.det(edges) / 6
    return np.linalg.norm(np.cross(edges[:, 0], edges[:, 1]), axis=1) / 2


@every_model
def test_what_is_read_has_the_nodes_elements_masses_and_pins_that_mujoco_compiles(convert, asset):
    model, path = load(asset.path), convert(asset.path, suffix=".kiln").output
    kiln, rest = load_file(path), stepped(model, 0)
    with safe_open(path, framework="numpy") as file:
        labels = json.loads(file.metadata()["soft_label"])
    assert sorted(labels) == sorted(flex_names(model))
    connects = (model.eq_type == mujoco.mjtEq.mjEQ_CONNECT) & model.eq_active0.astype(bool)
    ends = np.stack([model.eq_obj1id, model.eq_obj2id], axis=1)[connects]
    held = ends[(model.body_weldid[ends] == 0).any(axis=1)]
    for index, name in enumerate(labels):
        flex, nodes = Flex(model, name), slice(*kiln["soft_particle_start"][index : index + 2])
        np.testing.assert_allclose(kiln["particle_q"][nodes], rest.flexvert_xpos[flex.rows], atol=1e-6, err_msg=name)
        kind = "tet" if flex.settings["dim"] == 3 else "tri"
        elements = kiln[f"{kind}_indices"][slice(*kiln[f"soft_{kind}_start"][index : index + 2])]
        assert canonical(elements - nodes.start) == canonical(flex.elements), name
        assert sizes(kiln["particle_q"], elements).min() > 0
        np.testing.assert_allclose(kiln["particle_radius"][nodes], flex.settings["radius"], rtol=1e-6)
        assert kiln["soft_material_mu"][index] == pytest.approx(flex.settings["friction"][0])
        if flex.settings["interp"]:
            continue
        masses = kiln["particle_mass"][nodes][flex.is_point]
        np.testing.assert_allclose(masses, model.body_mass[flex.bodies[flex.is_point]], rtol=1e-5, err_msg=name)
        on_host = flex.bodies == np.bincount(flex.bodies[~flex.is_point], minlength=1).argmax()
        is_pinned = on_host | np.isin(flex.bodies, held)
        assert (kiln["particle_flags"][nodes] == 0).tolist() == is_pinned.tolist(), name


@every_model
def test_written_back_it_moves_as_the_source_does(convert, asset):
    """With contacts, and for as long as it takes most nodes to move by centimetres."""
    source, written = load(asset.path), load(convert(asset.path, suffix=".xml").output)
    assert (written.nv, written.neq, written.nsensor) == (source.nv, source.neq, source.nsensor)
    assert written.body_mass.sum() == pytest.approx(source.body_mass.sum(), rel=1e-6)
    steps = round(0.2 / source.opt.timestep)
    wanted, found = stepped(source, steps), stepped(written, steps)
    assert np.abs(wanted.flexvert_xpos - stepped(source, 0).flexvert_xpos).max() > 0.01
    for name in flex_names(source):
        theirs, ours = Flex(source, name), Flex(written, name)
        assert ours.settings == theirs.settings
        np.testing.assert_allclose(ours.color, theirs.color, atol=1e-5)
        assert theirs.material < 0 or ours.texcoords == theirs.texcoords
        # A strain equality picks its modes from eigenvectors of equal values, which rounding turns.
        tolerance = 1e-4 if theirs.settings["edgeequality"] == 3 else 1e-6
        np.testing.assert_allclose(found.flexvert_xpos[ours.rows], wanted.flexvert_xpos[theirs.rows], atol=tolerance)
    for index in range(source.nsensor):
        np.testing.assert_allclose(found.sensor(source.sensor(index).name).data, wanted.sensor(index).data, atol=1e-5)


def test_a_keyframe_poses_the_same_joints_between_those_of_the_nodes(convert):
    written = load(convert(fixture("flex/composed.xml").path, suffix=".xml").output)
    pose = written.key("swung").qpos
    assert [pose[written.joint(name).qposadr[0]] for name in ("swing", "left/curl")] == [0.4, 0.2]
    assert np.count_nonzero(pose) == 2


@pytest.fixture(scope="module")
def upright(tmp_path_factory):
    """By kind, a bar and a strip that stand on the origin."""
    folder = tmp_path_factory.mktemp("upright")
    vertices = "".join(f"v {x} {y} {z}\n" for y in (0, WIDTH) for z in (0, LENGTH) for x in (0, WIDTH))
    quads = ["1 2 4 3", "5 7 8 6", "1 5 6 2", "3 4 8 7", "1 3 7 5", "2 6 8 4"]
    for kind, faces in {"volume": quads, "surface": quads[:1]}.items():
        (folder / f"{kind}.obj").write_text(vertices + "".join(f"f {face}\n" for face in faces))
    return lambda kind: (folder / f"{kind}.obj", f"--deformable={kind}", "--deformable-resolution=8")


HUNG = f"--pin=-1,-1,{LENGTH - 1e-3},1,1,1"


@each_kind
def test_in_mujoco_it_creeps_as_its_density_modulus_and_damping_say(convert, upright, kind):
    """An overdamped bar that hangs grows by density * g * length² / 2E, and 1 - 1/e of that in `damping` seconds."""
    flags = material(density=800, youngsModulus=2e5, poissonsRatio=0, damping=0.1)
    model = load(convert(*upright(kind), HUNG, *flags, suffix=".mjb").output)
    start = IN_MUJOCO["nodes_after"](model, 0)
    for seconds in (0.1, 0.5):
        sunk = (start - IN_MUJOCO["nodes_after"](model, seconds))[:, 2]
        wanted = 800 * GRAVITY * LENGTH**2 / 4e5 * (1 - np.exp(-seconds / 0.1))
        assert sunk[start[:, 2] < 1e-4].mean() == pytest.approx(wanted, rel=0.03)
        assert not sunk[start[:, 2] > LENGTH - 1e-4].any()


@pytest.mark.parametrize(("kind", "modulus"), [("volume", 1e5), ("volume", 2e11), ("surface", 1e6)])
def test_mujoco_steps_a_mug_onto_the_floor_as_written(convert, kind, modulus):
    path = convert(MUG, f"--deformable={kind}", *material(youngsModulus=modulus), suffix=".xml").output
    start, end = IN_MUJOCO["drop"](path, 0.16, height=0.02)
    elements = Flex(load(path), "mug").elements
    ratios = sizes(end, elements) / sizes(start, elements)
    np.testing.assert_allclose(ratios, 1, atol=0.2)
    assert end[:, 2].min() == pytest.approx(start[:, 2].min() - 0.02, abs=0.004)


def test_the_skin_is_the_visual_mesh_and_follows_the_nodes(convert):
    """As MuJoCo's renderer places it, when the nodes are sheared, turned and moved."""
    model = load(convert(MUG, "--deformable=volume", suffix=".xml").output)
    data, scene = stepped(model, 0), mujoco.MjvScene(model, 100)
    matrix, shift = np.array([[0.2, -1, 0.1], [1.1, 0.1, 0], [0, 0.3, 0.9]]), np.array([0.1, 0.2, 0.3])
    data.qpos = (data.flexvert_xpos @ matrix.T + shift - data.flexvert_xpos).ravel()
    mujoco.mj_forward(model, data)
    mujoco.mjv_updateSkin(model, data, scene)
    rest = model.skin_vert.astype(float)
    listed = np.array([line.split()[1:4] for line in MUG.read_text().splitlines() if line.startswith("v ")], float)
    assert np.linalg.norm(listed[:, None] - rest, axis=2).min(axis=1).max() < 1e-7
    np.testing.assert_allclose(scene.skinvert.reshape(-1, 3), rest @ matrix.T + shift, atol=1e-5)
    assert np.abs(model.skin_bonevertweight).max() < 2


@pytest.mark.parametrize("time_step", [0.00035, 0.0004])
def test_a_time_step_is_warned_of_just_where_mujoco_blows_up(convert, tmp_path, time_step):
    source = tmp_path / "stiff.xml"
    source.write_text(f"""<mujoco><option timestep="{time_step}"/><worldbody>
        <flexcomp name="block" dim="3" count="3 3 3" spacing=".05 .05 .05"><pin range="0 8"/>
        <elasticity young="3e6" poisson=".3"/><contact selfcollide="none"/></flexcomp></worldbody></mujoco>""")
    conversion = convert(source, suffix=".xml")
    model = load(conversion.output)
    model.opt.disableflags |= mujoco.mjtDisableBit.mjDSBL_AUTORESET
    data = mujoco.MjData(model)
    while data.time < 0.2 and np.abs(data.qpos).max() < 0.01:
        mujoco.mj_step(model, data)
    assert bool(conversion.warnings("engine-specific")) == (data.time < 0.2) == (time_step == 0.0004)


@each_kind
def test_the_kiln_arrays_are_those_that_newtons_builder_computes(convert, kind):
    modulus, ratio, density, thickness = 2e5, 0.3, 800, 0.001
    flags = material(density=density, youngsModulus=modulus, poissonsRatio=ratio)
    path = convert(MUG, f"--deformable={kind}", "--rotation=0.5,0.5,0.5,0.5", *flags, suffix=".kiln").output
    kiln, mu = load_file(path), modulus / (2 + 2 * ratio)
    at = {"pos": (0, 0, 0), "rot": warp.quat_identity(), "scale": 1.0, "vel": (0, 0, 0)}
    at["vertices"] = kiln["particle_q"].tolist()
    sheet, solid = newton.ModelBuilder(), newton.ModelBuilder()
    moduli = {"tri_ke": mu * thickness, "tri_ka": modulus * ratio / (1 - ratio**2) * thickness}
    moduli = moduli if kind == "surface" else dict.fromkeys(moduli, 0)
    sheet.add_cloth_mesh(**at, **moduli, tri_kd=0, indices=kiln["tri_indices"].ravel(), density=density * thickness)
    names = ["tri_indices", "tri_poses", "tri_areas", "tri_materials", "particle_mass", "particle_flags"]
    wanted = {name: getattr(sheet, name) for name in [*names, "edge_indices", "edge_rest_angle", "edge_rest_length"]}
    if kind == "volume":
        lame = {"k_mu": mu, "k_lambda": 2 * mu * ratio / (1 - 2 * ratio)}
        solid.add_soft_mesh(**at, **lame, indices=kiln["tet_indices"].ravel().tolist(), density=density)
        names = ["tet_indices", "tet_poses", "tet_materials", "particle_mass", "edge_bending_properties"]
        wanted |= {name: getattr(solid, name) for name in names}
        assert canonical(kiln["tri_indices"]) == canonical(np.array(solid.tri_indices))
    with warp.ScopedDevice("cpu"):
        model = IN_NEWTON["load_model"](path)
    for name, values in wanted.items():
        tolerance = {"rtol": 1e-4, "atol": 1e-5 * np.abs(values).max(), "err_msg": name}
        np.testing.assert_allclose(kiln[name], values, **tolerance)
        np.testing.assert_allclose(getattr(model, name).numpy(), values, **tolerance)


@pytest.mark.slow
@each_kind
def test_newton_steps_a_kiln_file_and_it_sags_as_in_mujoco(convert, upright, kind):
    """It sticks out sideways from its pinned end. A sheet is thick, so that it is its bending that holds it."""
    flags = material(
        youngsModulus=4e5, poissonsRatio=0.3, damping=0.005, **({"thickness": 0.03} if kind == "surface" else {})
    )
    arguments = [*upright(kind), "--rotation=0.7071068,0,0,0.7071068", "--pin=-1,-0.03,-1,1,1,1", *flags]
    with warp.ScopedDevice("cpu"):
        model = IN_NEWTON["load_model"](convert(*arguments, suffix=".kiln").output)
        start = model.particle_q.numpy().copy()
        solver, state, following = newton.solvers.SolverVBD(model, iterations=20), model.state(), model.state()
        control, path = model.control(), []
        for _ in range(3000):
            solver.step(state, following, control, None, 0.0005)
            state, following = following, state
            path.append(state.particle_q.numpy().copy())
    # It still swings about its rest.
    end = np.mean(path[500:], axis=0, dtype=float)
    elements = (model.tet_indices if kind == "volume" else model.tri_indices).numpy()
    np.testing.assert_allclose(sizes(end, elements), sizes(start, elements), rtol=0.1)
    pinned = model.particle_flags.numpy() == 0
    assert pinned.any()
    assert (path[-1][pinned] == start[pinned]).all()
    in_mujoco = IN_MUJOCO["nodes_after"](load(convert(*arguments, suffix=".xml").output), 8.0)
    assert (start - end)[:, 2].max() == pytest.approx((start - in_mujoco)[:, 2].max(), rel=0.1)
