import type { Element } from '../../model/element.js';
import type { Tendon } from '../../model/mechanism.js';
import type { DiffAspect } from '../../schemas/diff-options.js';
import { byName, lookUp } from '../../support/collections.js';
import type { JointComparer } from './joints.js';
import type { Anatomy, Part } from './parts.js';
import { both, type Pair, type Report } from './report.js';

/** The elements that both lists have by name. The others are reported. */
function pairByName<T extends Element>(aspect: DiffAspect, kind: string, lists: Pair<T[]>, report: Report): Pair<T>[] {
  const [first, second] = both(lists, byName);
  return [...new Set([...first.keys(), ...second.keys()])].flatMap((name) => {
    const [a, b] = [first.get(name), second.get(name)];
    if (a && b) return [[a, b] as const];
    report.add([aspect, `${kind} "${name}"`, 'present'], [a !== undefined, b !== undefined]);
    return [];
  });
}

function describePath({ path }: Tendon): string {
  const rounded = (value: unknown): unknown => (typeof value === 'number' ? Number(value.toPrecision(6)) : value);
  return path.map((step) => Object.values(step).map(rounded).sort().join(' ')).join(', ');
}

/** What ties an asset together beside its tree. */
export function compareCouplings(
  anatomies: Pair<Anatomy>,
  matches: ReadonlyMap<Part, Part>,
  joints: JointComparer,
  report: Report,
): void {
  const loops = both(anatomies, ({ asset, partOf }) =>
    asset.joints.filter(({ closesLoop, parent, child }) => closesLoop && partOf.get(parent) !== partOf.get(child)),
  );
  for (const pair of report.covers('loops') ? pairByName('loops', 'loop joint', loops, report) : []) {
    const element = `joint "${pair[0].name}"`;
    const [here, there] = pair.map(({ parent, child }, side) =>
      [parent, child].map((end) => lookUp(anatomies[side].partOf, end)),
    );
    if (here.some((part) => matches.has(part) && !there.includes(lookUp(matches, part)))) {
      report.add(
        ['loops', element, 'ends'],
        both([here, there], (parts) => parts.map(({ label }) => label).join(' and ')),
      );
    }
    report.same(
      ['loops', element, 'enabled'],
      both(pair, ({ disabled }) => !disabled),
    );
    joints.compare(pair);
  }
  for (const pair of pairByName(
    'tendons',
    'tendon',
    both(anatomies, ({ asset }) => asset.tendons),
    report,
  )) {
    const element = `tendon "${pair[0].name}"`;
    report.same(['tendons', element, 'path'], both(pair, describePath));
    for (const key of ['stiffness', 'damping', 'frictionloss']) {
      report.entries(
        ['tendons', element, key],
        both(pair, ({ mujoco }) => [mujoco?.[key] ?? 0].flat().map(Number)),
      );
    }
  }
}
