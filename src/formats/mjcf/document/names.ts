import { UniqueNames } from '../../../support/collections.js';
import type { Spec } from '../spec.js';
import { bodiesOf, heldBy, jointsOf, kindOf, register, type Model } from './model.js';

function nameById(specs: readonly Spec[], kind: string): void {
  const names = new UniqueNames(specs.map(({ name }) => name));
  specs.forEach((spec, id) => (spec.name ||= names.claim(`${kind}_${id}`)));
}

export function settleNames(model: Model): void {
  // An unnamed key of an attached model is called by the prefix alone, which several may share.
  for (const { spec } of model.keys) if (spec.layers[0].attributes.has('name')) register(model, spec);
  const bodies = bodiesOf(model);
  nameById(bodies, 'body');
  nameById(jointsOf(bodies), 'joint');
  nameById(model.actuators, 'actuator');
}

/** The world has no joints and no inertial, and a body has at most one inertial. */
export function checkBodies(model: Model): void {
  const { diagnostics } = model.job;
  for (const spec of heldBy(model.world)) {
    if (kindOf(spec) !== 'joint' && spec.tag !== 'inertial') continue;
    diagnostics.error('invalid-tree', `the world cannot have <${spec.tag}>`, spec, 'Put it inside a <body>.');
  }
  for (const body of bodiesOf(model)) {
    const second = body.children.filter(({ tag }) => tag === 'inertial').at(1);
    if (second) diagnostics.error('invalid-tree', 'the body has more than one <inertial>', second, 'Keep one of them.');
  }
}
