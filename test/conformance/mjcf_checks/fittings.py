"""Sites, cameras, lights, sensors and the scene."""

import math

import mujoco
import numpy as np
from pxr import UsdGeom, UsdLux

from mjcf_checks.geoms import GEOM_KINDS, primitive_faults
from mjcf_checks.match import attribute_faults, placement_faults, value_faults
from reference.mjcf import poses_from
from usd_stage.physics import source_name, world_transform


def site_faults(match):
    model, data = match.model, match.reference.data
    frames = poses_from(data.site_xpos, data.site_xmat)
    for site, prim in match.sites.items():
        faults = primitive_faults(prim, GEOM_KINDS[model.site_type[site]], model.site_size[site], frames[site])
        yield from (f"{prim.GetPath()}: {fault}" for fault in faults)


def camera_faults(match):
    """Both look down -Z, with Y up."""
    model, data = match.model, match.reference.data
    frames = poses_from(data.cam_xpos, data.cam_xmat)
    for index, prim in match.in_order("cam", match.of_type("Camera"), range(model.ncam)).items():
        yield from placement_faults(prim.GetPath(), world_transform(prim), frames[index])
        camera = UsdGeom.Camera(prim)
        if camera.GetProjectionAttr().Get() == "perspective":
            slope = camera.GetVerticalApertureAttr().Get() / camera.GetFocalLengthAttr().Get() / 2
            yield from value_faults(
                f"the fovy of {prim.GetPath()}", 2 * math.degrees(math.atan(slope)), model.cam_fovy[index]
            )


def light_faults(match):
    model, data = match.model, match.reference.data
    prims = [prim for prim in match.prims if prim.HasAPI(UsdLux.LightAPI)]
    for index, prim in match.in_order("light", prims, range(model.nlight)).items():
        frame, wanted = world_transform(prim), [data.light_xpos[index], data.light_xdir[index]]
        yield from placement_faults(prim.GetPath(), np.array([frame[:3, 3], -frame[:3, 2]]), wanted)
        is_directional = model.light_type[index] == mujoco.mjtLightType.mjLIGHT_DIRECTIONAL
        yield from value_faults(f"whether {prim.GetPath()} is distant", prim.IsA(UsdLux.DistantLight), is_directional)


def sensor_faults(match):
    model = match.model
    scopes = [prim for prim in match.of_type("Scope") if prim.GetName().lower() == "sensors"]
    prims = [prim for scope in scopes for prim in scope.GetChildren() if prim.GetCustomDataByKey("mjc:type")]
    if len(prims) != model.nsensor:
        yield f"there are {len(prims)} sensors, not {model.nsensor}"
        return
    for index, prim in enumerate(prims):
        if name := model.sensor(index).name:
            yield from value_faults(f"sensor {index}", source_name(prim), name)


def scene_faults(match):
    option, scenes = match.model.opt, match.of_type("PhysicsScene")
    if len(scenes) != ("--import-physics-scene" in match.flags):
        yield f"there are {len(scenes)} physics scenes"
    for scene in scenes:
        direction, magnitude = (
            scene.GetAttribute(f"physics:gravity{name}").Get() for name in ("Direction", "Magnitude")
        )
        yield from value_faults("gravity", np.array(direction) * magnitude, option.gravity)
        wanted = {
            "newton:timeStepsPerSecond": round(1 / option.timestep),
            "mjc:option:integrator": mujoco.mjtIntegrator(option.integrator).name.removeprefix("mjINT_").lower(),
            "mjc:option:cone": mujoco.mjtCone(option.cone).name.removeprefix("mjCONE_").lower(),
        }
        # mjcPhysics leaves these to Newton's attributes, which hold only whole rates and have -1 for the default.
        if not math.isclose(wanted["newton:timeStepsPerSecond"] * option.timestep, 1, rel_tol=1e-6):
            wanted["mjc:option:timestep"] = option.timestep
        iterations = scene.GetAttribute("newton:maxSolverIterations").Get()
        yield from value_faults("the solver's iterations", 100 if iterations == -1 else iterations, option.iterations)
        names = ("impratio", "density", "viscosity", "wind")
        yield from attribute_faults(scene, wanted | {f"mjc:option:{name}": getattr(option, name) for name in names})
