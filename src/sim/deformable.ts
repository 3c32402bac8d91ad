import { vectorAt, type Vec3 } from '../geometry/vector.js';
import { remember } from '../support/collections.js';
import type { Nodes } from './nodes.js';
import { Readings } from './readings.js';
import { instancesOf } from './rigid.js';
import { sliceOf, spread, type Ids, type OfInstances, type Values } from './selection.js';
import type { Stage } from './stage.js';
import type { Worlds } from './worlds.js';

export interface OfNodes extends OfInstances {
  nodes?: Ids;
}

export class DeformableObjectData {
  readonly #readings: Readings;
  readonly #nodes: Nodes;
  readonly defaultNodalPosW: Float64Array;

  /** @internal */
  constructor(worlds: Worlds, nodes: Nodes) {
    [this.#readings, this.#nodes] = [new Readings(worlds), nodes];
    this.defaultNodalPosW = this.nodalPosW.slice();
  }

  #mean(key: string, all: Float64Array): Float64Array {
    const { count } = this.#nodes;
    return this.#readings.scalars(key, [0, 1, 2], (instance, axis) => {
      let sum = 0;
      for (let node = 0; node < count; node++) sum += all[3 * (instance * count + node) + axis];
      return sum / count;
    });
  }

  get nodalPosW(): Float64Array {
    return this.#readings.rows('positions', (instance) => this.#nodes.positions(instance));
  }
  get nodalVelW(): Float64Array {
    return this.#readings.rows('velocities', (instance) => this.#nodes.velocities(instance));
  }
  /** Four numbers each: a target and 0 for a node that is held, and its position and 1 for one that is not. */
  get nodalKinematicTarget(): Float64Array {
    const [{ count, targets }, positions] = [this.#nodes, this.nodalPosW];
    return this.#readings.vectors('targets', [...new Array(count).keys()], (instance, node) => {
      const target = targets[instance].get(node);
      return target ? [...target, 0] : [...vectorAt(positions, instance * count + node), 1];
    });
  }
  /** The mean of the nodes'. */
  get rootPosW(): Float64Array {
    return this.#mean('centre', this.nodalPosW);
  }
  get rootVelW(): Float64Array {
    return this.#mean('drift', this.nodalVelW);
  }
}

/** A soft body, in every instance. Its nodes are those of the asset, in their order. */
export class DeformableObject {
  readonly name: string;
  readonly numNodes: number;
  readonly data: DeformableObjectData;
  readonly #stage: Stage;
  readonly #nodes: Nodes;

  /** @internal */
  constructor(stage: Stage, nodes: Nodes) {
    [this.#stage, this.#nodes, this.name, this.numNodes] = [stage, nodes, nodes.plan.name, nodes.count];
    this.data = new DeformableObjectData(stage.worlds, nodes);
  }

  /** By instance, and then by node. */
  #gather<T>(
    values: Values,
    which: OfNodes,
    width: number,
    parse: (numbers: number[]) => T,
  ): Map<number, Map<number, T>> {
    const axes = [instancesOf(this.#stage, which), { kind: 'node', count: this.numNodes, ids: which.nodes }] as const;
    const found = new Map<number, Map<number, T>>();
    spread('the values of the nodes', values, axes, { width }, (instance, node, numbers, at) => {
      remember(found, instance, () => new Map<number, T>()).set(node, parse(sliceOf(numbers, at, width)));
    });
    return found;
  }

  #write(field: 'qpos' | 'qvel', values: Values, which: OfNodes): void {
    for (const [instance, own] of this.#gather(values, which, 3, (numbers) => numbers as Vec3))
      this.#nodes.write(instance, field, own);
  }

  /** Pinned nodes stay with their link. */
  writeNodalPos(positions: Values, which: OfNodes = {}): void {
    this.#write('qpos', positions, which);
  }
  writeNodalVelocity(velocities: Values, which: OfNodes = {}): void {
    this.#write('qvel', velocities, which);
  }

  /** Four numbers each: a position, then 0 to take the node there in the next step and hold it, or 1 to let it go. */
  setNodalKinematicTarget(targets: Values, which: OfNodes = {}): void {
    const parse = (numbers: number[]): Vec3 | undefined => (numbers[3] === 0 ? vectorAt(numbers, 0) : undefined);
    for (const [instance, own] of this.#gather(targets, which, 4, parse)) this.#nodes.setTargets(instance, own);
  }
}
