import type { Asset } from '../model/asset.js';
import { drawnShapes } from '../model/drawn-shapes.js';
import type { Element } from '../model/element.js';
import type { Shape } from '../model/shape.js';
import { byName } from '../support/collections.js';
import type { Diagnostics } from '../support/diagnostics.js';

const KINDS = {
  equalities: 'equality',
  actuators: 'actuator',
  tendons: 'tendon',
  sensors: 'sensor',
  keyframes: 'keyframe',
  contactPairs: 'contact pair',
  softBodies: 'soft body',
  particles: 'particle set',
  sites: 'site',
  cameras: 'camera',
  lights: 'light',
} as const;

type ListName = keyof typeof KINDS;
type Named = Pick<Element, 'name' | 'source'>;

/** What only the formats of simulators hold. */
export const SIMULATION_LISTS: readonly ListName[] = [
  'equalities',
  'actuators',
  'tendons',
  'sensors',
  'keyframes',
  'contactPairs',
  'softBodies',
  'particles',
];

const MOST_NAMED = 12;

function inWords(items: readonly string[]): string {
  return items.length > 1 ? `${items.slice(0, -1).join(', ')} and ${items[items.length - 1]}` : items[0];
}

export function describeElement(kind: string, { name }: Named): string {
  return name ? `${kind} "${name}"` : `an unnamed ${kind}`;
}

/** The link that a shape is on, to name in its place. */
export function ownerOf({ frame, body, source }: Shape): Named {
  return { name: frame ?? body ?? 'world', source };
}

/** Warns of what an output format cannot hold. */
export class Losses {
  constructor(
    readonly format: string,
    readonly diagnostics: Diagnostics,
  ) {}

  element(kind: string, element: Named, hint?: string): void {
    const message = `${this.format} cannot hold ${describeElement(kind, element)}, which was left out`;
    this.diagnostics.warn('not-representable', message, element.source, hint);
  }

  /** Every element of these lists. */
  lists(asset: Asset, names: readonly ListName[]): void {
    for (const name of names) for (const element of asset[name]) this.element(KINDS[name], element);
  }

  /** Those of an element's properties whose value is truthy. */
  properties(kind: string, element: Named, properties: Record<string, unknown>): void {
    const lost = Object.keys(properties).filter((property) => properties[property]);
    if (lost.length === 0) return;
    const message = `${this.format} cannot hold the ${inWords(lost)} of ${describeElement(kind, element)}`;
    this.diagnostics.warn('not-representable', message, element.source);
  }

  /** One warning for a property that many elements have. `what` leads up to their names. */
  shared(what: string, elements: readonly Named[]): void {
    const names = [...new Set(elements.map(({ name }) => `"${name}"`))];
    if (names.length === 0) return;
    const listed =
      names.length > MOST_NAMED ? [...names.slice(0, MOST_NAMED), `${names.length - MOST_NAMED} more`] : names;
    const message = `${this.format} cannot hold ${what} ${inWords(listed)}`;
    this.diagnostics.warn('not-representable', message, elements[0].source);
  }

  /** Shapes that neither show nor collide. */
  hiddenShapes({ shapes }: Asset): void {
    this.shared('the hidden shapes of', shapes.filter(({ visible, collider }) => !visible && !collider).map(ownerOf));
  }

  /** For a format that holds only how an asset looks. */
  physics(asset: Asset): void {
    for (const joint of asset.joints) {
      if (joint.closesLoop) this.element('loop joint', joint);
      else if (joint.type !== 'fixed' && joint.type !== 'free') this.element('joint', joint);
    }
    this.shared(
      'the mass of',
      asset.bodies.filter(({ inertial }) => inertial),
    );
    this.shared('the colliders of', asset.shapes.filter(({ collider }) => collider).map(ownerOf));
    this.hiddenShapes(asset);
    const standIns = drawnShapes({ shapes: asset.shapes }).filter(({ visible }) => !visible);
    for (const { name, source } of byName(standIns.map(ownerOf)).values()) {
      this.diagnostics.info('not-representable', `"${name}" has no visuals, so its colliders are drawn`, source);
    }
    this.shared('more than the look at rest of the soft body', asset.softBodies);
    this.lists(
      asset,
      SIMULATION_LISTS.filter((name) => name !== 'softBodies'),
    );
  }
}
