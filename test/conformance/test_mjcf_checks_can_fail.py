"""Spoils a good stage in one way at a time, to show that the comparison with MuJoCo notices."""

import pytest
from pxr import Gf, Usd, UsdGeom, UsdPhysics

from harness.assets import fixture
from harness.compare import assert_no_faults
from mjcf_checks import bodies, fittings, geoms, joints, mechanisms
from mjcf_checks.match import Match
from reference.mjcf import read_mjcf
from usd_stage.physics import source_name

pytestmark = pytest.mark.xdist_group("mjcf-checks-can-fail")


def named(match, name, attribute):
    return next(p for p in match.prims if source_name(p) == name and p.HasAttribute(attribute)).GetAttribute(attribute)


def change(name, attribute, function):
    def spoil(match):
        found = named(match, name, attribute)
        found.Set(function(found.Get()))

    return spoil


def nudge(find):
    return lambda match: UsdGeom.Xformable(find(match)).AddTranslateOp(opSuffix="slip").Set((0, 0, 3e-5))


def geom(role, name):
    return lambda match: getattr(match, role)[match.model.geom(name).id]


def turn(degrees):
    return lambda quaternion: quaternion * Gf.Quatf(Gf.Rotation(Gf.Vec3d(0, 0, 1), degrees).GetQuat())


def clear(relationship):
    def spoil(match):
        for prim in match.prims:
            if prim.HasRelationship(relationship):
                prim.GetRelationship(relationship).SetTargets([])

    return spoil


def clear_filters(match):
    clear("physics:filteredPairs")(match)
    clear("physics:filteredGroups")(match)


def add_filter(match):
    first, second = (geom("colliders", name)(match) for name in ("ball", "trunk"))
    UsdPhysics.FilteredPairsAPI.Apply(first).CreateFilteredPairsRel().AddTarget(second.GetPath())


def end_self_collision(match):
    for root in match.robot.articulation_roots:
        for name in ("physxArticulation:enabledSelfCollisions", "newton:selfCollisionEnabled"):
            root.GetAttribute(name).Set(False)


def forget_shift(numbers):
    return [0, *list(numbers)[1:]]


SPOILS = {
    "ref in a frame": ("joints", change("yaw", "physics:localRot0", turn(-30)), bodies.motion_faults, "body cart"),
    "ref in a limit": ("joints", change("yaw", "physics:upperLimit", lambda _: 45), joints.joint_faults, "upperLimit"),
    "ref in a spring": ("joints", change("x", "mjc:springref", lambda _: 0.1), joints.joint_faults, "springref"),
    "ref in a key": ("joints", change("bent", "mjc:qpos", forget_shift), mechanisms.keyframe_faults, "from its pose"),
    "ref in a target": (
        "servo",
        change("reach", "drive:linear:physics:targetPosition", lambda _: 0),
        joints.joint_faults,
        "targetPosition",
    ),
    "ref in a bias": ("servo", change("reach", "mjc:biasPrm", forget_shift), mechanisms.actuator_faults, "biasPrm"),
    "ref in a tendon": ("actuators", change("sum", "mjc:range:max", lambda _: 1.5), mechanisms.tendon_faults, "range"),
    "gear in a drive": (
        "servo",
        change("shoulder", "drive:angular:physics:stiffness", lambda gain: gain / 2),
        joints.joint_faults,
        "drive_stiffness",
    ),
    "gain": ("servo", change("reach", "mjc:gainPrm", forget_shift), mechanisms.actuator_faults, "gainPrm"),
    "side site": ("actuators", change("cord", "mjc:sideSites:indices", lambda _: []), mechanisms.tendon_faults, "path"),
    "lost filter": ("contacts", clear_filters, geoms.filter_faults, "should not be able to touch"),
    "extra filter": ("contacts", add_filter, geoms.filter_faults, "should be able to touch"),
    "self-collision": ("contacts", end_self_collision, geoms.filter_faults, "should be able to touch"),
    "mass": ("joints", change("foot", "physics:mass", lambda mass: mass * 1.001), bodies.mass_faults, "has mass"),
    "inertia": ("joints", change("loose", "physics:principalAxes", turn(1)), bodies.motion_faults, "mass matrix"),
    "primitive": ("geoms", nudge(geom("colliders", "capsule")), geoms.geom_faults, "from its pose"),
    "mesh": ("geoms", nudge(geom("visuals", "ramp")), geoms.geom_faults, "from their places"),
    "height field": ("geoms", nudge(geom("colliders", "picture")), geoms.geom_faults, "its height"),
    "anchor": ("loops", change("four_bar", "physics:localPos1", lambda at: at * 1.001), joints.loop_faults, "anchor"),
    "mimic": ("loops", change("follower", "newton:mimicCoef0", lambda _: 0.05), joints.mimic_faults, "mimic"),
    "site": (
        "orientations",
        nudge(lambda match: match.sites[match.model.site("span").id]),
        fittings.site_faults,
        "from its pose",
    ),
    "camera": ("orientations", change("eye", "focalLength", lambda size: size * 1.01), fittings.camera_faults, "fovy"),
}


@pytest.mark.parametrize(("name", "spoil", "check", "complaint"), SPOILS.values(), ids=SPOILS)
def test_the_check_notices(convert, name, spoil, check, complaint):
    reference = read_mjcf(fixture(f"mjcf/{name}.xml").path)
    stage = Usd.Stage.Open(str(convert(reference.path).output))
    stage.SetEditTarget(stage.GetSessionLayer())
    assert_no_faults(check(Match(reference, stage)))
    spoil(Match(reference, stage))
    assert complaint in "\n".join(check(Match(reference, stage)))
