// Finds the bodies and joints that each articulation root stands for.
import { groupBy } from '../../../support/collections.js';
import type { ComposedPrim } from '../../../usd/compose/composed.js';
import type { Editing } from './editing.js';
import { definedPrims } from './editor.js';
import { bodyOf, isArticulationRoot, isBody, isJoint, valueOf } from './kinds.js';

export interface Connection {
  joint: ComposedPrim;
  /** Its two bodies. The world is undefined. */
  sides: (ComposedPrim | undefined)[];
}

export interface Robot {
  root: ComposedPrim;
  bodies: Set<ComposedPrim>;
  /** Those that are switched off too, but none that closes a loop. */
  connections: Connection[];
}

export const isEnabled = (joint: ComposedPrim): boolean => valueOf(joint, 'physics:jointEnabled') !== false;

export function findRobots(editing: Editing, roots = editing.prims().filter(isArticulationRoot)): Robot[] {
  const prims = editing.prims();
  const sidesOf = (joint: ComposedPrim): Connection['sides'] =>
    [0, 1].map((side) =>
      bodyOf(editing.editor.primAt(joint.relationships.get(`physics:body${side}`)?.targets[0] ?? '')),
    );
  const ends = prims
    .filter((prim) => isJoint(prim) && valueOf(prim, 'physics:excludeFromArticulation') !== true)
    .map((joint) => ({ joint, sides: sidesOf(joint) }))
    .flatMap((connection) => connection.sides.map((body) => ({ body, connection })));
  const endsOn = groupBy(ends, ({ body }) => body);

  return roots.map((root) => {
    const starts = isBody(root)
      ? [root]
      : definedPrims([root]).flatMap((prim) => (isJoint(prim) ? sidesOf(prim) : prim));
    const bodies = new Set(starts.filter((prim) => prim !== undefined).filter(isBody));
    const connections = new Set<Connection>();
    for (const body of bodies) {
      for (const { connection } of endsOn.get(body) ?? []) {
        connections.add(connection);
        for (const other of connection.sides) if (other && isEnabled(connection.joint)) bodies.add(other);
      }
    }
    return { root, bodies, connections: [...connections] };
  });
}
