import type { Element, Settings } from '../../../model/element.js';
import type { Tendon, TendonStep } from '../../../model/mechanism.js';
import type { Diagnostics } from '../../../support/diagnostics.js';
import { missingAttribute, numbersAttribute } from '../../../support/xml-values.js';
import type { Spec } from '../spec.js';
import { changedSettings, layerWith, number, overlaid, text } from '../values.js';
import { refuse, type References } from './references.js';
import {
  asMujoco,
  isLimited,
  nonDefault,
  polynomial,
  requireNonNegative,
  SOLIMP,
  SOLREF,
  userData,
} from './settings.js';

const PLAIN: Settings = {
  group: 0,
  range: [0, 0],
  actuatorfrcrange: [0, 0],
  solreflimit: SOLREF,
  solimplimit: SOLIMP,
  solreffriction: SOLREF,
  solimpfriction: SOLIMP,
  margin: 0,
  frictionloss: 0,
  armature: 0,
  springyield: 0,
  width: 0.003,
  material: '',
  rgba: [0.5, 0.5, 0.5, 1],
};

function requiredNumber(spec: Spec, attribute: string): number {
  return number(spec, attribute) ?? missingAttribute(spec.layers[spec.layers.length - 1], attribute);
}

function readWrap(step: Spec, { shapes, sites }: References, diagnostics: Diagnostics): TendonStep {
  const { name, geometry } = shapes.get(step, 'geom');
  if (geometry.type !== 'sphere' && geometry.type !== 'cylinder') {
    refuse(step, `wraps a tendon around the ${geometry.type} "${name}"`, 'Name a sphere or a cylinder.');
  }
  if (number(step, 'turns')) {
    const hint = 'The tendon wraps it once at most, and so is shorter than in the source.';
    diagnostics.warn('unsupported-feature', `the turns of a tendon around "${name}" were left out`, step, hint);
  }
  return {
    type: 'wrap',
    shape: name,
    ...(text(step, 'sidesite') ? { sideSite: sites.get(step, 'sidesite').name } : {}),
  };
}

function readStep(step: Spec, references: References, diagnostics: Diagnostics): TendonStep {
  switch (step.tag) {
    case 'joint':
      return {
        type: 'joint',
        joint: references.joints.get(step, 'joint').name,
        coefficient: requiredNumber(step, 'coef'),
      };
    case 'site':
      return { type: 'site', site: references.sites.get(step, 'site').name };
    case 'geom':
      return readWrap(step, references, diagnostics);
    default: {
      const divisor = requiredNumber(step, 'divisor');
      requireNonNegative(step, { divisor });
      return { type: 'pulley', divisor };
    }
  }
}

/** What is wrong with one step of a spatial tendon, given its neighbours. */
function faultOf(step: TendonStep, before?: TendonStep, after?: TendonStep): string | undefined {
  const isEnd = (other?: TendonStep): boolean => !other || other.type === 'pulley';
  if (step.type === 'pulley') return isEnd(after) ? 'has a pulley with no branch after it' : undefined;
  if (step.type === 'wrap') {
    return before?.type === 'site' && after?.type === 'site' ? undefined : `has no site on one side of "${step.shape}"`;
  }
  if (step.type !== 'site') return undefined;
  if (isEnd(before) && isEnd(after)) return `has a branch with only the site "${step.site}"`;
  return after?.type === 'site' && after.site === step.site ? `repeats the site "${step.site}"` : undefined;
}

function checkPath(spec: Spec, path: readonly TendonStep[]): void {
  if (path.length === 0) refuse(spec, 'has no path', `Add ${spec.tag === 'fixed' ? 'a joint' : 'two sites'} to it.`);
  for (const [index, step] of path.entries()) {
    const fault = faultOf(step, path[index - 1], path[index + 1]);
    if (fault) refuse(spec, fault, 'Run each branch from a site to another site, with a site on each side of a geom.');
  }
  if (spec.tag === 'fixed') return;
  const armature = number(spec, 'armature');
  requireNonNegative(spec, { armature });
  if (armature && path.some(({ type }) => type === 'wrap')) {
    refuse(spec, 'has armature and wraps a geom', 'Remove one of the two: MuJoCo does not support both.');
  }
}

/** The two ends of the range in which the spring is slack. −1 stands for the length at the joints' `springref`. */
function springLength(spec: Spec): number[] | undefined {
  const layer = layerWith(spec, 'springlength');
  const given = layer && numbersAttribute(layer, 'springlength', { count: [1, 2] });
  if (!given) return undefined;
  const [lower, upper = lower] = given;
  if (lower > upper) refuse(spec, `has the reversed springlength "${lower} ${upper}"`, 'Put the shorter length first.');
  return [lower, upper];
}

function readSettings(spec: Spec, diagnostics: Diagnostics): Settings {
  const efforts = overlaid(spec, 'actuatorfrcrange', [0, 0]);
  const actuatorfrclimited = isLimited(spec, 'actuatorfrc', efforts, diagnostics);
  if (actuatorfrclimited && (efforts[0] > 0 || efforts[1] < 0)) {
    refuse(spec, `has the actuatorfrcrange "${efforts.join(' ')}"`, 'Give a range that includes zero.');
  }
  const resolved = {
    limited: isLimited(spec, '', overlaid(spec, 'range', [0, 0]), diagnostics),
    actuatorfrclimited,
    stiffness: polynomial(spec, 'stiffness'),
    damping: polynomial(spec, 'damping'),
    springlength: springLength(spec),
    user: userData(spec),
  };
  const settings = changedSettings(spec, PLAIN) ?? {};
  // A range that is switched off must say so, or MuJoCo would take it for a limit.
  const implied = {
    limited: 'range' in settings ? '' : false,
    actuatorfrclimited: 'actuatorfrcrange' in settings ? '' : false,
  };
  return { ...settings, ...nonDefault(resolved, { ...implied, springlength: [-1, -1] }) };
}

export function readTendon(spec: Spec, element: Element, references: References, diagnostics: Diagnostics): Tendon {
  const type = spec.tag === 'fixed' ? 'fixed' : 'spatial';
  const path = spec.children.flatMap(
    (step) => diagnostics.attempt(() => readStep(step, references, diagnostics)) ?? [],
  );
  const tendon: Tendon = {
    ...element,
    type,
    path,
    ...asMujoco(diagnostics.attempt(() => readSettings(spec, diagnostics))),
  };
  if (path.length === spec.children.length) diagnostics.attempt(() => checkPath(spec, path));
  return tendon;
}
