"""The XML parser against expat: names, lines, attributes and text. `!` marks what both must refuse."""

import os
from pathlib import Path
from xml.parsers import expat

import pytest

from harness.node import NodeServer
from harness.product import bundle

FOLDERS = [Path(__file__).resolve().parents[2] / "fixtures", *filter(None, [os.environ.get("SIMKILN_CORPUS")])]
SUFFIXES = {".urdf", ".xacro", ".xml", ".dae"}
DOCUMENTS = [
    '<a\n b = \'"1>\'\r\n c="\t2\r\n&#10;&lt;" ></a\n>',
    "<a>x<!-- <b> -->y<?p <c> ?>z<![CDATA[<d>&amp;]]]]><![CDATA[>]]>&#x1F600;</a>",
    '<!DOCTYPE a SYSTEM "[>" [<!-- \' ] > --><!ENTITY b "1>"><!ENTITY c \'&b;"\'><!ENTITY b "2">]><a v="&c;">&c;</a>',
    '<é:腕 a.b-c="1" __proto__="2"><constructor/></é:腕>',
    *["!" + text for text in ["", "<a>", "<a></b>", "<a/><b/>", "<a/>x", "x<a/>", "</a>", "<1/>", "< a/>", "<a/ >"]],
    *["!" + text for text in ["<a b/>", "<a b=1/>", '<a b="1" b="2"/>', '<a b="1/>', "<a><!-- </a>", "<a><!b></a>"]],
]


@pytest.fixture(scope="session")
def parse(tmp_path_factory):
    with NodeServer(bundle("xml-parse.ts", tmp_path_factory.mktemp("xml"))) as server:
        yield lambda path: server.ask(str(path))


def by_expat(path):
    parser = expat.ParserCreate()
    parser.ordered_attributes = True
    stack = [[None, 0, [], [], []]]

    def start(name, attributes):
        stack.append([name, parser.CurrentLineNumber, attributes, [], []])

    def end(_):
        element = stack.pop()
        element[3] = "".join(element[3])
        stack[-1][4].append(element)

    parser.StartElementHandler = start
    parser.EndElementHandler = end
    parser.CharacterDataHandler = lambda text: stack[-1][3].append(text)
    try:
        parser.Parse(path.read_bytes(), True)
    except expat.ExpatError:
        return None
    return stack[0][4][0]


@pytest.mark.parametrize("text", DOCUMENTS)
def test_document(parse, tmp_path, text):
    path = tmp_path / "a.xml"
    path.write_bytes(text.removeprefix("!").encode())
    expected = by_expat(path)
    assert (expected is None) == text.startswith("!")
    assert parse(path) == expected


def test_every_file_that_expat_reads(parse):
    paths = [path for folder in FOLDERS for path in sorted(Path(folder).rglob("*")) if path.suffix.lower() in SUFFIXES]
    compared = 0
    for path in paths:
        if expected := by_expat(path):
            is_same = parse(path) == expected
            assert is_same, path
            compared += 1
    assert compared > 0.9 * len(paths)
