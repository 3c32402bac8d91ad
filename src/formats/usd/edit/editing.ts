import type { Setting } from '../../../model/element.js';
import type { CfgTable } from '../../../schemas/cfg/table.js';
import { groupBy } from '../../../support/collections.js';
import type { Diagnostics } from '../../../support/diagnostics.js';
import type { ComposedPrim } from '../../../usd/compose/composed.js';
import { setProps, type PropsPlace } from '../props.js';
import { stageUnitOf } from '../read/props.js';
import type { Units } from '../read/reading.js';
import { stageUnits } from '../read/units.js';
import { definedPrims, instancesAbove, type StageEditor } from './editor.js';

/** `<path>`, or `<path> and 3 more`. */
export function describePrims(prims: readonly ComposedPrim[]): string {
  return `<${prims[0].path}>${prims.length > 1 ? ` and ${prims.length - 1} more` : ''}`;
}

/** What the steps of one edit share. */
export class Editing implements Units {
  constructor(
    readonly editor: StageEditor,
    readonly file: string,
    /** Whether an instance is made an ordinary prim, so that what it holds can be changed. */
    readonly opensInstances: boolean,
    readonly diagnostics: Diagnostics,
  ) {}

  /** Of the stage's units, in SI. They are looked up on use, since a stage without them draws a warning. */
  get length(): number {
    return stageUnits(this.editor.stage, this.file, this.diagnostics).length;
  }

  get mass(): number {
    return stageUnits(this.editor.stage, this.file, this.diagnostics).mass;
  }

  prims(): ComposedPrim[] {
    return definedPrims(this.editor.stage.prims);
  }

  /** The items whose prims can be changed. The others are reported as not getting `what`. */
  writable<T>(
    what: string,
    items: readonly T[],
    primOf: (item: T) => ComposedPrim,
    report: 'warn' | 'error' = 'warn',
  ): T[] {
    if (this.opensInstances) {
      for (const item of items) {
        for (const instance of instancesAbove(primOf(item))) this.editor.edit(instance).stopInstancing();
      }
    }
    const byPlace = groupBy(items, (item) => instancesAbove(primOf(item)).length > 0);
    const sealed = byPlace.get(true)?.map(primOf);
    if (sealed) {
      const message = `${what} cannot be set on ${describePrims(sealed)}: what lies inside an instance is read-only`;
      const hint = 'Set makeInstanceable to false, which opens those instances.';
      this.diagnostics[report]('option-unused', message, sealed[0].source, hint);
    }
    return byPlace.get(false) ?? [];
  }

  /** Authors SI values in the stage's units. */
  setProps(prim: ComposedPrim, table: CfgTable, values: Partial<Record<string, Setting>>, place?: PropsPlace): void {
    const converted = Object.entries(values).map(([key, value]): [string, Setting | undefined] => [
      key,
      typeof value === 'number' && value !== 0 ? value / stageUnitOf(table[key], this) : value,
    ]);
    setProps(this.editor.edit(prim), table, Object.fromEntries(converted), place);
  }
}
