"""Every cfg field, a value for it, and what OpenUSD must then read from fixtures/cfgs/crane.xml.

It follows Isaac Lab's reference and the vendors' schemas, and takes nothing from src/schemas.
"""

import math
from dataclasses import dataclass, field

DEGREES = 180 / math.pi
ROOT, BODIES = ["base"], ["base", "boom", "hook"]
MESH = ["hook/collisions/claw"]
COLLIDERS = ["base/collisions/plinth", "boom/collisions/beam", *MESH]
# Stands for whichever material the colliders are bound to.
MATERIALS = [f"{collider}/material" for collider in COLLIDERS]
HINGE, SLIDER = ["joints/luff"], ["joints/reach"]
# The field's own value; and one that only a simulation can vouch for.
SAME, ANY = object(), object()


@dataclass(frozen=True)
class Write:
    prims: list[str]
    api: str | None
    attribute: str
    type: str
    value: object = SAME


@dataclass(frozen=True)
class Row:
    group: str
    key: str
    value: object
    writes: list[Write]
    # What else the field needs in its group.
    given: dict = field(default_factory=dict)

    @property
    def id(self):
        return "-".join([f"{self.group}.{self.key}", *map(str, self.given.values())])


def camel(name):
    first, *others = name.split("_")
    return first + "".join(word.capitalize() for word in others)


def rows(group, prims, api, namespace, *, given=None, **values):
    """Fields under Isaac Lab's rule: the attribute is the field in camelCase, and the value is not converted."""
    types = {bool: "bool", int: "int", float: "float", str: "token", list: "double[]"}
    return [
        Row(group, key, value, [Write(prims, api, f"{namespace}:{camel(key)}", types[type(value)])], given or {})
        for key, value in values.items()
    ]


def also(found, *companions):
    return [Row(row.group, row.key, row.value, [*row.writes, *companions], row.given) for row in found]


SOLVER = {
    "solver_position_iteration_count": 7,
    "solver_velocity_iteration_count": 3,
    "sleep_threshold": 0.02,
    "stabilization_threshold": 0.03,
}
SELF_COLLISION = [
    Write(ROOT, "PhysxArticulationAPI", "physxArticulation:enabledSelfCollisions", "bool"),
    Write(ROOT, "NewtonArticulationRootAPI", "newton:selfCollisionEnabled", "bool"),
]
ARTICULATION = [
    *rows(
        "articulation_props", ROOT, "PhysxArticulationAPI", "physxArticulation", articulation_enabled=False, **SOLVER
    ),
    Row("articulation_props", "enabled_self_collisions", False, SELF_COLLISION),
    Row("articulation_props", "self_collision_enabled", False, SELF_COLLISION),
]

RIGID = [
    *rows("rigid_props", BODIES, "PhysicsRigidBodyAPI", "physics", rigid_body_enabled=False, kinematic_enabled=True),
    *rows(
        "rigid_props",
        BODIES,
        "PhysxRigidBodyAPI",
        "physxRigidBody",
        disable_gravity=True,
        linear_damping=0.3,
        angular_damping=0.4,
        max_linear_velocity=12.0,
        max_angular_velocity=720.0,  # Isaac Lab has this one in degrees per second already.
        max_depenetration_velocity=5.0,
        max_contact_impulse=1e4,
        enable_gyroscopic_forces=False,
        retain_accelerations=True,
        **SOLVER,
    ),
    *rows("rigid_props", BODIES, None, "mjc", gravcomp=0.5),
]

AWAKE = Write(BODIES, "PhysxRigidBodyAPI", "physxRigidBody:sleepThreshold", "float", 0)
CONTACT_SENSOR = also(
    rows("contact_sensor_props", BODIES, "PhysxContactReportAPI", "physxContactReport", threshold=2.5), AWAKE
)


def newton_collision(group, prims):
    """Isaac Lab's Newton classes serve as collision cfgs and as mesh collision cfgs."""
    hull = Write(MESH, "PhysxConvexHullCollisionAPI", "physxConvexHullCollision:hullVertexLimit", "int")
    return [
        *rows(group, prims, "NewtonCollisionAPI", "newton", contact_margin=0.002, contact_gap=0.007),
        *also(rows(group, MESH, "NewtonMeshCollisionAPI", "newton", max_hull_vertices=24), hull),
        *rows(
            group,
            prims,
            "NewtonSDFCollisionAPI",
            "newton",
            sdf_max_resolution=128,
            sdf_narrow_band_inner=-0.02,
            sdf_narrow_band_outer=0.03,
            sdf_target_voxel_size=0.004,
            sdf_texture_format="float32",
            sdf_padding=0.05,
            hydroelastic_enabled=True,
            hydroelastic_stiffness=1e8,
        ),
    ]


