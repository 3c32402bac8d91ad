import { compose, identityPose, type Pose } from '../../../geometry/pose.js';
import { fail } from '../../../support/diagnostics.js';
import { missingAttribute, numberAttribute } from '../../../support/xml-values.js';
import type { XmlElement } from '../../../support/xml.js';
import { fromEuler } from '../orientation.js';
import type { Compiler, Spec } from '../spec.js';
import { numbers } from '../values.js';
import { Copy, reserveCopies, selectPart, type Part } from './copy.js';
import { followCopy, reserveKeys } from './keys.js';
import { describe, heldBy, kindOf, makeSpec, REFERRERS, syntheticLayer, type Model } from './model.js';

export function poseValues({ position, rotation: [x, y, z, w] }: Pose): Record<'pos' | 'quat', number[]> {
  return { pos: position, quat: [w, x, y, z] };
}

function readCount(element: XmlElement): number {
  const count = numberAttribute(element, 'count') ?? missingAttribute(element, 'count');
  if (Number.isInteger(count) && count >= 0) return count;
  fail('invalid-value', `count of <replicate> is ${count}`, element, 'Give a whole number that is not negative.');
}

/** Each offset is taken in the frame of the copy before; each rotation is a multiple of the angles. */
function copyPoses(element: XmlElement, count: number, compiler: Compiler): Pose[] {
  const [x, y, z] = numbers({ layers: [element] }, 'offset', 3) ?? [0, 0, 0];
  const angles = numbers({ layers: [element] }, 'euler', 3) ?? [0, 0, 0];
  const step: Pose = { ...identityPose(), position: [x, y, z] };
  const poses: Pose[] = [];
  for (let index = 0; index < count; index++) {
    const { position } = index === 0 ? identityPose() : compose(poses[index - 1], step);
    const turned = angles.map((angle) => angle * index);
    poses.push({ position, rotation: fromEuler(turned, compiler) });
  }
  return poses;
}

function removeOriginals(model: Model, { ids, listed, torn }: Part): void {
  for (const { spec } of torn) {
    const message = `${describe(spec)} joins a replicated element to one outside the <replicate>, and is left out`;
    const hint = 'MuJoCo leaves it out too. Write one for each copy, with the names of the copies.';
    model.job.diagnostics.warn('ignored-element', message, spec, hint);
  }
  const gone = new Set([...listed, ...torn].map(({ spec }) => spec));
  for (const list of REFERRERS) model[list] = model[list].filter((spec) => !gone.has(spec));
  for (const id of ids) model.named.delete(id);
}

/** One frame for each copy of `template`, which is what the `<replicate>` holds. */
export function replicate(element: XmlElement, template: Spec[], model: Model): Spec[] {
  const count = readCount(element);
  const joint = heldBy({ children: template }).find((spec) => kindOf(spec) === 'joint');
  if (joint) fail('invalid-tree', 'a joint cannot be replicated without its body', joint, 'Put it inside a <body>.');
  const part = selectPart(template, model, model, element);
  model.job.budget.spend('elements', count, element);
  reserveCopies(part, count, model, element);
  reserveKeys(model, element);
  const poses = copyPoses(element, count, model.compiler);
  removeOriginals(model, part);
  const separator = element.attributes.get('sep') ?? '';
  return poses.map((pose, index) => {
    const suffix = separator + String(index).padStart(String(count).length, '0');
    const { tree, made } = new Copy(part, (name) => name + suffix, model);
    // The keyframes of a model attached inside pose its first copy only.
    if (index === 0) model.keys = model.keys.map((key) => followCopy(key, made));
    return { ...makeSpec(syntheticLayer('frame', poseValues(pose), element), model.compiler), children: tree };
  });
}
