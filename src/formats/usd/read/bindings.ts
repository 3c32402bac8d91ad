// Collections and material bindings, resolved as UsdCollectionAPI and UsdShadeMaterialBindingAPI define them.
import { remember } from '../../../support/collections.js';
import type { ComposedPrim } from '../../../usd/compose/composed.js';
import { checkLimit } from '../../../usd/limits.js';
import type { Prim } from './prim.js';
import type { Reading } from './reading.js';

type Scene = Pick<Reading, 'primAt' | 'remark' | 'stage'>;

/** Whether each path that a collection names is in it or out of it, and whether what lies below goes with it. */
export type Collection = Map<string, 'in' | 'out' | 'only'>;

const STEPS_PER_COLLECTION = 1000;

/** `path` is that of the collection's property, as in `/group.collection:colliders`. */
export function readCollection(reading: Scene, path: string, open: readonly string[] = []): Collection {
  const [owner, name] = path.split('.');
  const prim = reading.primAt(owner);
  const rules: Collection = new Map();
  if (!prim || open.includes(path)) return rules;
  checkLimit('nesting', open.length, prim.source);
  if (prim.attribute(`${name}:membershipExpression`)?.value) {
    const hint = 'List its members in includes and excludes.';
    reading.remark(
      'warn',
      'unsupported-feature',
      prim,
      'the membership expression of a collection of % was not read',
      hint,
    );
  }
  const rule = prim.text(`${name}:expansionRule`) === 'explicitOnly' ? 'only' : 'in';
  if (prim.flag(`${name}:includeRoot`)) rules.set('/', rule);
  for (const target of prim.targets(`${name}:includes`)) {
    if (!target.includes('.collection:')) rules.set(target, rule);
    else for (const entry of readCollection(reading, target, [...open, path])) rules.set(...entry);
  }
  for (const target of prim.targets(`${name}:excludes`)) rules.set(target, 'out');
  reading.stage.allowance.count('steps', STEPS_PER_COLLECTION + rules.size, prim.source);
  return rules;
}

export function isMember(rules: Collection, prim: ComposedPrim): boolean {
  for (let above: ComposedPrim | undefined = prim; above; above = above.parent) {
    const rule = rules.get(above.path);
    if (rule && (rule !== 'only' || above === prim)) return rule !== 'out';
  }
  return rules.get('/') === 'in';
}

interface Binding {
  material: string;
  isStrong: boolean;
  members?: Collection;
}

export class Bindings {
  private readonly authored = new Map<string, Map<ComposedPrim, Binding[]>>();

  constructor(private readonly reading: Scene) {}

  /** The material for the first of `purposes` that has one. The empty purpose stands for all. */
  materialOf(prim: Prim, purposes: readonly string[]): Prim | undefined {
    for (const purpose of purposes) {
      let winner: Binding | undefined;
      for (let above: ComposedPrim | undefined = prim.composed; above; above = above.parent) {
        const binding = this.bindingsOf(above, purpose).find(
          ({ members, isStrong }) => (!winner || isStrong) && (!members || isMember(members, prim.composed)),
        );
        winner = binding ?? winner;
      }
      if (!winner) continue;
      const material = this.reading.primAt(winner.material);
      if (material) return material;
      const text = `the material <${winner.material}> of % is not on the stage`;
      this.reading.remark('warn', 'material-missing', prim, text, 'Define it, or remove the binding.');
    }
    return undefined;
  }

  /** Strongest first: those of collections in their order, then the direct one. */
  private bindingsOf(prim: ComposedPrim, purpose: string): Binding[] {
    const { relationships } = prim;
    if (relationships.size === 0) return [];
    const authored = remember(this.authored, purpose, () => new Map<ComposedPrim, Binding[]>());
    const known = authored.get(prim);
    if (known) return known;
    const suffix = purpose ? `:${purpose}` : '';
    const ofCollection = new RegExp(`^material:binding:collection${suffix}:[^:]+$`);
    const names = [...[...relationships.keys()].filter((name) => ofCollection.test(name)), `material:binding${suffix}`];
    const bindings = names.flatMap((name): Binding[] => {
      const { targets = [], bindMaterialAs } = relationships.get(name) ?? {};
      const [material, collection] = [false, true].map((isProperty) =>
        targets.find((target) => target.includes('.') === isProperty),
      );
      if (!material || ofCollection.test(name) !== (collection !== undefined)) return [];
      const members = collection === undefined ? undefined : readCollection(this.reading, collection);
      return [{ material, members, isStrong: bindMaterialAs === 'strongerThanDescendants' }];
    });
    authored.set(prim, bindings);
    return bindings;
  }
}
