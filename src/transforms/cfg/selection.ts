import type { Asset } from '../../model/asset.js';
import type { Cfgs, CfgOptions } from '../../schemas/cfg/groups.js';
import { matchNames } from '../../schemas/patterns.js';
import type { Diagnostics } from '../../support/diagnostics.js';
import { didYouMean } from '../../support/suggest.js';

/** The cfgs for the whole asset, or one override with the names that it matches. */
interface Layer {
  cfgs: Cfgs;
  override?: { option: string; pattern: string; names: ReadonlySet<string> };
}

/** What one group of cfgs applies to. */
export interface Subjects<T> {
  /** For messages. */
  kind: string;
  items: readonly T[];
  /** The names by which an override may match an item. */
  namesOf(item: T): (string | null | undefined)[];
}

export interface Resolved<Value> {
  /** Weakest first. */
  values: Value[];
  /** Whether an override gave one. */
  isAimed: boolean;
}

/** The names that a pattern is tried on. */
interface Catalogue {
  namesFor(pattern: string): string[];
}

function catalogueOf({ bodies, frames, joints, shapes, tendons, softBodies }: Asset): Catalogue {
  const names = [bodies, frames, joints, shapes, tendons, softBodies].flatMap((list) =>
    list.flatMap(({ name }) => name || []),
  );
  return { namesFor: () => names };
}

/** Works out which cfgs apply to each element, and reports those that apply to none. */
export class Selection {
  private readonly layers: Layer[];

  constructor(
    private readonly asset: Asset | Catalogue,
    { overrides = [], ...cfgs }: CfgOptions,
    readonly diagnostics: Diagnostics,
  ) {
    const catalogue = 'namesFor' in asset ? asset : catalogueOf(asset);
    this.layers = [{ cfgs }];
    overrides.forEach(({ match: pattern, ...own }, index) => {
      const option = `overrides.${index}`;
      const scope = {
        option: `${option}.match`,
        kind: 'link, joint, shape, tendon or soft body',
        names: catalogue.namesFor(pattern),
      };
      const matched = diagnostics.attempt(() => matchNames(pattern, scope));
      if (matched) this.layers.push({ cfgs: own, override: { option, pattern, names: new Set(matched) } });
    });
  }

  /** The values of a group that apply to each item. */
  resolve<Group extends keyof Cfgs, T>(
    group: Group,
    subjects: Subjects<T>,
  ): Map<T, Resolved<NonNullable<Cfgs[Group]>>> {
    const resolved = new Map<T, Resolved<NonNullable<Cfgs[Group]>>>();
    for (const { cfgs, override } of this.layers) {
      const value = cfgs[group];
      if (value === undefined) continue;
      const matches = (item: T): boolean => subjects.namesOf(item).some((name) => name && override?.names.has(name));
      const items = override ? subjects.items.filter(matches) : subjects.items;
      for (const item of items) {
        resolved.set(item, { values: [...(resolved.get(item)?.values ?? []), value], isAimed: override !== undefined });
      }
      if (items.length > 0) continue;
      if (override) {
        this.rejectOverride(override, group, subjects);
      } else if (value && Object.keys(value).length + Number(value === true) > 0) {
        const message = `option ${group} changes nothing: the asset has no ${subjects.kind}`;
        this.diagnostics.warn('option-unused', message, undefined, 'Leave it out.');
      }
    }
    return resolved;
  }

  /** The same, with the values of each item laid over each other. */
  merged<Group extends Exclude<keyof Cfgs, 'activateContactSensors'>, T>(
    group: Group,
    subjects: Subjects<T>,
  ): Map<T, NonNullable<Cfgs[Group]>> {
    const entries = [...this.resolve(group, subjects)];
    return new Map(entries.map(([item, { values }]) => [item, values.reduce((all, own) => ({ ...all, ...own }))]));
  }

  private rejectOverride<T>(override: NonNullable<Layer['override']>, group: string, subjects: Subjects<T>): void {
    const { option, pattern, names } = override;
    const frames = 'frames' in this.asset ? this.asset.frames : [];
    const merged = frames.find(({ name, body }) => names.has(name) && body !== null);
    const candidates = subjects.items
      .flatMap((item) => subjects.namesOf(item))
      .filter((name) => typeof name === 'string');
    const hint =
      merged && subjects.kind === 'body'
        ? `Link "${merged.name}" is part of "${merged.body ?? ''}". Add it to keepLinks.`
        : `${didYouMean(pattern, candidates)}\`simkiln inspect\` lists the names.`;
    const message = `"${pattern}" matches no ${subjects.kind}, so option ${option}.${group} changes nothing`;
    this.diagnostics.error('unmatched-pattern', message, undefined, hint);
  }
}

/** `props` with more in it. Stays absent if it would be empty. */
export function withProps<T extends object>(props: T | undefined, more: T | undefined): T | undefined {
  const all = Object.entries({ ...props, ...more }).filter(([, value]) => value !== undefined);
  return all.length > 0 ? (Object.fromEntries(all) as T) : undefined;
}
