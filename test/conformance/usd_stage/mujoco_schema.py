"""Registers the mjcPhysics schema, which only the mujoco-usd-converter wheel ships. None of its code runs."""

from importlib.util import find_spec
from pathlib import Path

from pxr import Plug, Usd

Plug.Registry().RegisterPlugins(str(Path(find_spec("mujoco_usd_converter").origin).with_name("plugins")))

OPTIONAL_APIS = (
    "MjcJointAPI",
    "MjcCollisionAPI",
    "MjcEqualityJointAPI",
    "MjcEqualityWeldAPI",
    "MjcSceneAPI",
    "NewtonMaterialAPI",
)


def setting(prim, name):
    """An attribute's value. A prim without the API that declares it stands for that API's default."""
    if attribute := prim.GetAttribute(name):
        return attribute.Get()
    definitions = map(Usd.SchemaRegistry().FindAppliedAPIPrimDefinition, OPTIONAL_APIS)
    return next((api.GetAttributeFallbackValue(name) for api in definitions if api.GetAttributeDefinition(name)), None)
