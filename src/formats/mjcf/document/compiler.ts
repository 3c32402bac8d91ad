import { dirname } from 'node:path';
import { fail, type Diagnostics } from '../../../support/diagnostics.js';
import { children, type XmlElement } from '../../../support/xml.js';
import type { Compiler } from '../spec.js';
import { choice, flag, layerWith, number, numbers } from '../values.js';

function eulerSequence(layers: XmlElement[]): string | undefined {
  const layer = layerWith({ layers }, 'eulerseq');
  const typed = layer?.attributes.get('eulerseq');
  if (typed === undefined || /^[xyz]{3}$/i.test(typed)) return typed;
  fail('invalid-value', `eulerseq of <compiler> is "${typed}"`, layer, 'Use three of the letters x, y, z, X, Y and Z.');
}

/** Within one element the specific folder wins over `assetdir`; between elements the later one wins. */
function assetFolder(layers: XmlElement[], attribute: string): string {
  const typed = layers.map(({ attributes }) => attributes.get(attribute) ?? attributes.get('assetdir'));
  return typed.findLast((folder) => folder !== undefined) ?? '';
}

export function readCompiler(root: XmlElement, diagnostics: Diagnostics): Compiler {
  const layers = children(root, 'compiler');
  const settings = { layers };
  const switched = (attribute: string): boolean | undefined => diagnostics.attempt(() => flag(settings, attribute));
  const amount = (attribute: string): number | undefined => diagnostics.attempt(() => number(settings, attribute));
  const chosen = <const T extends string>(attribute: string, choices: T[]): T | undefined =>
    diagnostics.attempt(() => choice(settings, attribute, choices));

  if (chosen('coordinate', ['local', 'global']) === 'global') {
    const hint = 'Load and save the model in MuJoCo 2.3.3 or older, which rewrites it in local coordinates.';
    const at = layerWith(settings, 'coordinate');
    diagnostics.error('unsupported-feature', 'global coordinates are no longer part of MJCF', at, hint);
  }
  const [firstGroup, lastGroup] = diagnostics.attempt(() => numbers(settings, 'inertiagrouprange', 2)) ?? [0, 5];
  return {
    folder: dirname(root.file),
    angleUnit: chosen('angle', ['degree', 'radian']) === 'radian' ? 1 : Math.PI / 180,
    eulerSequence: diagnostics.attempt(() => eulerSequence(layers)) ?? 'xyz',
    meshDir: assetFolder(layers, 'meshdir'),
    textureDir: assetFolder(layers, 'texturedir'),
    stripPath: switched('strippath') ?? false,
    autoLimits: switched('autolimits') ?? true,
    boundMass: amount('boundmass') ?? 0,
    boundInertia: amount('boundinertia') ?? 0,
    totalMass: amount('settotalmass') ?? -1,
    balanceInertia: switched('balanceinertia') ?? false,
    inertiaFromGeom: chosen('inertiafromgeom', ['false', 'true', 'auto']) ?? 'auto',
    inertiaGroupRange: [firstGroup, lastGroup],
    fitAabb: switched('fitaabb') ?? false,
    discardVisual: switched('discardvisual') ?? false,
    fuseStatic: switched('fusestatic') ?? false,
    alignFree: switched('alignfree') ?? false,
  };
}
