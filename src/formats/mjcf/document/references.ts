import type { Spec } from '../spec.js';
import { text } from '../values.js';

export interface Reference {
  attribute: string;
  kind: string;
  name: string;
}

/** For each kind of element, the attributes that name one. They mean the same wherever they occur. */
const ATTRIBUTES = {
  body: 'body body1 body2 subtree1 subtree2 target',
  joint: 'joint joint1 joint2 jointinparent',
  geom: 'geom geom1 geom2',
  site: 'site site1 site2 sidesite refsite cranksite slidersite',
  tendon: 'tendon tendon1 tendon2',
  camera: 'camera',
  actuator: 'actuator',
  flex: 'flex',
  mesh: 'mesh',
  hfield: 'hfield',
  material: 'material',
  texture: 'texture',
};
const KINDS = new Map(
  Object.entries(ATTRIBUTES).flatMap(([kind, names]) => names.split(' ').map((name) => [name, kind] as const)),
);
const KIND_GIVEN_BY = new Map(Object.entries({ objname: 'objtype', refname: 'reftype' }));

export const ASSET_KINDS = new Set(['mesh', 'hfield', 'material', 'texture']);

function kindNamedBy(spec: Spec, attribute: string): string | undefined {
  const typeAttribute = KIND_GIVEN_BY.get(attribute);
  if (typeAttribute === undefined) return KINDS.get(attribute);
  const type = text(spec, typeAttribute);
  return type === 'xbody' ? 'body' : type;
}

/** What the element's own attributes and its defaults name. */
export function referencesOf(spec: Spec): Reference[] {
  const found: Reference[] = [];
  for (const layer of spec.layers) {
    for (const attribute of layer.attributes.keys()) {
      const kind = kindNamedBy(spec, attribute);
      if (kind === undefined || spec.onNodes?.includes(attribute)) continue;
      if (found.some((reference) => reference.attribute === attribute)) continue;
      const name = text(spec, attribute);
      if (name) found.push({ attribute, kind, name });
    }
  }
  return found;
}

/** The same, with those of a tendon's path or a material's layers. */
export function allReferencesOf(spec: Spec): Reference[] {
  return [spec, ...spec.children].flatMap(referencesOf);
}
