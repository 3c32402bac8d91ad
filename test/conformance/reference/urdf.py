"""What a URDF file means."""

import math
from functools import cache

import numpy as np

from harness.shapes import measure
from harness.spatial import total_inertia
from reference.model import Joint, Mimic, Part, Robot
from reference.solids import solid_inertia
from reference.urdf_pinocchio import PinocchioRobot, root_link
from reference.urdf_shapes import link_shapes
from reference.xacro_document import read_document

SAMPLE_COUNT = 20
SEED = 2


@cache
def read_urdf(path):
    document = read_document(path)
    links = {link.get("name"): link for link in document.findall("link")}
    joints = {joint.get("name"): _joint(joint) for joint in document.findall("joint") if joint.get("type") != "fixed"}
    shapes = {
        (name, role): measures
        for name, link in links.items()
        for role in ("visual", "collision")
        if (measures := measure(link_shapes(document, link, role, path)))
    }
    model = PinocchioRobot(document)
    random = np.random.default_rng(SEED)
    kept = document.findall("joint[@dont_collapse='true']/child")

    def sample_at(positions):
        return model.sample({name: np.full(joint.freedoms, positions.get(name, 0)) for name, joint in joints.items()})

    return Robot(
        joints=joints,
        parts=_parts(model, links, {link for link, _ in shapes}),
        link_masses={name: _number(link.find("inertial/mass"), "value", 0) for name, link in links.items()},
        is_anchored=root_link(document) == "world",
        rest=sample_at({}),
        samples=[
            model.sample({name: _random_value(joint, random) for name, joint in joints.items()})
            for _ in range(SAMPLE_COUNT)
        ],
        sample_at=sample_at,
        shapes=shapes,
        kept_links={child.get("link") for child in kept},
    )


def inertia_from_shapes(path, part, density):
    """A part's colliders, or else its visuals, as solids in the world at rest. None if one encloses no volume."""
    document = read_document(path)
    poses = read_urdf(path).rest.poses
    links = [link for link in document.findall("link") if link.get("name") in part.links]
    role = "collision" if any(link.find("collision") is not None for link in links) else "visual"
    solids = [
        solid_inertia(shape.moved(poses[link.get("name")]), density)
        for link in links
        for shape in link_shapes(document, link, role, path)
    ]
    return total_inertia(solids) if all(solids) else None


def _number(element, attribute, default):
    return float(default if element is None else element.get(attribute, default))


def _joint(element):
    kind, parent, child = element.get("type"), *(element.find(side).get("link") for side in ("parent", "child"))
    if kind in ("planar", "floating"):
        return Joint("planar" if kind == "planar" else "free", parent, child)
    limit, dynamics, mimic = (element.find(tag) for tag in ("limit", "dynamics", "mimic"))
    bounded = kind != "continuous" and limit is not None
    if mimic is not None:
        mimic = Mimic(mimic.get("joint"), _number(mimic, "multiplier", 1), _number(mimic, "offset", 0))
    return Joint(
        kind="prismatic" if kind == "prismatic" else "revolute",
        parent=parent,
        child=child,
        lower=_number(limit, "lower", 0) if bounded else -math.inf,
        upper=_number(limit, "upper", 0) if bounded else math.inf,
        # Zero is an exporter's placeholder.
        effort=_number(limit, "effort", 0) or math.inf,
        velocity=_number(limit, "velocity", 0) or math.inf,
        damping=_number(dynamics, "damping", 0),
        friction=_number(dynamics, "friction", 0),
        mimic=mimic,
    )


def _random_value(joint, random):
    """Limits and mimics are ignored, so that a joint with little or no travel cannot hide a wrong axis."""
    span = math.pi if joint.kind == "revolute" else 0.5
    return random.uniform(-span, span, joint.freedoms)


def _parts(model, links, links_with_shapes):
    welded = {}
    for name in links:
        welded.setdefault(model.carrier(name), []).append(name)
    parts = []
    for carrier, names in welded.items():
        inertia = model.rest_inertia(carrier)
        has_shapes = not links_with_shapes.isdisjoint(names)
        parts.append(Part(names, inertia, carrier == 1, inertia.mass == 0 and has_shapes))
    return parts
