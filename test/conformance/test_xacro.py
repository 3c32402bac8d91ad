"""Whole documents, as simkiln and ROS 2's xacro expand them. In xacro-expressions.txt, `!` marks what must fail."""

import math
import re
from pathlib import Path

import pytest
from xacro import XacroException

from harness.assets import corpus, fixtures, xacro_arguments
from harness.node import NodeServer
from harness.product import bundle
from reference.xacro_document import expand

HERE = Path(__file__).resolve().parent
ROBOTS = fixtures("*.urdf.xacro") + corpus("xacro") + [asset for asset in corpus("urdf") if asset.id == "urdf/husky"]
EXPRESSIONS = (HERE / "xacro-expressions.txt").read_text(encoding="utf-8").splitlines()
NUMBER = re.compile(r"(-?\d+\.\d+(?:e[-+]\d+)?)")

# `x:` is short for `xacro:`.
COMPANIONS = {
    "part_a.xacro": '<x:property name="p" value="${q + 1}"/><x:macro name="m"><a v="${p}"/></x:macro><one/>',
    "part_b.xacro": "<two/>",
}
YAML = """
scalars: [1e-3, 1.0e-3, 1.0e3, yes, No, y, 010, 0x1F, 1_000, 1:30, -.5, .5, -.inf, ~, '1', 08, !!str 1, !!float 2]
units: [!degrees 90, !radians pi/2, !millimeters 5, !foot 1, !inches 2, !meters 3]
base: &base {a: 1, b: {c: 2}}
merged: {b: 3, <<: *base, 4: , on: 1}
"""
DOCUMENTS = {
    "escapes": '<a v="$${x} $$(y) $$${z} $ a$b $$ $">$${1}${1}<![CDATA[${kept}]]></a>',
    "literals": """<x:property name="a" value="1_0"/><x:property name="b" value=" 2 "/>
        <x:property name="c" value="'3'"/><x:property name="d" value="true"/><a v="${[a, b, c, d]}"/>""",
    "lazy": """<x:property name="a" value="${b * 2}"/><x:property name="b" value="2"/><a v="${a}"/>
        <x:property name="b" value="${b + 1}" lazy_eval="false"/>
        <x:property name="b" default="9"/><a v="${a} ${b}"/>""",
    "scopes": """<x:macro name="i"><x:property name="p" value="${n}" scope="parent"/>
        <x:property name="g" value="${n + 1}" scope="global"/></x:macro>
        <x:macro name="o" params="n"><x:i/><a v="${p}"/></x:macro><x:o n="4"/><a v="${g}"/>""",
    "defaults": """<x:property name="a" value="1"/><x:macro name="m" params="a:=^ b:=^|2 c='x y' d:=${a + 1} e:=''">
        <a v="${[a, b, c, d, e]}"/></x:macro><x:m/><x:m b="'7'"/>""",
    "blocks": """<x:property name="k"><k v="${n}"/></x:property><x:macro name="m" params="n *one **many">
        <x:insert_block name="many"/><x:insert_block name="one"/><x:insert_block name="k"/></x:macro>
        <x:m n="1"><x:if value="1"><a v="$${n}"/></x:if><b><c/><d/></b></x:m>""",
    "computed": """<x:macro name="m1" params="v"><a v="${v}"/></x:macro><x:call macro="m${1}" v="2"/>
        <x:element xacro:name="e${1}" k="1"><x:attribute name="n${2}" value="${3}"/></x:element>""",
    "conditions": """<x:if value="0.0"><a/></x:if><x:unless value="False"><b/></x:unless>
        <x:if value="${[0]}"><c/></x:if>""",
    "namespace": """<x:property name="q" value="1"/><x:include filename="part_a.xacro" ns="n"/><x:n.m/>
        <b v="${n.p}"/>""",
    "glob": '<x:include filename="part_[a-c].x*"/><x:include filename="none.xacro" optional="true"/>',
    "commands": """<x:arg name="n" default="2"/><x:arg name="n" default="3"/>
        <a v="$(arg n) $(eval n * 1.5) $(optenv SIMKILN_UNSET a  b) $(env PATH) $(cwd) ${xacro.arg('n') * 2}"/>""",
    "yaml": """<x:property name="y" value="${xacro.load_yaml('data.yaml')}"/><a v="${y}" w="${y.base.b.c}"/>""",
    "! circular": '<x:property name="a" value="${a}"/><a v="${a}"/>',
    "! removed": '<x:property name="a" value="1"/><x:property name="a" remove="true"/><a v="${a}"/>',
    "! condition": '<x:if value="yes"/>',
    "! parameter": '<x:macro name="m"/><x:m a="1"/>',
    "! missing parameter": '<x:macro name="m" params="a:=^"/><x:m/>',
    "! block": '<x:macro name="m"/><x:m><a/></x:m>',
    "! unclosed": '<a v="${1"/>',
    "! argument": '<a v="$(arg none)"/>',
    "! include": '<x:include filename="none.xacro"/>',
    "! recursion": '<x:macro name="m"><x:m/></x:macro><x:m/>',
}