PHYSX_COLLIDER = "collision_props", COLLIDERS, "PhysxCollisionAPI", "physxCollision"
NEWTON_COLLIDER = COLLIDERS, "NewtonCollisionAPI"
COLLISION = [
    *rows("collision_props", COLLIDERS, "PhysicsCollisionAPI", "physics", collision_enabled=False),
    *also(rows(*PHYSX_COLLIDER, contact_offset=0.03), Write(*NEWTON_COLLIDER, "newton:contactGap", "float")),
    *also(rows(*PHYSX_COLLIDER, rest_offset=0.004), Write(*NEWTON_COLLIDER, "newton:contactMargin", "float")),
    *rows(*PHYSX_COLLIDER, torsional_patch_radius=0.05, min_torsional_patch_radius=0.006),
    *rows("collision_props", COLLIDERS, "MjcCollisionAPI", "mjc", solimp=[0.8, 0.9, 0.002, 0.4, 3], solref=[0.01, 0.7]),
    Row("collision_props", "margin", 0.008, [Write(COLLIDERS, "MjcCollisionAPI", "mjc:margin", "double")]),
    *newton_collision("collision_props", COLLIDERS),
    *newton_collision("mesh_collision_props", MESH),
]


def approximation(value=SAME):
    return Write(MESH, "PhysicsMeshCollisionAPI", "physics:approximation", "token", value)


def cooking(token, stem, **values):
    given = {"mesh_approximation_name": token}
    api, namespace = f"Physx{stem}CollisionAPI", f"physx{stem}Collision"
    return also(rows("mesh_collision_props", MESH, api, namespace, given=given, **values), approximation(token))


HULL = {"hull_vertex_limit": 20, "min_thickness": 0.004}
TOKENS = ("boundingCube", "boundingSphere", "convexDecomposition", "convexHull", "none", "meshSimplification", "sdf")
METRIC = "PhysxTriangleMeshSimplificationCollisionAPI", "physxTriangleMeshSimplificationCollision:metric"
MESH_COLLISION = [
    *(
        Row(
            "mesh_collision_props",
            "mesh_approximation_name",
            token,
            [approximation()],
            {"mesh_approximation_name": token},
        )
        for token in TOKENS
    ),
    *cooking("convexHull", "ConvexHull", **HULL),
    *cooking(
        "convexDecomposition",
        "ConvexDecomposition",
        max_convex_hulls=9,
        voxel_resolution=100_000,
        error_percentage=2.5,
        shrink_wrap=True,
        **HULL,
    ),
    *cooking("none", "TriangleMesh", weld_tolerance=0.002),
    *cooking("meshSimplification", "TriangleMeshSimplification", weld_tolerance=0.002),
    Row(
        "mesh_collision_props",
        "simplification_metric",
        0.3,
        [Write(MESH, *METRIC, "float"), approximation("meshSimplification")],
        {"mesh_approximation_name": "meshSimplification"},
    ),
    *cooking(
        "sdf", "SDFMesh", sdf_margin=0.02, sdf_narrow_band_thickness=0.03, sdf_resolution=64, sdf_subgrid_resolution=4
    ),
]


def compliance(term, value):
    writes = [
        Write(MATERIALS, "PhysxMaterialAPI", f"physxMaterial:compliantContact{term.title()}", "float"),
        Write(MATERIALS, "NewtonMaterialAPI", f"newton:contact{term.title()}", "float"),
    ]
    return [Row("physics_material", key, value, writes) for key in (f"compliant_contact_{term}", f"contact_{term}")]


MATERIAL = [
    *rows(
        "physics_material",
        MATERIALS,
        "PhysicsMaterialAPI",
        "physics",
        static_friction=1.3,
        dynamic_friction=0.7,
        restitution=0.2,
    ),
    *rows(
        "physics_material",
        MATERIALS,
        "PhysxMaterialAPI",
        "physxMaterial",
        friction_combine_mode="multiply",
        restitution_combine_mode="max",
    ),
    *compliance("stiffness", 5e4),
    *compliance("damping", 60.0),
    *rows(
        "physics_material", MATERIALS, "NewtonMaterialAPI", "newton", torsional_friction=0.02, rolling_friction=0.003
    ),
]


def drive(name, kind, on_hinge=SAME, on_slider=SAME):
    return [
        Write(HINGE, "PhysicsDriveAPI:angular", f"drive:angular:physics:{name}", kind, on_hinge),
        Write(SLIDER, "PhysicsDriveAPI:linear", f"drive:linear:physics:{name}", kind, on_slider),
    ]


