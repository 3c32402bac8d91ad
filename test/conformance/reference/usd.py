"""What OpenUSD says of a stage, in metres and kilograms with Z up."""

import itertools
import math
from dataclasses import dataclass

import numpy as np
import trimesh
from pxr import Gf, Usd, UsdGeom, UsdPhysics
from scipy.spatial.transform import Rotation

from harness.spatial import Inertia, pose, pose_from_xyzw
from usd_stage.geometry import Z_TO_AXIS
from usd_stage.physics import all_prims, owning_body, xyzw

DIRECTIONS = np.array([d / np.linalg.norm(d) for d in itertools.product((-1, 0, 1), repeat=3) if any(d)])
Type = UsdPhysics.ObjectType
SHAPES = {
    Type.SphereShape: "sphere",
    Type.CubeShape: "box",
    Type.CapsuleShape: "capsule",
    Type.CylinderShape: "cylinder",
    Type.ConeShape: "cone",
    Type.MeshShape: "mesh",
    Type.PlaneShape: "plane",
}
JOINTS = {
    Type.FixedJoint: "fixed",
    Type.RevoluteJoint: "revolute",
    Type.PrismaticJoint: "prismatic",
    Type.SphericalJoint: "ball",
    Type.DistanceJoint: "distance",
    Type.D6Joint: "d6",
}


@dataclass(frozen=True)
class Solid:
    """A shape along Z, and the matrix that places it. `size` is half sizes, or for a mesh its points."""

    kind: str
    size: np.ndarray
    matrix: np.ndarray

    def moved(self, matrix):
        return Solid(self.kind, self.size, matrix @ self.matrix)

    def reach(self):
        """How far it extends along each of DIRECTIONS."""
        local = DIRECTIONS @ self.matrix[:3, :3]
        return DIRECTIONS @ self.matrix[:3, 3] + self._support(local)

    def _support(self, d):
        across = np.hypot(d[:, 0], d[:, 1])
        match self.kind:
            case "mesh":
                return (self.size @ d.T).max(axis=0)
            case "box" | "plane":
                return np.abs(d) @ self.size
            case "sphere":
                return np.linalg.norm(d * self.size, axis=1)
            case "capsule":
                return self.size[0] * np.linalg.norm(d, axis=1) + self.size[2] * np.abs(d[:, 2])
        bottom, top, half = self.size
        return np.maximum(bottom * across - half * d[:, 2], top * across + half * d[:, 2])


def _mesh(prim):
    mesh = UsdGeom.Mesh(prim)
    first = Usd.TimeCode.EarliestTime()
    points, counts, indices = (
        np.array(attribute.Get(first))
        for attribute in (mesh.GetPointsAttr(), mesh.GetFaceVertexCountsAttr(), mesh.GetFaceVertexIndicesAttr())
    )
    return points.astype(float), counts, indices


def _solid(prim):
    kind = prim.GetTypeName().lower().removesuffix("_1")
    if kind == "mesh":
        points, _, indices = _mesh(prim)
        return Solid(kind, points[np.unique(indices)], np.eye(4))
    value = {attribute.GetName(): attribute.Get() for attribute in prim.GetAttributes()}
    if kind in ("cube", "sphere"):
        return Solid(kind.replace("cube", "box"), np.full(3, value.get("radius") or value["size"] / 2), np.eye(4))
    if kind == "plane":
        sides = {"X": (2, 1), "Y": (0, 2), "Z": (0, 1)}[value["axis"]]
        half = np.zeros(3)
        half[list(sides)] = value["width"] / 2, value["length"] / 2
        return Solid(kind, half, np.eye(4))
    bottom, top = (value.get(name, value.get("radius")) for name in ("radiusBottom", "radiusTop"))
    return Solid(kind, np.array([bottom, 0 if kind == "cone" else top, value["height"] / 2]), Z_TO_AXIS[value["axis"]])


def _parsed_solid(kind, desc, prim):
    """In the frame of its body, in the stage's unit."""
    seat = pose_from_xyzw(desc.localPos, xyzw(desc.localRot))
    if kind == "mesh":
        return _solid(prim).moved(seat @ np.diag([*desc.meshScale, 1]))
    if kind in ("box", "sphere"):
        return Solid(kind, np.abs(desc.halfExtents) if kind == "box" else np.full(3, desc.radius), seat)
    size = np.array([desc.radius, 0 if kind == "cone" else desc.radius, desc.halfHeight])
    return Solid(kind, size, seat @ Z_TO_AXIS[desc.axis.name])


