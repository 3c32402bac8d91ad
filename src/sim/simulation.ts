import type { Asset } from '../model/asset.js';
import type { SceneState } from '../model/scene-state.js';
import { fail, type Diagnostic } from '../support/diagnostics.js';
import { Articulation } from './articulation.js';
import { DeformableObject } from './deformable.js';
import type { Rig } from './rig.js';
import { instancesOf, RigidObject, RigidObjectCollection } from './rigid.js';
import { find, listIds, type FindOptions, type Ids } from './selection.js';
import type { Stage } from './stage.js';

const isArticulated = ({ freedoms, controls }: Rig): boolean => freedoms.length + controls.length > 0;

function only<T extends { name: string }>(kind: string, items: readonly T[], pattern?: string): T {
  const names = items.map(({ name }) => name);
  const { ids } = pattern === undefined ? { ids: [...names.keys()] } : find(kind, names, pattern);
  if (ids.length === 1) return items[ids[0]];
  if (ids.length === 0)
    fail('invalid-value', `the asset has no ${kind}`, undefined, '`simkiln inspect` shows what it has.');
  const hint = `Name one of ${ids.map((id) => names[id]).join(', ')}.`;
  fail('invalid-value', `there is more than one ${kind} to choose from`, undefined, hint);
}

/** Independent copies of an asset in MuJoCo. `createSimulation` makes one. */
export class Simulation {
  readonly numInstances: number;
  /** In seconds. */
  readonly timeStep: number;
  /** A lone one has the asset's name, and each of several that of its root. */
  readonly articulations: readonly Articulation[];
  readonly rigidObjects: readonly RigidObject[];
  readonly deformableObjects: readonly DeformableObject[];
  /** What is simulated, after the options that change it. */
  readonly asset: Asset;
  /** Of reading the asset, and of what MuJoCo cannot hold. */
  readonly diagnostics: readonly Diagnostic[];
  readonly #stage: Stage;

  /** @internal */
  constructor(stage: Stage, asset: Asset, diagnostics: readonly Diagnostic[]) {
    [this.#stage, this.asset, this.diagnostics] = [stage, asset, diagnostics];
    [this.numInstances, this.timeStep] = [stage.worlds.count, stage.timeStep];
    const { robots, softBodies } = stage;
    this.articulations = robots.flatMap((rig) => (isArticulated(rig) ? new Articulation(stage, rig) : []));
    this.rigidObjects = robots.flatMap((rig) => (isArticulated(rig) ? [] : new RigidObject(stage, rig)));
    this.deformableObjects = softBodies.map((nodes) => new DeformableObject(stage, nodes));
  }

  /** By name or regular expression, which may be left out if there is only one. */
  articulation(pattern?: string): Articulation {
    return only('articulation', this.articulations, pattern);
  }
  rigidObject(pattern?: string): RigidObject {
    return only('rigid object', this.rigidObjects, pattern);
  }
  deformableObject(pattern?: string): DeformableObject {
    return only('soft body', this.deformableObjects, pattern);
  }

  /** The default is every rigid object. */
  rigidObjectCollection(patterns: string | readonly string[] = '.*', options?: FindOptions): RigidObjectCollection {
    const rigs = this.#stage.robots.filter((rig) => !isArticulated(rig));
    const names = rigs.map(({ name }) => name);
    const { ids } = find('rigid object', names, patterns, options);
    const chosen = <T>(items: readonly T[]): T[] => ids.map((id) => items[id]);
    return new RigidObjectCollection(this.#stage, chosen(rigs), chosen(this.rigidObjects));
  }

  /** Seconds since each instance's last reset. */
  get time(): Float64Array {
    return new Float64Array(this.numInstances).map((_, instance) => this.#stage.worlds.timeOf(instance));
  }

  /** Steps every instance. It throws if some have blown up, once the others are done. Those stay so until reset. */
  step(count = 1): void {
    if (!Number.isInteger(count) || count < 0)
      fail('invalid-value', `${count} is no count of steps`, undefined, 'Give a whole number.');
    const { worlds } = this.#stage;
    let lost: number[] | undefined;
    for (let instance = 0; instance < worlds.count; instance++)
      if (!worlds.step(instance, count)) (lost ??= []).push(instance);
    if (!lost) return;
    const message = `instance${lost.length > 1 ? 's' : ''} ${lost.join(', ')} blew up`;
    fail('diverged', message, undefined, 'Call reset(divergedInstances()). `simkiln simulate` looks for the cause.');
  }

  divergedInstances(): number[] {
    return listIds(instancesOf(this.#stage, {})).filter((instance) => !this.#stage.worlds.step(instance, 0));
  }

  /** Returns instances to their start, with its targets and without wrenches. Gains, masses and limits stay as set. */
  reset(instances?: Ids): void {
    for (const instance of listIds(instancesOf(this.#stage, { instances }))) this.#stage.worlds.reset(instance);
  }

  /** Where everything is, with a world for each instance, as `simkiln/sensors` takes it. */
  sceneState(): SceneState {
    return this.#stage.sceneState();
  }

  /** Frees MuJoCo and all its memory. Arrays that were read stay valid. */
  dispose(): void {
    this.#stage.worlds.dispose();
  }
}
