"""Finds the prims that stand for a model's elements, and poses the stage as MuJoCo is posed."""

from functools import cached_property

import numpy as np
from pxr import Usd
from scipy.spatial.transform import Rotation

from harness.compare import FLOAT_TOLERANCE, POSE_TOLERANCE
from reference.mjcf_contacts import is_collider
from usd_stage.mujoco_schema import setting
from usd_stage.physics import StageRobot, all_prims, source_name


def value_faults(label, found, wanted, tolerance=FLOAT_TOLERANCE):
    """For names, numbers and arrays."""
    if isinstance(wanted, str) or found is None or np.shape(found) != np.shape(wanted):
        is_same = isinstance(wanted, str) and found == wanted
    else:
        is_same = np.allclose(found, wanted, rtol=tolerance, atol=1e-9)
    if not is_same:
        yield f"{label} is {found}, not {wanted}"


def attribute_faults(prim, wanted, tolerance=FLOAT_TOLERANCE):
    for name, value in wanted.items():
        yield from value_faults(f"{prim.GetPath()}.{name}", setting(prim, name), value, tolerance)


def placement_faults(label, found, wanted):
    if not (error := np.abs(found - wanted).max()) <= POSE_TOLERANCE:
        yield f"{label} is {error:.2g} from its pose"


def range_faults(prim, name, switch, is_limited, wanted):
    """A range of mjcPhysics, which counts only where its switch, or `auto`, says so."""
    found = [setting(prim, f"mjc:{name}:{end}") for end in ("min", "max")]
    state = setting(prim, f"mjc:{switch}")
    if (state == "true" or (state == "auto" and found[0] < found[1])) != bool(is_limited):
        yield f"{prim.GetPath()} has {switch} {state} and {name} {found}, and limited should be {bool(is_limited)}"
    elif is_limited:
        yield from value_faults(f"the {name} of {prim.GetPath()}", found, wanted)


def targets(prim, name):
    return [prim.GetStage().GetPrimAtPath(path) for path in prim.GetRelationship(name).GetTargets()]


def unscaled(frame):
    return frame / [*np.linalg.norm(frame[:3, :3], axis=0), 1]


class Match:
    def __init__(self, reference, stage, flags=()):
        self.reference, self.model, self.flags = reference, reference.model, flags
        self.stage = stage if isinstance(stage, Usd.Stage) else Usd.Stage.Open(str(stage))
        self.robot = StageRobot(self.stage)
        self.prims = list(all_prims(self.stage.GetPseudoRoot()))

    def frame(self, body):
        return self.robot.frames[self.reference.bodies[body]] if body else self.stage.GetDefaultPrim()

    def carrier(self, body):
        return self.robot.carriers[self.reference.bodies[body]] if body else None

    def joint(self, index):
        return self.robot.moving_joints[self.reference.joints[index]]

    def of_type(self, type_name):
        return [prim for prim in self.prims if prim.GetTypeName() == type_name]

    def is_intermediate(self, body):
        return bool(self.robot.bodies[body].prim.GetCustomDataByKey("simkiln:intermediate"))

    def with_intermediates(self, body):
        """A stage body, and the light ones just above it."""
        chain = self.robot.lineage(body)
        count = next((i for i, path in enumerate(chain[1:], 1) if not self.is_intermediate(path)), len(chain))
        return chain[:count]

    @cached_property
    def held_joints(self):
        """The free joints that --fix-base takes away: those of robots, or all of them if there is no robot."""
        model, kinds = self.model, self.reference.kinds
        if "--fix-base" not in self.flags:
            return []
        roots = model.body_rootid[model.jnt_bodyid]
        robots = {root for root, kind in zip(roots, kinds, strict=True) if kind != "free"}
        return [i for i, kind in enumerate(kinds) if kind == "free" and (roots[i] in robots or not robots)]

    def body_poses(self, state, qpos=None):
        """The stage's own kinematics. `qpos` is in MuJoCo's layout, but counted from the modelled pose."""
        model, reference, robot = self.model, self.reference, self.robot
        positions, placed = {}, {}
        for body in np.flatnonzero(model.body_parentid == 0)[1:]:
            if (path := self.carrier(body)) in robot.bodies:
                placed[path] = state.poses[body] @ np.linalg.inv(reference.rest.poses[body]) @ robot.bodies[path].rest
        for index, (name, kind) in enumerate(zip(reference.joints, reference.kinds, strict=True)):
            start = model.jnt_qposadr[index]
            if kind == "ball":
                # MuJoCo turns a ball about the axes of its body, and USD about those of the joint.
                joint, body = self.joint(index), reference.rest.poses[model.jnt_bodyid[index]]
                axes = (np.linalg.inv(body) @ robot.bodies[joint.child].rest @ joint.child_frame)[:3, :3]
                turn = Rotation.from_quat((state.qpos if qpos is None else qpos)[start : start + 4], scalar_first=True)
                positions[name] = axes.T @ turn.as_rotvec()
            elif kind != "free":
                positions[name] = state.qpos[start] - reference.refs[index] if qpos is None else qpos[start]
        return robot.body_poses(positions, placed)

    def owner(self, prim):
        """The id of the MJCF body whose frame a prim is in."""
        return next((self._body_ids[path] for path in prim.GetPath().GetAncestorsRange() if path in self._body_ids), 0)

    @cached_property
    def _body_ids(self):
        return {self.frame(body).GetPath(): body for body in range(self.model.nbody)}

    def in_order(self, kind, prims, ids):
        """By id, the prims of one kind of element: on the same body, in the same order, and with the same name."""
        element, by_body, found = getattr(self.model, kind), {}, {}
        for prim in prims:
            by_body.setdefault(self.owner(prim), []).append(prim)
        for index in ids:
            name, candidates = element(index).name, by_body.get(element(index).bodyid[0])
            assert candidates, f"{kind} {name or index} is missing"
            prim = found[int(index)] = candidates.pop(0)
            assert name in ("", source_name(prim)), f"{prim.GetPath()} stands where {kind} {name} should"
        extra = [prim for left in by_body.values() for prim in left]
        assert not extra, f"{extra} are no {kind} of the source"
        return found

    def _shapes_under(self, scope, is_wanted):
        scopes = [self.frame(body).GetChild(scope) for body in range(self.model.nbody)]
        prims = [prim for parent in scopes if parent for prim in parent.GetChildren()]
        return self.in_order("geom", prims, np.flatnonzero(is_wanted))

    def rgba(self, geom):
        """A geom's own colour wins over its material's, unless it is the default."""
        own, material = self.model.geom_rgba[geom], self.model.geom_matid[geom]
        return self.model.mat_rgba[material] if material >= 0 and list(own) == [0.5, 0.5, 0.5, 1] else own

    @cached_property
    def is_shown(self):
        return np.array([group <= 2 and self.rgba(i)[3] > 0 for i, group in enumerate(self.model.geom_group)], bool)

    @cached_property
    def visuals(self):
        return self._shapes_under("visuals", self.is_shown | ~is_collider(self.model))

    @cached_property
    def colliders(self):
        return self._shapes_under("collisions", is_collider(self.model))

    @cached_property
    def sites(self):
        return self.in_order(
            "site", [prim for prim in self.prims if prim.HasAPI("MjcSiteAPI")], range(self.model.nsite)
        )
