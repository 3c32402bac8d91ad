import type { ContactPair, Shape } from '../../../model/shape.js';
import { withoutUndefined } from '../../../support/collections.js';
import { SOLIMP, SOLREF } from '../mechanism/settings.js';
import type { Spec } from '../spec.js';
import { locationOf, requiredText } from '../values.js';
import { reportUnknown, type BodyScope } from './scope.js';
import { checkContactDimensions, mujocoSettings } from './settings.js';

const DEFAULTS = {
  condim: 3,
  friction: [1, 1, 0.005, 0.0001, 0.0001],
  solref: SOLREF,
  solreffriction: [0, 0],
  solimp: SOLIMP,
  margin: 0,
  gap: 0,
  adhesion: 0,
};

export function readContactPairs(scope: BodyScope, shapes: readonly Shape[]): ContactPair[] {
  const { document, nodes, diagnostics } = scope;
  const declared = new Set(nodes.flatMap((node) => node.all('geom').flatMap(({ spec }) => spec.name || [])));
  const present = new Set(shapes.map(({ name }) => name));

  const isUsable = (spec: Spec, name: string): boolean => {
    if (!declared.has(name)) reportUnknown(scope, spec, 'geom', name, declared);
    else if (present.has(name)) return true;
    else diagnostics.warn('ignored-element', `a contact pair was left out with its geom "${name}"`, spec);
    return false;
  };
  const readPair = (spec: Spec): ContactPair[] => {
    const names: [string, string] = [requiredText(spec, 'geom1'), requiredText(spec, 'geom2')];
    checkContactDimensions(spec);
    if (names.filter((name) => isUsable(spec, name)).length < 2) return [];
    const mujoco = mujocoSettings(spec, DEFAULTS);
    return [withoutUndefined({ name: spec.name, source: locationOf(spec), shapes: names, mujoco })];
  };
  return document.contacts
    .filter(({ tag }) => tag === 'pair')
    .flatMap((spec) => diagnostics.attempt(() => readPair(spec)) ?? []);
}
