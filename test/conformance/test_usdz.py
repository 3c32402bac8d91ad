"""A .usdz output is a valid package, and the same stage as the .usdc output."""

import io
import struct
import zipfile

import numpy as np
import pytest
from PIL import Image
from pxr import Ar, Sdf, Usd, UsdValidation

from harness.assets import fixture
from harness.compare import assert_no_faults
from usd_stage.validity import validator_faults

SOURCES = ["arm/urdf/arm.urdf", "urdf/shapes.urdf", "mjcf/meshes.xml", "meshes/hollow_box.obj"]
every_source = pytest.mark.parametrize("asset", [fixture(source).param() for source in SOURCES])


def content_of(value):
    if not isinstance(value, Sdf.AssetPath):
        return value
    asset = Ar.GetResolver().OpenAsset(Ar.ResolvedPath(value.resolvedPath))
    return bytes(asset.Read(asset.GetSize(), 0))


def composed(path):
    stage = Usd.Stage.Open(str(path))
    found = {}
    for prim in stage.Traverse(Usd.TraverseInstanceProxies()):
        found[prim.GetPath()] = (prim.GetTypeName(), prim.GetAppliedSchemas(), prim.GetCustomData(), prim.GetKind())
        for attribute in prim.GetAuthoredAttributes():
            metadata = attribute.GetAllAuthoredMetadata()
            described = [metadata.get(key) for key in ("typeName", "interpolation", "variability")]
            found[attribute.GetPath()] = (content_of(attribute.Get()), attribute.GetConnections(), described)
        for relationship in prim.GetAuthoredRelationships():
            found[relationship.GetPath()] = relationship.GetTargets()
    return found


@every_source
def test_the_package_is_valid(convert, asset):
    path = convert(asset.path, suffix=".usdz").output
    assert [found.name for found in path.parent.iterdir() if found.name != ".simkiln"] == [path.name]
    assert UsdValidation.ValidationRegistry().HasValidator("usdUtilsValidators:UsdzPackageValidator")
    assert_no_faults(validator_faults(Usd.Stage.Open(str(path))))
    content = path.read_bytes()
    with zipfile.ZipFile(path) as package:
        assert package.testzip() is None
        assert package.namelist()[0].endswith(".usdc")
        for entry in package.infolist():
            start = entry.header_offset + 30 + sum(struct.unpack_from("<HH", content, entry.header_offset + 26))
            assert (entry.compress_type, start % 64, entry.date_time[0]) == (zipfile.ZIP_STORED, 0, 1980)


@every_source
def test_it_is_the_stage_that_openusd_composes_from_the_unpacked_output(convert, asset):
    packed, loose = (composed(convert(asset.path, suffix=suffix).output) for suffix in (".usdz", ".usdc"))
    assert list(packed) == list(loose)
    assert any(path.name == "points" for path in loose)
    assert_no_faults(f"{path} differs" for path in loose if packed[path] != loose[path])


def test_other_images_are_converted_or_left_out(convert, tmp_path):
    pixels = np.random.default_rng(3).integers(0, 256, (5, 7, 4), dtype=np.uint8)
    pixels[1:3] = pixels[0, 0]
    image = Image.fromarray(pixels)
    forms = {
        "plain.tga": ("RGB", {}),
        "alpha.tga": ("RGBA", {"orientation": 1}),
        "runs.tga": ("RGB", {"rle": True}),
        "grey.tga": ("L", {"rle": True}),
        "padded.bmp": ("RGB", {}),
        "other.gif": ("P", {}),
    }
    mesh, materials, wanted = ["mtllib tiles.mtl", "vt 0 0", "v 0 0 0", "v 1 0 0"], [], {}
    for index, (name, (mode, options)) in enumerate(forms.items()):
        wanted[name.split(".")[0]] = picture = image.crop((0, 0, 7 - index, 5)).convert(mode)
        picture.save(tmp_path / name, **options)
        materials += [f"newmtl m{index}", f"map_Kd {name}"]
        mesh += [f"v 0 1 {index}", f"usemtl m{index}", "f 1/1 2/1 -1/1"]
    (tmp_path / "tiles.mtl").write_text("\n".join(materials))
    (tmp_path / "tiles.obj").write_text("\n".join(mesh))

    conversion = convert(tmp_path / "tiles.obj", suffix=".usdz")
    assert_no_faults(validator_faults(Usd.Stage.Open(str(conversion.output))))
    assert ['"other" was left out' in found["message"] for found in conversion.warnings("not-representable")] == [True]
    del wanted["other"]
    with zipfile.ZipFile(conversion.output) as package:
        stored = {name.split("/")[1].split("_")[0]: package.read(name) for name in package.namelist()[1:]}
    assert stored.keys() == wanted.keys()
    for name, content in stored.items():
        np.testing.assert_array_equal(Image.open(io.BytesIO(content), formats=["PNG"]), wanted[name], err_msg=name)
