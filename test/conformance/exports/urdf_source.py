"""A URDF, whether source or output, as Pinocchio moves it."""

import xml.etree.ElementTree as ET

import numpy as np
import pinocchio as pin
from scipy.linalg import block_diag

from exports.source import SAMPLES, Freedoms, Source, State
from harness.spatial import total_inertia
from reference.solids import solid_inertia
from reference.urdf_pinocchio import PinocchioRobot, root_link
from reference.urdf_shapes import link_shapes
from reference.xacro_document import read_document

DENSITY = 1000


class Urdf(PinocchioRobot):
    """Its root floats, and is at the origin."""

    def __init__(self, document):
        self.root = root_link(document)
        super().__init__(document)
        self.mass, self.freedoms = pin.computeTotalMass(self.model), self.model.nv

    def joints_above(self, link, freedoms):
        """The nearest joints that give a link so many freedoms, from the top down."""
        chain, joint = [], self.carrier(link)
        while freedoms > 0:
            assert joint > 0, f"{link} has too few freedoms"
            chain.insert(0, joint)
            freedoms, joint = freedoms - self.model.nvs[joint], self.model.parents[joint]
        assert freedoms == 0, f"{link} has too many freedoms"
        return chain

    def state(self, positions):
        """`positions` has an array for each link that moves."""
        model, starts, counts = self.model, list(self.model.idx_vs), list(self.model.nvs)
        chains = {link: self.joints_above(link, len(values)) for link, values in positions.items()}
        rows = [starts[joint] + at for chain in chains.values() for joint in chain for at in range(counts[joint])]
        step = np.zeros(model.nv)
        step[rows] = np.concatenate([[], *positions.values()])
        configuration = pin.integrate(model, pin.neutral(model), step)
        poses = self._link_poses(configuration)
        twists = {link: np.hstack([self._world_twists(joint) for joint in chain]) for link, chain in chains.items()}
        upper = np.triu(pin.crba(model, self.data, configuration))
        freedoms = [Freedoms(link, values, twists[link]) for link, values in positions.items()]
        return State(poses, freedoms, (upper + np.triu(upper, 1).T)[np.ix_(rows, rows)])


class Scene:
    """The same for a world with many robots, each in a model of its own: Pinocchio's memory grows as freedoms cubed."""

    def __init__(self, document):
        self.root = root_link(document)
        links = {link.get("name"): link for link in document.findall("link")}
        below = {}
        for joint in document.findall("joint"):
            below.setdefault(joint.find("parent").get("link"), []).append(joint)
        self.robots = []
        for joints in ([top] for top in below[self.root]):
            robot = ET.Element("robot", document.attrib)
            robot.append(links[self.root])
            for joint in joints:
                robot.extend([joint, links[child := joint.find("child").get("link")]])
                joints += below.get(child, [])
            self.robots.append(Urdf(robot))
        self.links = {link for robot in self.robots for link in robot.links}
        self.mass = sum(robot.mass for robot in self.robots)
        self.freedoms = 6 + sum(robot.freedoms - 6 for robot in self.robots)

    def state(self, positions):
        states = [robot.state({k: v for k, v in positions.items() if k in robot.links}) for robot in self.robots]
        freedoms = {found.link: found for state in states for found in state.freedoms}
        owners = np.array([link for link, found in freedoms.items() for _ in found.positions])
        order = [row for link in positions for row in np.flatnonzero(owners == link)]
        return State(
            {link: frame for state in states for link, frame in state.poses.items()},
            [freedoms[link] for link in positions],
            block_diag(*(state.mass_matrix for state in states))[np.ix_(order, order)],
        )


def read_output(document):
    return Scene(document) if len(document.findall("joint/parent[@link='world']")) > 1 else Urdf(document)


def _placed_shapes(document, path, poses):
    return {
        (link.get("name"), role): [
            shape.moved(poses[link.get("name")]) for shape in link_shapes(document, link, role, path)
        ]
        for link in document.findall("link")
        for role in ("visual", "collision")
    }


def _weigh_massless_parts(robot, shapes):
    """A moving part that declares no mass is as heavy as its colliders, or else its visuals, full of water."""
    for carrier, inertia in enumerate(robot.model.inertias):
        if carrier == 0 or inertia.mass > 0 or (carrier == 1 and robot.root == "world"):
            continue
        links = [link for link in robot.links if robot.carrier(link) == carrier]
        found = [
            [shape for link in links for shape in shapes.get((link, role), [])] for role in ("collision", "visual")
        ]
        if solids := [solid_inertia(shape, DENSITY) for shape in found[0] or found[1]]:
            local = total_inertia(solids).moved(np.linalg.inv(robot.data.oMi[carrier].homogeneous))
            robot.model.inertias[carrier] = pin.Inertia(local.mass, local.centre, local.tensor)


def read_source(path):
    document = read_document(path)
    robot, random = Urdf(document), np.random.default_rng(0)
    shapes = _placed_shapes(document, path, robot.state({}).poses)
    _weigh_massless_parts(robot, shapes)
    counts = {robot.root: 6} | {
        joint.find("child").get("link"): {"planar": 3, "floating": 6}.get(joint.get("type"), 1)
        for joint in document.findall("joint")
        if joint.get("type") != "fixed"
    }
    states = [
        robot.state({link: random.uniform(-2, 2, n) * (index > 0 and n < 6) for link, n in counts.items()})
        for index in range(SAMPLES)
    ]
    return Source(states, pin.computeTotalMass(robot.model), shapes)
