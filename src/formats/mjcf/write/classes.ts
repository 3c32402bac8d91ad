import { groupBy } from '../../../support/collections.js';
import { xmlNode, type XmlAttributes, type XmlNode } from '../../../support/xml-writer.js';
import { asWritten } from './attributes.js';

// prettier-ignore
const SHARED = [
  'type', 'contype', 'conaffinity', 'group', 'density', 'friction', 'condim', 'priority', 'solmix', 'solref', 'solimp',
  'margin', 'gap',
];

/** A `<default>` for each class of geom, to which go the attributes that all its members have alike. */
export function writeClasses(geoms: readonly XmlNode[]): XmlNode[] {
  return [...groupBy(geoms, ({ attributes }) => attributes.class)].flatMap(([name, members]) => {
    const shared: XmlAttributes = {};
    for (const key of SHARED) {
      const value = members[0].attributes[key];
      if (value === undefined || members.some(({ attributes }) => asWritten(attributes[key]) !== asWritten(value)))
        continue;
      shared[key] = value;
      for (const { attributes } of members) attributes[key] = undefined;
    }
    if (Object.keys(shared).length > 0) return xmlNode('default', { class: name }, [xmlNode('geom', shared)]);
    for (const { attributes } of members) attributes.class = undefined;
    return [];
  });
}
