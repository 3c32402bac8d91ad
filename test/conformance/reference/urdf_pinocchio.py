"""The kinematics and dynamics of a URDF, from Pinocchio, which parses it with urdfdom."""

import copy
import xml.etree.ElementTree as ET

import numpy as np
import pinocchio as pin
from scipy.linalg import null_space
from scipy.spatial.transform import Rotation

from harness.spatial import Inertia, adjoint
from reference.model import Sample
from reference.urdf_shapes import numbers

# Pinocchio has names of its own, such as "universe", that a robot may also use.
LINK, JOINT = "link:", "joint:"


class PinocchioRobot:
    def __init__(self, robot):
        document = _normalised(robot)
        self._build(document)
        # USD has no joint for a floating link, so its motion is the same whatever its parent does.
        floating = document.findall("joint[@type='floating']")
        if floating:
            rest = self._link_poses(pin.neutral(self.model))
            for joint in floating:
                _reparent(joint, LINK + root_link(robot), rest[joint.find("child").get("link").removeprefix(LINK)])
            self._build(document)

    def _build(self, document):
        self.model = pin.buildModelFromXML(ET.tostring(document, encoding="unicode"), pin.JointModelFreeFlyer())
        self.data = self.model.createData()
        frames = enumerate(self.model.frames)
        self.links = {frame.name.removeprefix(LINK): index for index, frame in frames if frame.name.startswith(LINK)}

    def _link_poses(self, configuration):
        pin.framesForwardKinematics(self.model, self.data, configuration)
        return {name: self.data.oMf[index].homogeneous.copy() for name, index in self.links.items()}

    def _joint_ids(self, name):
        names = [f"slide0:{JOINT}{name}", f"slide1:{JOINT}{name}", JOINT + name]
        return [self.model.getJointId(name) for name in names if self.model.existJointName(name)]

    def _rows(self, name):
        joints = [self.model.joints[index] for index in self._joint_ids(name)]
        return [joint.idx_v + offset for joint in joints for offset in range(joint.nv)]

    def carrier(self, link):
        """A number that links share when they are welded together. The base has 1."""
        return self.model.frames[self.links[link]].parentJoint

    def rest_inertia(self, carrier):
        pin.forwardKinematics(self.model, self.data, pin.neutral(self.model))
        inertia = self.model.inertias[carrier]
        local = Inertia(inertia.mass, inertia.lever.copy(), inertia.inertia.copy())
        return local.moved(self.data.oMi[carrier].homogeneous)

    def sample(self, values):
        """`values` has an array for each moving joint, one number a freedom."""
        step = np.zeros(self.model.nv)
        for name, value in values.items():
            step[self._rows(name)] = value
        configuration = pin.integrate(self.model, pin.neutral(self.model), step)
        poses = self._link_poses(configuration)
        twists = {
            name: np.hstack([self._world_twists(index) for index in self._joint_ids(name)])
            for name, value in values.items()
            if len(value) > 1
        }
        upper = np.triu(pin.crba(self.model, self.data, configuration))
        order = [*range(6), *(row for name in values for row in self._rows(name))]
        return Sample(
            positions={name: float(value[0]) for name, value in values.items() if len(value) == 1},
            poses=poses,
            twists=twists,
            centre=pin.centerOfMass(self.model, self.data, configuration).copy(),
            mass_matrix=(upper + np.triu(upper, 1).T)[np.ix_(order, order)],
        )

    def _world_twists(self, index):
        return adjoint(self.data.oMi[index].homogeneous) @ np.reshape(self.data.joints[index].S, (6, -1))


def root_link(robot):
    children = {child.get("link") for child in robot.findall("joint/child")}
    names = {link.get("name") for link in robot.findall("link")}
    (root,) = (names | {parent.get("link") for parent in robot.findall("joint/parent")}) - children
    return root


def _normalised(robot):
    """The same tree and inertials, without what urdfdom rejects or Pinocchio misreads."""
    document = ET.Element("robot", name="robot", version=robot.get("version", "1.0"))
    for link in robot.findall("link"):
        ET.SubElement(document, "link", name=LINK + link.get("name")).extend(link.findall("inertial"))
    # Drake's files hang from a world link that they do not declare.
    if root_link(robot) not in {link.get("name") for link in robot.findall("link")}:
        ET.SubElement(document, "link", name=LINK + root_link(robot))
    for source in robot.findall("joint"):
        parent, child = (LINK + source.find(side).get("link") for side in ("parent", "child"))
        name, kind, origin = JOINT + source.get("name"), source.get("type"), source.findall("origin")
        axis = numbers(source.find("axis"), "xyz", "1 0 0")
        # Pinocchio's own planar joint ignores the axis.
        if kind == "planar":
            for index, direction in enumerate(null_space([axis]).T):
                slide = f"slide{index}:{name}"
                ET.SubElement(document, "link", name=slide)
                _add_joint(document, slide, "prismatic", parent, slide, origin, direction)
                parent, kind, origin = slide, "continuous", []
        _add_joint(document, name, kind, parent, child, origin, axis)
    return document


def _add_joint(document, name, kind, parent, child, origin, axis):
    joint = ET.SubElement(document, "joint", name=name, type=kind)
    ET.SubElement(joint, "parent", link=parent)
    ET.SubElement(joint, "child", link=child)
    joint.extend(copy.deepcopy(origin))
    if kind not in ("fixed", "floating"):
        ET.SubElement(joint, "axis", xyz=_text(axis / np.linalg.norm(axis)))
        # Limits play no part in poses or inertia, but urdfdom insists on them.
        ET.SubElement(joint, "limit", lower="-1", upper="1", effort="1", velocity="1")


def _reparent(joint, parent, frame):
    joint.find("parent").set("link", parent)
    for origin in joint.findall("origin"):
        joint.remove(origin)
    ET.SubElement(
        joint, "origin", xyz=_text(frame[:3, 3]), rpy=_text(Rotation.from_matrix(frame[:3, :3]).as_euler("xyz"))
    )


def _text(values):
    return " ".join(repr(float(value)) for value in values)
