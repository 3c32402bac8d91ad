"""python fit.py MESH STAGE HULLS.json: prints how well simkiln's stage and the peer's hulls fit the mesh."""

import json
import sys
from pathlib import Path

import numpy as np
from meshes import read_mesh
from pxr import Usd, UsdGeom, UsdPhysics
from volumes import Solid


def baked_hulls(path):
    stage = Usd.Stage.Open(path)
    for prim in stage.Traverse(Usd.TraverseInstanceProxies()):
        if prim.HasAPI(UsdPhysics.CollisionAPI):
            assert prim.GetAttribute("physics:approximation").Get() == "convexHull", f"{prim} was not baked"
            matrix = np.array(UsdGeom.XformCache().GetLocalToWorldTransform(prim))
            yield np.array(UsdGeom.Mesh(prim).GetPointsAttr().Get()) @ matrix[:3, :3] + matrix[3, :3]


mesh, stage, peer = sys.argv[1:]
solid = Solid(*read_mesh(mesh))
hulls = {"ours": list(baked_hulls(stage)), "peer": [np.array(hull) for hull in json.loads(Path(peer).read_text())]}
print(json.dumps({name: solid.fit(own) for name, own in hulls.items()}))
