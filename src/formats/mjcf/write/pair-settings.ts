import type { XmlAttributes } from '../../../support/xml-writer.js';
import { SOLIMP, SOLREF } from '../mechanism/settings.js';
import { unless } from './attributes.js';

export const FRICTION = [1, 0.005, 0.0001];

const listOf = (geom: XmlAttributes, key: string, usual: readonly number[]): number[] =>
  usual.map((fallback, index) => Number([geom[key] ?? []].flat().at(index) ?? fallback));

/** The settings that MuJoCo would give a contact between two geoms. A `<pair>` takes none from its geoms. */
export function mixedSettings(...both: [XmlAttributes, XmlAttributes]): XmlAttributes {
  const each = (geoms: XmlAttributes[], key: string, usual: number): number[] =>
    geoms.map((geom) => Number(geom[key] ?? usual));
  const highest = Math.max(...each(both, 'priority', 0));
  const geoms = both.filter((geom) => Number(geom.priority ?? 0) === highest);
  const weights = each(geoms, 'solmix', 1);
  const share = weights[0] / weights.reduce((sum, weight) => sum + weight);
  const combine = (key: string, usual: number[], rule: (first: number, second: number) => number): number[] => {
    const [first, second = first] = geoms.map((geom) => listOf(geom, key, usual));
    return first.map((value, index) => rule(value, second[index]));
  };
  const blend = (first: number, second: number): number =>
    second + (Number.isNaN(share) ? 0.5 : share) * (first - second);
  const total = (key: string): number | undefined =>
    each(both, key, 0).reduce((sum, value) => sum + value) || undefined;

  const [sliding, torsional, rolling] = combine('friction', FRICTION, Math.max);
  const isDirect = geoms.some((geom) => listOf(geom, 'solref', SOLREF)[0] <= 0);
  return {
    condim: unless(3, Math.max(...each(geoms, 'condim', 3))),
    friction: unless([1, 1, 0.005, 0.0001, 0.0001], [sliding, sliding, torsional, rolling, rolling]),
    solref: unless(SOLREF, combine('solref', SOLREF, isDirect ? Math.min : blend)),
    solimp: unless(SOLIMP, combine('solimp', SOLIMP, blend)),
    margin: total('margin'),
    gap: total('gap'),
  };
}
