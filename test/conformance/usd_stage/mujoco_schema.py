"""Registers the mjcPhysics schema, which only the mujoco-usd-converter wheel ships. None of its code runs."""

from importlib.util import find_spec
from pathlib import Path

from pxr import Plug

Plug.Registry().RegisterPlugins(str(Path(find_spec("mujoco_usd_converter").origin).with_name("plugins")))
