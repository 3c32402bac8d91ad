// Names what the stage holds and the asset does not.
import type { ComposedAttribute } from '../../../usd/compose/composed.js';
import { isAnchor } from '../soft/schemas.js';
import { GPRIMS } from './gprims.js';
import { MOTION_READERS } from './joint-motion.js';
import { LIGHTS } from './optics.js';
import { AS_GOOD_AS_INFINITE, isNumbers, type Prim } from './prim.js';
import type { Reading } from './reading.js';

const READ_TYPES = new Set([
  ...['', 'Xform', 'Scope', 'SkelRoot', 'PointInstancer', 'GeomSubset', 'Camera', 'Material', 'Shader', 'NodeGraph'],
  ...['PhysicsScene', 'PhysicsCollisionGroup', 'MjcActuator', 'MjcTendon', 'MjcKeyframe'],
  ...GPRIMS,
  ...LIGHTS,
  ...MOTION_READERS.keys(),
]);
// These say nothing of surfaces or of physics.
const HARMLESS_TYPES = /^(Render|OmniGraph|Backdrop|DomeLight)/;
const PHYSICS = /^(physics|physx\w*|newton|mjc|drive|limit|state|omniphysics):/;
// These only weigh a collider, and have no effect where it is static or its body says it all.
const WEIGHTS =
  /^(physics:(mass|density|centerOfMass|diagonalInertia|principalAxes)|mjc:(shell)?inertia|newton:massModel)$/;
// Caches, and what tunes one engine's solver or MuJoCo's compiler.
const HARMLESS_PROPERTIES =
  /^(physxCookedData|physxScene|physics:(tensor|newton|simulationOwner)|newton:(xpbd|kamino|vbd)|mjc:compiler)/;

/** Zero, false and infinity are what these schemas have for "off". */
function saysSomething({ value }: ComposedAttribute): boolean {
  if (typeof value === 'object') return isNumbers(value) ? value.some((part) => part !== 0) : value.length > 0;
  return typeof value === 'number' ? value !== 0 && Math.abs(value) < AS_GOOD_AS_INFINITE : Boolean(value);
}

function reportProperties(reading: Reading, prim: Prim): void {
  const { attributes, relationships } = prim.composed;
  // A material that nothing is bound to has no effect.
  if (prim.type === 'Material' && ![...attributes.values()].some((each) => reading.traversal.asked.has(each))) return;
  const isLeft = (name: string, property: object): boolean =>
    PHYSICS.test(name) &&
    !(WEIGHTS.test(name) && prim.has('PhysicsCollisionAPI')) &&
    !reading.traversal.asked.has(property);
  const names = [
    ...[...attributes].filter(([name, attribute]) => isLeft(name, attribute) && saysSomething(attribute)),
    ...[...relationships].filter(
      ([name, relationship]) => isLeft(name, relationship) && relationship.targets.length > 0,
    ),
  ].map(([name]) => name);
  for (const name of names) {
    if (HARMLESS_PROPERTIES.test(name))
      reading.remark(
        'info',
        'ignored-element',
        prim,
        `the ${name.slice(0, name.lastIndexOf(':'))} settings of % were left out`,
      );
    else
      reading.remark(
        'warn',
        'unsupported-feature',
        prim,
        `${name} of % was left out`,
        '`simkiln apply` edits a stage and keeps all of it.',
      );
  }
  if ([...attributes.values()].some(({ isAnimated }) => isAnimated)) {
    reading.remark(
      'warn',
      'unsupported-feature',
      prim,
      'the animation of % was left out',
      'Each value is its default, or else its first sample.',
    );
  }
}

export function reportLeftovers(reading: Reading): void {
  const { length, mass } = reading.units;
  for (const prim of reading.prims) {
    const { type, composed } = prim;
    if (isAnchor(composed)) continue;
    if (reading.softPrims.has(prim) || reading.particlePrims.has(prim)) {
      reportProperties(reading, prim);
    } else if (HARMLESS_TYPES.test(type)) {
      reading.remark('info', 'ignored-element', prim, `${type} % was left out`);
    } else if (!READ_TYPES.has(type)) {
      const kind = type.startsWith('Skel') || type === 'BlendShape' ? `the skinning of ${type}` : type;
      reading.remark(
        'warn',
        'unsupported-feature',
        prim,
        `${kind} % was left out`,
        'simkiln reads rigid bodies and their surfaces.',
      );
    } else {
      reportProperties(reading, prim);
      if ((length !== 1 || mass !== 1) && [type, ...composed.apiSchemas].some((name) => name.startsWith('Mjc'))) {
        const text = "MuJoCo's settings of % were taken to be in metres and kilograms, which the stage is not";
        reading.remark('warn', 'convention-assumed', prim, text, 'Check its gains, springs and ranges.');
      }
      if (composed.apiSchemas.some((name) => /Deformable(?!(Body|Surface)?Material)|Particle/.test(name))) {
        reading.remark(
          'warn',
          'unsupported-feature',
          prim,
          '% is a soft body without a simulated mesh, and was read as a rigid surface that does not collide',
          'Give it one with --deformable.',
        );
      }
      if (type === 'Mesh' && composed.attributes.has('primvars:skel:jointIndices')) {
        reading.remark('warn', 'unsupported-feature', prim, 'the skinning of % was left out, so it has its bind pose');
      }
    }
  }
}
