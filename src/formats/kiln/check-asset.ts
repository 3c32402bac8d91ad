// Anyone can give a file a checksum, so what it holds is checked as any other input is.
import type { MassProperties } from '../../geometry/inertia.js';
import type { Asset, Body, Scene, Site } from '../../model/asset.js';
import type { Muscles, SoftBody, SoftMaterial } from '../../model/deformable.js';
import type { Dof, Drive, Joint, Mimic } from '../../model/joint.js';
import type { Actuator, Equality, Keyframe, Sensor, Target, Tendon, TendonStep } from '../../model/mechanism.js';
import type { Camera, Light } from '../../model/optics.js';
import type { ContactPair } from '../../model/shape.js';
import { particleSet } from './check-particles.js';
import { geometry, material, mesh, shape } from './check-shapes.js';
import {
  allBelow,
  amount,
  ATTACHED,
  count,
  ELEMENT,
  floats,
  integers,
  limit,
  nameOrWorld,
  number,
  pose,
  settings,
  unit,
  vector,
} from './check-values.js';
import {
  demand,
  dictionary,
  flag,
  list,
  map,
  object,
  oneOf,
  optional,
  text,
  union,
  type Check,
  type Fields,
} from './expect.js';

const [maybeFlag, maybeNumber, maybeLimit, maybeText, maybeSettings] = [flag, number, limit, text, settings].map(
  optional,
);

const body = object<Body>({
  ...ELEMENT,
  pose,
  inertial: optional(object<MassProperties>({ mass: amount, centerOfMass: vector, inertia: list(number, 6) })),
  keep: maybeFlag,
  kinematic: maybeFlag,
  intermediate: maybeFlag,
  contactThreshold: maybeNumber,
  props: maybeSettings,
  articulationProps: maybeSettings,
});

const DOF: Fields<Dof> = {
  lower: maybeLimit,
  upper: maybeLimit,
  effortLimit: maybeLimit,
  velocityLimit: maybeLimit,
  armature: maybeNumber,
  damping: maybeNumber,
  friction: maybeNumber,
  spring: optional(object<NonNullable<Dof['spring']>>({ stiffness: number, restPosition: number })),
  drive: optional(
    object<Drive>({
      type: oneOf('force', 'acceleration'),
      stiffness: number,
      damping: number,
      targetPosition: maybeNumber,
      targetVelocity: maybeNumber,
    }),
  ),
};
const JOINT = {
  ...ELEMENT,
  parent: nameOrWorld,
  child: text,
  parentFrame: pose,
  childFrame: pose,
  closesLoop: maybeFlag,
  disabled: maybeFlag,
  collide: maybeFlag,
};
const mimic = object<Mimic>({
  leader: text,
  multiplier: number,
  offset: number,
  name: maybeText,
  mujoco: maybeSettings,
});
const AXIS_JOINT = { ...JOINT, ...DOF, axis: unit(3), mimic: optional(mimic), reference: maybeNumber };

const joint = union<Joint>({
  revolute: AXIS_JOINT,
  prismatic: AXIS_JOINT,
  fixed: JOINT,
  free: JOINT,
  ball: { ...JOINT, ...DOF },
  planar: { ...JOINT, axis: unit(3) },
  distance: { ...JOINT, lower: maybeLimit, upper: maybeLimit },
  d6: { ...JOINT, axes: dictionary(object(DOF), oneOf('transX', 'transY', 'transZ', 'rotX', 'rotY', 'rotZ')) },
});

const oneLink = object<{ link: unknown }>({ link: nameOrWorld });
const oneShape = object<{ shape: unknown }>({ shape: text });
const colliderSet: Check = (value) => (Object.hasOwn(value ?? {}, 'link') ? oneLink : oneShape)(value);

const target = object<Target>({
  type: oneOf('body', 'joint', 'shape', 'site', 'camera', 'tendon', 'actuator'),
  name: text,
});
const secondSite = object<NonNullable<Actuator['secondSite']>>({ role: oneOf('slider', 'reference'), name: text });
const step = union<TendonStep>({
  joint: { joint: text, coefficient: number },
  site: { site: text },
  wrap: { shape: text, sideSite: maybeText },
  pulley: { divisor: number },
});
const states = map(list(number));

const softBody = object<SoftBody>(
  {
    ...ATTACHED,
    type: oneOf('volume', 'surface'),
    nodes: floats,
    elements: integers,
    pinned: integers,
    material: object<SoftMaterial>({
      density: amount,
      youngsModulus: amount,
      poissonsRatio: number,
      damping: amount,
      staticFriction: amount,
      dynamicFriction: amount,
      thickness: optional(amount),
    }),
    masses: optional(floats),
    radius: optional(amount),
    muscles: optional(object<Muscles>({ groups: integers, directions: floats })),
    visual: optional(mesh),
    appearance: optional(material),
    props: maybeSettings,
  },
  ({ nodes, elements, pinned }) =>
    demand(
      [elements, pinned].every((indices) => allBelow(indices, nodes.length / 3)),
      'a soft body on its own nodes',
    ),
);

/** Throws a plain error that names the first value that does not have its type. */
export const checkAsset = object<Asset>({
  name: text,
  isProp: maybeFlag,
  bodies: list(body),
  joints: list(joint),
  frames: list(object(ATTACHED)),
  shapes: list(shape),
  selfCollision: flag,
  filteredPairs: list(list(colliderSet, 2)),
  contactPairs: list(object<ContactPair>({ ...ELEMENT, shapes: list(text, 2) })),
  equalities: list(
    object<Equality>({
      ...ELEMENT,
      type: oneOf('joint', 'tendon'),
      first: text,
      second: maybeText,
      coefficients: list(number),
      disabled: maybeFlag,
    }),
  ),
  sites: list(object<Site>({ ...ATTACHED, geometry, material: optional(material) })),
  actuators: list(object<Actuator>({ ...ELEMENT, target, secondSite: optional(secondSite) })),
  tendons: list(
    object<Tendon>({ ...ELEMENT, type: oneOf('fixed', 'spatial'), path: list(step), props: maybeSettings }),
  ),
  sensors: list(object<Sensor>({ ...ELEMENT, type: text, targets: dictionary(target) })),
  cameras: list(
    object<Camera>({
      ...ATTACHED,
      projection: oneOf('perspective', 'orthographic'),
      verticalField: number,
      target: maybeText,
      resolution: optional(list(count, 2)),
    }),
  ),
  lights: list(
    object<Light>({
      ...ATTACHED,
      type: oneOf('directional', 'spot', 'point'),
      color: vector,
      castsShadow: flag,
      disabled: maybeFlag,
      target: maybeText,
      coneAngle: maybeNumber,
    }),
  ),
  keyframes: list(
    object<Keyframe>({
      ...ELEMENT,
      time: number,
      positions: states,
      velocities: states,
      controls: states,
      activations: states,
      poses: map(pose),
    }),
  ),
  softBodies: list(softBody),
  particles: list(particleSet),
  scene: optional(
    object<Scene>({ gravity: vector, timeStep: number, solverIterations: maybeNumber, mujoco: maybeSettings }),
  ),
});