def _unit_mass(solid, desc, prim):
    """At unit density, in the frame of its body. OpenUSD leaves this to the engine."""
    a, b, c = solid.size[:3] if solid.kind != "mesh" else (0, 0, 0)
    centre = np.zeros(3)
    match solid.kind:
        case "mesh":
            points, counts, indices = _mesh(prim)
            faces = trimesh.geometry.triangulate_quads(np.split(indices, np.cumsum(counts)[:-1]))
            mesh = trimesh.Trimesh(points @ solid.matrix[:3, :3].T + solid.matrix[:3, 3], faces, process=False)
            if desc.approximation == "convexHull":
                mesh = mesh.convex_hull
            return Inertia(abs(mesh.volume), mesh.center_mass, mesh.moment_inertia * np.sign(mesh.volume))
        case "box":
            volume, gyration = 8 * a * b * c, np.array([b * b + c * c, a * a + c * c, a * a + b * b]) / 3
        case "sphere":
            volume, gyration = 4 / 3 * math.pi * a**3, np.full(3, 0.4 * a * a)
        case "cylinder":
            volume, gyration = 2 * math.pi * a * a * c, np.array([a * a / 4 + c * c / 3] * 2 + [a * a / 2])
        case "cone":
            volume, gyration = 2 / 3 * math.pi * a * a * c, np.array([0.15 * (a * a + c * c)] * 2 + [0.3 * a * a])
            centre[2] = -c / 2
        case "capsule":
            tube, ball = 2 * math.pi * a * a * c, 4 / 3 * math.pi * a**3
            across = tube * (a * a / 4 + c * c / 3) + ball * (0.4 * a * a + c * c + 0.75 * a * c)
            volume = tube + ball
            gyration = np.array([across, across, (tube / 2 + 0.4 * ball) * a * a]) / volume
    return Inertia(volume, centre, np.diag(gyration) * volume).moved(solid.matrix)


