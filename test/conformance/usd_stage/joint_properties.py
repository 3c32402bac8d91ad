"""The numbers on a revolute or prismatic joint, in SI units and radians. USD counts angles in degrees."""

import math

from usd_stage.physics import source_name


def _unit(prim):
    return math.pi / 180 if prim.GetTypeName() == "PhysicsRevoluteJoint" else 1.0


def _instance(prim):
    return "angular" if prim.GetTypeName() == "PhysicsRevoluteJoint" else "linear"


def _value(prim, name, default):
    attribute = prim.GetAttribute(name)
    return attribute.Get() if attribute else default


def joint_properties(prim):
    """Triples of a quantity, an attribute from which some engine reads it, and its value."""
    unit, instance = _unit(prim), _instance(prim)
    drive, physx = f"drive:{instance}:physics:", f"physxJointAxis:{instance}:"

    def read(names, default, scale=1.0):
        return {name: _value(prim, name, default) * scale for name in names}

    quantities = {
        "lower": read(["physics:lowerLimit"], -math.inf, unit),
        "upper": read(["physics:upperLimit"], math.inf, unit),
        "effort": read([drive + "maxForce"], math.inf),
        "velocity": read([physx + "maxJointVelocity", "newton:velocityLimit"], math.inf, unit),
        "damping": read([physx + "viscousFrictionCoefficient", "newton:damping"], 0, 1 / unit),
        "friction": read([physx + "staticFrictionEffort", physx + "dynamicFrictionEffort", "newton:friction"], 0),
        "armature": read([physx + "armature", "newton:armature"], 0),
        "drive_stiffness": read([drive + "stiffness"], 0, 1 / unit),
        "drive_damping": read([drive + "damping"], 0, 1 / unit),
    }
    return [(quantity, name, value) for quantity, values in quantities.items() for name, value in values.items()]


def joint_mimics(prim):
    """By engine, (leader, multiplier, offset) such that position = multiplier * leader + offset."""

    def in_si(relationship, multiplier, offset):
        (target,) = prim.GetRelationship(relationship).GetTargets()
        leader = prim.GetStage().GetPrimAtPath(target)
        return source_name(leader), multiplier * _unit(prim) / _unit(leader), offset * _unit(prim)

    mimics = {}
    if prim.HasAPI("NewtonMimicAPI") and prim.GetAttribute("newton:mimicEnabled").Get():
        offset, multiplier = (prim.GetAttribute(f"newton:mimicCoef{power}").Get() for power in (0, 1))
        mimics["newton"] = in_si("newton:mimicJoint", multiplier, offset)
    for axis in ("rotX", "rotY", "rotZ"):
        if prim.HasAPI("PhysxMimicJointAPI", axis):
            gearing, offset = (prim.GetAttribute(f"physxMimicJoint:{axis}:{n}").Get() for n in ("gearing", "offset"))
            # PhysX holds position + gearing * leader + offset at zero.
            mimics["physx"] = in_si(f"physxMimicJoint:{axis}:referenceJoint", -gearing, -offset)
    return mimics
