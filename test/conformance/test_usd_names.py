"""Whatever a name holds, OpenUSD finds it as text and finds nothing else."""

from xml.sax.saxutils import quoteattr

import pytest
from pxr import Usd, UsdPhysics

NAMES = [
    'a" { def "injected" {} } "',
    "both \" and ' and \"\"\" and '''",
    'line\n""")\ndef "injected" {}\r\n',
    "ends in a backslash \\",
    "@x.usda@</injected>",
    "@@@",
    "<a>.b:c{d=e}[f]",
    "__proto__",
    "constructor",
    "None",
    "\x1b[31m\x07\x7f\x9b",
    "\\x41\\n`${x}`",
    "../../up",
]


def source(folder):
    (folder / "m.obj").write_text("v 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3\n")
    parts = ['<link name="base"/>']
    for index, name in enumerate(map(quoteattr, NAMES)):
        material = f'<material name={name}><color rgba="{index / 20} 0 0 1"/></material>'
        visual = f'<visual name={name}><geometry><mesh filename="m.obj"/></geometry>{material}</visual>'
        parts += [
            f"<link name={name}>{visual}</link>",
            f'<joint name={name} type="continuous"><parent link="base"/><child link={name}/></joint>',
        ]
    path = folder / "a @'b@@@.urdf"
    path.write_text(f"<robot name={quoteattr(NAMES[0])}>{''.join(parts)}</robot>", encoding="utf-8")
    return path


def name_of(prim):
    return prim.GetMetadata("displayName") or prim.GetName()


@pytest.mark.parametrize("suffix", [".usda", ".usdc", ".usdz"])
def test_names_stay_text(convert, tmp_path, suffix):
    stage = Usd.Stage.Open(str(convert(source(tmp_path), suffix=suffix).output))
    assert not stage.GetCompositionErrors()
    assert [name_of(prim) for prim in stage.GetPseudoRoot().GetChildren()] == NAMES[:1]
    prims = list(stage.Traverse(Usd.TraverseInstanceProxies()))
    assert "injected" not in [prim.GetName() for prim in prims]
    joints = [UsdPhysics.Joint(prim) for prim in prims if prim.IsA(UsdPhysics.RevoluteJoint)]
    assert [name_of(joint.GetPrim()) for joint in joints] == NAMES
    assert [name_of(stage.GetPrimAtPath(joint.GetBody1Rel().GetTargets()[0])) for joint in joints] == NAMES
    assert [name_of(prim) for prim in prims if prim.GetTypeName() == "Material"] == NAMES
    meshes = [prim for prim in prims if prim.GetTypeName() == "Mesh"]
    assert [len(mesh.GetAttribute("points").Get()) for mesh in meshes] == [3] * len(NAMES)
