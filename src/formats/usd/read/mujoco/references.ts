import type { Target, TargetType } from '../../../../model/mechanism.js';
import { referenceLengths } from '../../mujoco/references.js';
import type { Prim } from '../prim.js';
import type { Reading } from '../reading.js';

/** How much shorter our writer made a joint or a tendon than the source had it. `mjc:ref` shortens nothing. */
export function writtenShifts({ asset, joints }: Reading): (target: Target) => number {
  const marked = [...joints].filter(([prim]) => prim.mark('reference', 'number')).map(([, joint]) => joint);
  return referenceLengths({ ...asset, joints: marked });
}

/** What `owner` names by a path. If that is missing or of another kind, says that `owner` was left out. */
export function requireTarget(
  reading: Reading,
  owner: Prim,
  path: string | undefined,
  types: readonly TargetType[],
): Target | undefined {
  const target = reading.targetAt(path, types[0]);
  if (target && types.includes(target.type)) return target;
  const message = `<${owner.path}> was left out: <${path ?? ''}> is no ${types.join(' or ')} that was read`;
  reading.diagnostics.warn('unknown-reference', message, owner.source, 'Correct the path, or leave both out.');
  return undefined;
}

/** The prims that our writer describes in `customData`, under the scope of their kind. */
export function isRecord(prim: Prim, scope: string): boolean {
  return (
    prim.type === 'Scope' && prim.parent?.name.startsWith(scope) === true && Object.keys(prim.data('mjc')).length > 0
  );
}
