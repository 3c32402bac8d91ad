import type { PhysicsMaterial } from '../../../model/shape.js';
import { xmlNode, type XmlNode } from '../../../support/xml-writer.js';
import type { Losses } from '../../losses.js';
import type { Link } from './tree.js';

function coefficients(material: PhysicsMaterial | undefined): Record<string, number | undefined> {
  return {
    lateral_friction: material?.dynamicFriction,
    spinning_friction: material?.torsionalFriction,
    rolling_friction: material?.rollingFriction,
    restitution: material?.restitution,
    stiffness: material?.contactStiffness,
    damping: material?.contactDamping,
  };
}

/** PyBullet's `<contact>`, which other parsers pass over. It holds one surface for the whole link. */
export function contactNode({ name, body, shapes }: Link, losses: Losses): XmlNode | undefined {
  const materials = shapes.flatMap(({ collider }) => (collider ? [collider.material] : []));
  const first = materials.find(Boolean);
  if (!first) return undefined;
  const distinct = new Set(materials.map((material) => JSON.stringify(coefficients(material))));
  losses.properties(
    'link',
    { name, source: body?.source },
    {
      'physics materials after the first': distinct.size > 1,
      'separate static friction': first.staticFriction !== first.dynamicFriction,
      'combine modes': first.frictionCombineMode ?? first.restitutionCombineMode,
    },
  );
  const given = Object.entries(coefficients(first)).filter(([, value]) => value !== undefined);
  return xmlNode(
    'contact',
    {},
    given.map(([tag, value]) => xmlNode(tag, { value })),
  );
}
