"""A description as ROS 2's xacro expands it."""

import re
import xml.etree.ElementTree as ET
from unittest.mock import patch

from harness.assets import xacro_arguments


def _find_package(name, near):
    for folder in near.parents:
        for manifest in (folder / "package.xml", folder / name / "package.xml"):
            if manifest.is_file() and ET.parse(manifest).findtext("name", "").strip() == name:
                return str(manifest.parent)
    raise LookupError(name)


def expand(path, arguments):
    """The root, as a minidom element. Only the package index, which needs ROS, is replaced."""
    import xacro

    with patch("xacro.substitution_args._eval_find", lambda name: _find_package(name, path)):
        return xacro.process_file(str(path), mappings=dict(arguments)).documentElement


def read_document(path):
    root = ET.parse(path).getroot()
    if path.suffix != ".xacro" and not re.search(r"\$[({]", ET.tostring(root, encoding="unicode")):
        return root
    return ET.fromstring(expand(path, xacro_arguments(path)).toxml())