VELOCITY = [
    Write(HINGE, "PhysxJointAxisAPI:angular", "physxJointAxis:angular:maxJointVelocity", "float", 2.5 * DEGREES),
    Write(SLIDER, "PhysxJointAxisAPI:linear", "physxJointAxis:linear:maxJointVelocity", "float"),
    Write(HINGE, "NewtonJointAPI", "newton:velocityLimit", "float", 2.5 * DEGREES),
    Write(SLIDER, "NewtonJointAPI", "newton:velocityLimit", "float"),
]
JOINT_DRIVE = [
    Row("joint_drive_props", "drive_type", "acceleration", drive("type", "token")),
    Row("joint_drive_props", "max_force", 35.0, drive("maxForce", "float")),
    Row("joint_drive_props", "max_effort", 35.0, drive("maxForce", "float")),
    Row("joint_drive_props", "stiffness", 400.0, drive("stiffness", "float", 400 / DEGREES)),
    Row("joint_drive_props", "damping", 40.0, drive("damping", "float", 40 / DEGREES)),
    Row("joint_drive_props", "max_joint_velocity", 2.5, VELOCITY),
    Row("joint_drive_props", "max_velocity", 2.5, VELOCITY),
    Row("joint_drive_props", "ensure_drives_exist", True, drive("stiffness", "float", 1e-3 / DEGREES, 1e-3)),
    *rows("joint_drive_props", HINGE + SLIDER, "MjcJointAPI", "mjc", actuatorgravcomp=True),
]

TENDON = {"tendon_enabled": False, "stiffness": 30.0, "damping": 2.0, "limit_stiffness": 900.0, "offset": 0.01}


def tendon(group, name, root, api, layout, **values):
    """Any field makes it a PhysX tendon, laid out as `layout` says. MuJoCo's shares the stiffness and damping."""
    for row in also(rows(group, root, f"{api}:{name}", f"physxTendon:{name}", **values), *layout):
        shared = [Write([f"tendons/{name}"], None, f"mjc:{row.key}", "double")]
        yield from also([row], *(shared if row.key in ("stiffness", "damping") else []))


# Gearing is per degree. A force coefficient has no angle in it, and PhysX divides it by the number of joints.
BELT = [
    Write(HINGE, "PhysxTendonAxisRootAPI:belt", "physxTendon:belt:gearing", "float[]", [0.05 / DEGREES]),
    Write(HINGE, "PhysxTendonAxisRootAPI:belt", "physxTendon:belt:forceCoefficient", "float[]", [0.1]),
    Write(HINGE, "PhysxTendonAxisRootAPI:belt", "physxTendon:belt:lowerLimit", "float", -0.1),
    Write(HINGE, "PhysxTendonAxisRootAPI:belt", "physxTendon:belt:upperLimit", "float", 0.1),
    Write(SLIDER, "PhysxTendonAxisAPI:belt", "physxTendon:belt:gearing", "float[]", [-1]),
    Write(SLIDER, "PhysxTendonAxisAPI:belt", "physxTendon:belt:forceCoefficient", "float[]", [-2]),
]
LEAF = ["hook"], "PhysxTendonAttachmentLeafAPI:stay_1"
STAY = [
    Write(ROOT, "PhysxTendonAttachmentRootAPI:stay", "physxTendon:stay:localPos", "point3f", [0, 0, 0.5]),
    Write(*LEAF, "physxTendon:stay_1:localPos", "point3f", ANY),
    Write(*LEAF, "physxTendon:stay_1:parentAttachment", "token", "stay"),
    Write(*LEAF, "physxTendon:stay_1:parentLink", "rel", ["/crane/base"]),
    Write(*LEAF, "physxTendon:stay_1:restLength", "float", math.hypot(0.6, 0.4)),
    Write(*LEAF, "physxTendon:stay_1:lowerLimit", "float", 0),
    Write(*LEAF, "physxTendon:stay_1:upperLimit", "float", 0.9),
]
TENDONS = [
    *tendon("fixed_tendons_props", "belt", HINGE, "PhysxTendonAxisRootAPI", BELT, **TENDON, rest_length=0.02),
    *tendon("spatial_tendons_props", "stay", ROOT, "PhysxTendonAttachmentRootAPI", STAY, **TENDON),
]

TABLE = ARTICULATION + RIGID + CONTACT_SENSOR + COLLISION + MESH_COLLISION + MATERIAL + JOINT_DRIVE + TENDONS
