import type { Part, SourceLocation } from '../../support/diagnostics.js';
import type { Robot, Stage } from '../stage.js';

export interface Located {
  part: Part;
  /** As a message names it. */
  label: string;
  at?: SourceLocation;
  robot?: Robot;
}

/** What MuJoCo's bodies and flexes are in the asset, by their numbers in a `Contact`. */
export class Parts {
  private readonly known = new Map<number, Located>();

  constructor({ robots, softBodies, worlds: { engine } }: Stage) {
    for (const { id, plan, count } of softBodies) {
      const part: Part = { kind: 'soft body', name: plan.name };
      const located = { part, label: `soft body "${plan.name}"`, at: plan.source };
      this.known.set(-1 - id, located);
      const [vertex, node] = [engine.m('flex_vertadr')[id], engine.m('flex_nodeadr')[id]];
      const carriers = [
        ...engine.m('flex_vertbodyid').subarray(vertex, vertex + count),
        ...engine.m('flex_nodebodyid').subarray(node, node + engine.m('flex_nodenum')[id]),
      ];
      for (const body of carriers) if (body > 0) this.known.set(body, located);
    }
    for (const robot of robots)
      for (const { id, name, source } of robot.bodies)
        this.known.set(id, { part: { kind: 'link', name }, label: `link "${name}"`, at: source, robot });
  }

  of(body: number): Located {
    return this.known.get(body) ?? { part: { kind: 'link', name: 'world' }, label: 'the ground' };
  }
}