@pytest.fixture(scope="session")
def ours(tmp_path_factory):
    with NodeServer(bundle("xacro-expand.ts", tmp_path_factory.mktemp("xacro"))) as server:
        yield lambda path, arguments: server.ask([path, arguments])


def plain(node):
    if node.nodeType != node.ELEMENT_NODE:
        return node.data
    content = [plain(child) for child in node.childNodes if child.nodeType != node.COMMENT_NODE]
    return [node.tagName, dict(node.attributes.items()), content]


def events(element):
    name, attributes, content = element
    yield f"<{name}"
    yield from (f"{key}={value}" for key, value in sorted(attributes.items()) if not key.startswith("xmlns:"))
    yield " ".join("".join(node for node in content if isinstance(node, str)).split())
    for node in content:
        if not isinstance(node, str):
            yield from events(node)
    yield f"</{name}"


def is_same(a, b):
    """Floats may differ in their last digits, as two maths libraries do. An int never equals a float."""
    left, right = NUMBER.split(a), NUMBER.split(b)
    numbers = zip(left[1::2], right[1::2], strict=True)
    return left[::2] == right[::2] and all(math.isclose(float(x), float(y), rel_tol=1e-14) for x, y in numbers)


def check(ours, path, arguments, must_fail=False):
    result = ours(path, arguments)
    if must_fail:
        assert result["root"] is None
        with pytest.raises((XacroException, RecursionError)):
            expand(path, arguments)
        return
    assert result["root"], result["diagnostics"]
    for found, wanted in zip(events(result["root"]), events(plain(expand(path, arguments))), strict=True):
        assert is_same(found, wanted), f"\n{found}\n{wanted}"


def write(path, content):
    content = re.sub(r"(</?)x:", r"\1xacro:", content)
    path.write_text(f'<robot xmlns:xacro="http://www.ros.org/wiki/xacro">{content}</robot>', encoding="utf-8")
    return path


@pytest.mark.parametrize("asset", [asset.param() for asset in ROBOTS])
def test_robot(ours, asset):
    check(ours, asset.path, xacro_arguments(asset.path))


@pytest.mark.parametrize("line", EXPRESSIONS)
def test_expression(ours, line, tmp_path):
    # Passed as an argument, since a brace would end the substitution.
    path = write(tmp_path / "main.xacro", '<a v="${$(arg source)}"/>')
    check(ours, path, {"source": line.removeprefix("! ")}, line.startswith("!"))


@pytest.mark.parametrize("name", DOCUMENTS)
def test_document(ours, name, tmp_path):
    for file, content in COMPANIONS.items():
        write(tmp_path / file, content)
    (tmp_path / "data.yaml").write_text(YAML)
    check(ours, write(tmp_path / "main.xacro", DOCUMENTS[name]), {}, name.startswith("!"))
