import type { Asset } from '../model/asset.js';
import type { Element } from '../model/element.js';
import { isAxisJoint, type Joint } from '../model/joint.js';
import type { Keyframe, TargetType, TendonStep } from '../model/mechanism.js';
import type { Camera, Light } from '../model/optics.js';
import type { ColliderSet } from '../model/shape.js';
import { withoutUndefined } from '../support/collections.js';
import type { Diagnostics } from '../support/diagnostics.js';

type Reference = [type: TargetType, name: string | null | undefined];

const HINT = 'If it is needed, keep what it refers to.';

function namesOf(asset: Asset): Record<TargetType, Set<string>> {
  const named = (elements: readonly Element[]): Set<string> => new Set(elements.map(({ name }) => name));
  return {
    body: named([...asset.bodies, ...asset.frames]),
    joint: named(asset.joints.filter(({ type }) => type !== 'fixed')),
    shape: named(asset.shapes),
    site: named(asset.sites),
    camera: named(asset.cameras),
    tendon: named(asset.tendons),
    actuator: named(asset.actuators),
  };
}

function stepReferences(step: TendonStep): Reference[] {
  if (step.type === 'joint') return [['joint', step.joint]];
  if (step.type === 'site') return [['site', step.site]];
  if (step.type === 'pulley') return [];
  return [
    ['shape', step.shape],
    ['site', step.sideSite],
  ];
}

/** Knows which names an asset had and no longer has. A joint that was welded counts as gone. */
class Losses {
  private readonly had: Record<TargetType, Set<string>>;
  private readonly has: Record<TargetType, Set<string>>;

  constructor(
    before: Asset,
    after: Asset,
    private readonly diagnostics: Diagnostics,
  ) {
    this.had = namesOf(before);
    this.has = namesOf(after);
  }

  includes([type, name]: Reference): boolean {
    return typeof name === 'string' && this.had[type].has(name) && !this.has[type].has(name);
  }

  /** Those of `items` that need nothing that is gone. The others are gone from here on. */
  survivors<T extends Element>(kind: string, items: readonly T[], needs: (item: T) => Reference[]): T[] {
    return items.filter((item) => {
      const lost = needs(item).find((reference) => this.includes(reference));
      if (!lost) return true;
      if (kind === 'tendon' || kind === 'actuator') this.has[kind].delete(item.name);
      const message = `${kind} "${item.name}" was left out with the ${lost[0]} "${lost[1] ?? ''}"`;
      this.diagnostics.warn('left-out', message, item.source, HINT);
      return false;
    });
  }

  unlead(joint: Joint): Joint {
    if (!isAxisJoint(joint) || !joint.mimic || !this.includes(['joint', joint.mimic.leader])) return joint;
    const message = `joint "${joint.name}" now moves on its own, without its leader "${joint.mimic.leader}"`;
    this.diagnostics.warn('mimic-dropped', message, joint.source, 'To hold it still, ignore it too.');
    return withoutUndefined({ ...joint, mimic: undefined });
  }

  unaim<T extends Camera | Light>(item: T): T {
    if (!this.includes(['body', item.target])) return item;
    const message = `"${item.name}" no longer turns towards the body "${item.target ?? ''}"`;
    this.diagnostics.warn('left-out', message, item.source, HINT);
    const settings = Object.entries(item.mujoco ?? {}).filter(([key]) => key !== 'mode');
    return withoutUndefined({ ...item, target: undefined, mujoco: item.mujoco && Object.fromEntries(settings) });
  }

  trim(key: Keyframe): Keyframe {
    const lost = new Set<string>();
    const kept = <T>(type: TargetType, values: ReadonlyMap<string, T>): Map<string, T> => {
      for (const name of values.keys()) if (this.includes([type, name])) lost.add(`"${name}"`);
      return new Map([...values].filter(([name]) => !this.includes([type, name])));
    };
    const trimmed = {
      ...key,
      positions: kept('joint', key.positions),
      velocities: kept('joint', key.velocities),
      controls: kept('actuator', key.controls),
      activations: kept('actuator', key.activations),
      poses: kept('body', key.poses),
    };
    const message = `keyframe "${key.name}" lost its values for ${[...lost].join(', ')}`;
    if (lost.size > 0) this.diagnostics.warn('left-out', message, key.source, HINT);
    return trimmed;
  }
}

/** Takes out of `after`, and reports, whatever refers to something that only `before` has. */
export function dropDangling(before: Asset, after: Asset, diagnostics: Diagnostics): Asset {
  const losses = new Losses(before, after, diagnostics);
  const isGone = (side: ColliderSet): boolean =>
    losses.includes('link' in side ? ['body', side.link] : ['shape', side.shape]);
  const filteredPairs = after.filteredPairs.filter((pair) => !pair.some(isGone));
  const unneeded = after.filteredPairs.length - filteredPairs.length;
  if (unneeded > 0) diagnostics.info('left-out', `collision filters that are no longer needed: ${unneeded}`);

  // Each list may refer to those before it.
  return {
    ...after,
    filteredPairs,
    joints: after.joints.map((joint) => losses.unlead(joint)),
    cameras: after.cameras.map((camera) => losses.unaim(camera)),
    lights: after.lights.map((light) => losses.unaim(light)),
    contactPairs: losses.survivors('contact pair', after.contactPairs, ({ shapes }) =>
      shapes.map((name) => ['shape', name]),
    ),
    tendons: losses.survivors('tendon', after.tendons, ({ path }) => path.flatMap(stepReferences)),
    equalities: losses.survivors('equality', after.equalities, ({ type, first, second }) =>
      [first, second].map((name) => [type, name]),
    ),
    actuators: losses.survivors('actuator', after.actuators, ({ target, secondSite }) => [
      [target.type, target.name],
      ['site', secondSite?.name],
    ]),
    sensors: losses.survivors('sensor', after.sensors, ({ targets }) =>
      Object.values(targets).map(({ type, name }) => [type, name]),
    ),
    keyframes: after.keyframes.map((key) => losses.trim(key)),
  };
}