class StageReference:
    def __init__(self, path):
        self.stage = Usd.Stage.Open(str(path))
        self.length = UsdGeom.GetStageMetersPerUnit(self.stage)
        self.mass = UsdPhysics.GetStageKilogramsPerUnit(self.stage)
        is_y_up = UsdGeom.GetStageUpAxis(self.stage) == "Y"
        self.upright = pose(rotation=Rotation.from_euler("x", 90 if is_y_up else 0, degrees=True))
        self.cache = UsdGeom.XformCache()
        self.prims = list(all_prims(self.stage.GetPseudoRoot()))
        parsed = UsdPhysics.UsdPhysicsLoadStageFromPrimRange(self.stage, ["/"])
        found = [(str(at), kind, desc) for kind, pair in parsed.items() for at, desc in zip(*pair, strict=True)]
        order = {str(prim.GetPath()): index for index, prim in enumerate(self.prims)}
        found.sort(key=lambda entry: order[entry[0]])
        self.bodies = {at: desc for at, kind, desc in found if kind == Type.RigidBody}
        self.joints = [(JOINTS[kind], desc) for _, kind, desc in found if kind in JOINTS]
        self.colliders = {at: (SHAPES[kind], desc) for at, kind, desc in found if kind in SHAPES}
        self.scenes = [desc for _, kind, desc in found if kind == Type.Scene]

    def rigid(self, position, rotation):
        return pose_from_xyzw(np.array(position) * self.length, xyzw(rotation))

    def body_pose(self, path):
        """Of a body as the stage shows it, or for any other path of the world."""
        if path not in self.bodies:
            return np.eye(4)
        return self.upright @ self.rigid(self.bodies[path].position, self.bodies[path].rotation)

    def world(self, prim):
        return self.upright @ np.diag([self.length] * 3 + [1]) @ self._matrix(prim)

    def _matrix(self, prim):
        """An op that has only time samples takes the first."""
        lineage = [self.stage.GetPrimAtPath(path) for path in prim.GetPath().GetAncestorsRange()]
        ops = [
            op for each in lineage if each.IsA(UsdGeom.Xformable) for op in UsdGeom.Xformable(each).GetOrderedXformOps()
        ]
        self.cache.SetTime(
            Usd.TimeCode.EarliestTime() if any(op.Get() is None for op in ops) else Usd.TimeCode.Default()
        )
        return np.array(self.cache.GetLocalToWorldTransform(prim)).T

    def joint_side(self, desc, side):
        """The body, or None for the world, and the joint's frame on it."""
        path = str(getattr(desc, f"body{side}"))
        frame = self.rigid(getattr(desc, f"localPose{side}Position"), getattr(desc, f"localPose{side}Orientation"))
        if path in self.bodies:
            return path, frame
        if not path:
            return None, self.upright @ frame
        static = Gf.Transform(Gf.Matrix4d(self._matrix(self.stage.GetPrimAtPath(path)).T))
        return None, self.upright @ self.rigid(static.GetTranslation(), static.GetRotation().GetQuat()) @ frame

    def inertia(self, path):
        """None for a body that nothing gives a mass."""

        def weigh(prim):
            kind, desc = self.colliders[str(prim.GetPath())]
            seat = pose_from_xyzw(desc.localPos, xyzw(desc.localRot))
            unit = _unit_mass(_parsed_solid(kind, desc, prim), desc, prim).moved(np.linalg.inv(seat))
            information = UsdPhysics.RigidBodyAPI.MassInformation()
            information.volume, information.inertia = float(unit.mass), Gf.Matrix3f(*unit.tensor.ravel().tolist())
            information.centerOfMass = Gf.Vec3f(*unit.centre.tolist())
            information.localPos, information.localRot = desc.localPos, desc.localRot
            return information

        prim = self.stage.GetPrimAtPath(path)
        mass, moments, centre, axes = UsdPhysics.RigidBodyAPI(prim).ComputeMassProperties(weigh)
        if mass <= 0:
            return None
        # OpenUSD takes moments under 1e-5 for none. With their axes they are a converter's, and stand as they are.
        declared = UsdPhysics.MassAPI(prim)
        if (
            declared
            and any(xyzw(declared.GetPrincipalAxesAttr().Get()))
            and any(given := declared.GetDiagonalInertiaAttr().Get())
        ):
            moments = given if given.GetLength() <= 1e-5 else moments
        # OpenUSD leaves axes that it neither reads nor computes uninitialised.
        is_set = abs(np.linalg.norm(xyzw(axes)) - 1) < 1e-3
        rotation = Rotation.from_quat(xyzw(axes)).as_matrix() if is_set else np.eye(3)
        tensor = rotation @ np.diag(moments) @ rotation.T * self.mass * self.length**2
        return Inertia(mass * self.mass, np.array(centre) * self.length, tensor)

    def solids(self):
        """Triples of a body's path or None, a role, and a solid in that body's frame."""
        instancers = [prim.GetPath() for prim in self.prims if prim.IsA(UsdGeom.PointInstancer)]
        for prim in self.prims:
            if prim.IsA(UsdGeom.PointInstancer):
                yield from self._copies(UsdGeom.PointInstancer(prim))
            elif _is_surface(prim) and not any(prim.GetPath().HasPrefix(path) for path in instancers):
                yield from self._roles(prim)

    def _roles(self, prim):
        body = owning_body(prim)
        shown = _solid(prim).moved(np.linalg.inv(self.body_pose(body)) @ self.world(prim))
        imageable = UsdGeom.Imageable(prim)
        if imageable.ComputePurpose() in ("default", "render") and imageable.ComputeVisibility() != "invisible":
            yield body, "visual", shown
        kind, desc = self.colliders.get(str(prim.GetPath()), (None, None))
        if body and kind and kind != "plane":
            yield body, "collision", _parsed_solid(kind, desc, prim).moved(np.diag([self.length] * 3 + [1]))
        elif any(self.stage.GetPrimAtPath(at).HasAPI(UsdPhysics.CollisionAPI) for at in _up_to_body(prim, body)):
            yield body, "collision", shown

    def _copies(self, instancer):
        body, time = owning_body(instancer.GetPrim()), Usd.TimeCode.Default()
        seat = np.linalg.inv(self.body_pose(body)) @ self.world(instancer.GetPrim())
        prototypes = [self.stage.GetPrimAtPath(path) for path in instancer.GetPrototypesRel().GetTargets()]
        choices = itertools.compress(instancer.GetProtoIndicesAttr().Get(), instancer.ComputeMaskAtTime(time))
        for choice, matrix in zip(choices, instancer.ComputeInstanceTransformsAtTime(time, time), strict=True):
            yield body, "visual", _solid(prototypes[choice]).moved(seat @ np.array(matrix).T)


def _up_to_body(prim, body):
    """PhysX lets a collider that is no gprim stand for those below it."""
    return [at for at in prim.GetPath().GetAncestorsRange() if body is None or at.HasPrefix(body)]


def _is_surface(prim):
    is_site = {"MjcSiteAPI", "NewtonSiteAPI"} & set(prim.GetPrimTypeInfo().GetAppliedAPISchemas())
    return prim.IsA(UsdGeom.Gprim) and not is_site and not prim.IsA(UsdGeom.TetMesh)
