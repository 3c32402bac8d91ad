import type { Diagnostics } from '../../support/diagnostics.js';
import { reportSwap } from '../../transforms/repair/limits.js';
import { descendants } from './mechanism/references.js';
import type { MjcfDocument, Spec } from './spec.js';
import { layerWith, text } from './values.js';

function repairRange(spec: Spec, kind: string, prefix: string, diagnostics: Diagnostics): void {
  const attribute = `${prefix}range`;
  const layer = layerWith(spec, attribute);
  const ends = text(spec, attribute)?.trim().split(/\s+/) ?? [];
  const [lower, upper] = ends.map(Number);
  if (!layer || ends.length !== 2 || !(lower > upper) || text(spec, `${prefix}limited`)?.trim() === 'false') return;
  const label = spec.name === '' ? `this ${kind}` : `${kind} "${spec.name}"`;
  reportSwap({ label, source: layer, diagnostics }, attribute, lower, upper);
  // A copy, since the layer may be a default class that others share.
  const swapped = { ...layer, attributes: new Map(layer.attributes).set(attribute, ends.reverse().join(' ')) };
  spec.layers = spec.layers.map((other) => (other === layer ? swapped : other));
}

/** Swaps reversed ranges in the document itself, since drives and inherited ranges are worked out from them. */
export function repairRanges({ world, tendons, actuators }: MjcfDocument, diagnostics: Diagnostics): void {
  const repair = (specs: readonly Spec[], kind: string, prefixes: readonly string[]): void => {
    for (const spec of specs) for (const prefix of prefixes) repairRange(spec, kind, prefix, diagnostics);
  };
  const joints = descendants(world, 'joint').sort((a, b) => a.line - b.line);
  repair(
    joints.filter((joint) => text(joint, 'type')?.trim() !== 'free'),
    'joint',
    ['', 'actuatorfrc'],
  );
  repair(tendons, 'tendon', ['', 'actuatorfrc']);
  repair(actuators, 'actuator', ['ctrl', 'force', 'act']);
}
