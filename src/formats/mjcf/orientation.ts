import { multiplyQuats, normalizeQuat, type Pose, type Quat } from '../../geometry/pose.js';
import { between, fromAxisAngle, fromBasis } from '../../geometry/rotation.js';
import { cross, dot, norm, normalize, scale, subtract, type Vec3 } from '../../geometry/vector.js';
import { fail } from '../../support/diagnostics.js';
import type { XmlElement } from '../../support/xml.js';
import type { Compiler, Spec } from './spec.js';
import { numbers } from './values.js';

type Oriented = Pick<Spec, 'layers' | 'compiler'>;

/** How many numbers each form takes. */
const FORMS = { quat: 4, axisangle: 4, euler: 3, xyaxes: 6, zaxis: 3 };
type Form = keyof typeof FORMS;
const FORM_NAMES = Object.keys(FORMS) as Form[];
const AXES: Record<string, Vec3> = { x: [1, 0, 0], y: [0, 1, 0], z: [0, 0, 1] };
const SHORTEST_AXIS = 1e-7;

/** Lower-case axes turn with the frame, and upper-case ones stay fixed. */
export function fromEuler(angles: readonly number[], { angleUnit, eulerSequence }: Compiler): Quat {
  let rotation: Quat = [0, 0, 0, 1];
  angles.forEach((angle, index) => {
    const letter = eulerSequence[index];
    const turn = fromAxisAngle(AXES[letter.toLowerCase()], angle * angleUnit);
    rotation = letter in AXES ? multiplyQuats(rotation, turn) : multiplyQuats(turn, rotation);
  });
  return rotation;
}

function resolve(layer: XmlElement, form: Form, compiler: Compiler): Quat {
  const values = numbers({ layers: [layer] }, form, FORMS[form]) ?? [];
  const degenerate = (hint: string): never =>
    fail('invalid-value', `${form} of <${layer.name}> is "${values.join(' ')}", which is no rotation`, layer, hint);
  const unit = (vector: Vec3, hint = 'Give an axis that is not zero.'): Vec3 =>
    norm(vector) < SHORTEST_AXIS ? degenerate(hint) : normalize(vector);
  const [a, b, c, d, e, f] = values;
  switch (form) {
    case 'quat':
      return Math.hypot(a, b, c, d) === 0 ? degenerate('Use "1 0 0 0" for no turn.') : normalizeQuat([b, c, d, a]);
    case 'axisangle':
      return fromAxisAngle(unit([a, b, c]), d * compiler.angleUnit);
    case 'euler':
      return fromEuler(values, compiler);
    case 'zaxis': {
      const [x, y, z] = unit([a, b, c]);
      // Rounding in an axis that points down must not choose the axis of the half turn.
      return between(AXES.z, Math.hypot(x, y) < SHORTEST_AXIS ? [0, 0, Math.sign(z)] : [x, y, z]);
    }
    case 'xyaxes': {
      const x = unit([a, b, c]);
      const y = unit(subtract([d, e, f], scale(x, dot(x, [d, e, f]))), 'Give two axes that are not parallel.');
      return fromBasis(x, y, cross(x, y));
    }
  }
}

/** The strongest layer's form counts, whichever forms the others use. */
export function readOrientation({ layers, compiler }: Oriented): Quat {
  let chosen: { layer: XmlElement; form: Form } | undefined;
  for (const layer of layers) {
    const forms = FORM_NAMES.filter((form) => layer.attributes.get(form)?.trim());
    if (forms.length > 1) {
      fail('invalid-value', `<${layer.name}> has both ${forms[0]} and ${forms[1]}`, layer, 'Keep one of them.');
    }
    if (forms.length === 1) chosen = { layer, form: forms[0] };
  }
  return chosen ? resolve(chosen.layer, chosen.form, compiler) : [0, 0, 0, 1];
}

export function readPose(spec: Oriented): Pose {
  const [x, y, z] = numbers(spec, 'pos', 3) ?? [0, 0, 0];
  return { position: [x, y, z], rotation: readOrientation(spec) };
}
