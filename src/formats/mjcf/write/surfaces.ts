import type { Collider, PhysicsMaterial, Shape } from '../../../model/shape.js';
import type { XmlAttributes } from '../../../support/xml-writer.js';
import { leading, unless } from './attributes.js';
import type { Model } from './model.js';
import { FRICTION } from './pair-settings.js';

/** The props that say how a mesh is cut into hulls, which has been done. */
const HULL_PROPS = [
  'maxConvexHulls',
  'hullVertexLimit',
  'errorPercentage',
  'minThickness',
  'voxelResolution',
  'shrinkWrap',
];

function frictionOf(model: Model, material: PhysicsMaterial, shape: Shape): number[] | undefined {
  const { name, staticFriction, dynamicFriction, frictionCombineMode = 'max' } = material;
  const lost = {
    'static friction': staticFriction !== dynamicFriction,
    restitution: material.restitution,
    'way of combining friction': frictionCombineMode !== 'max',
    'contact stiffness': material.contactStiffness,
    'contact damping': material.contactDamping,
  };
  for (const [what, isSet] of Object.entries(lost)) {
    if (isSet)
      model.leaveOut(`the ${what} of physics material "${name}"`, {
        source: shape.source && { file: shape.source.file },
      });
  }
  const { torsionalFriction = FRICTION[1], rollingFriction = FRICTION[2] } = material;
  return leading(FRICTION, [dynamicFriction, torsionalFriction, rollingFriction]);
}

/** How a geom touches others. */
export function contactAttributes(model: Model, shape: Shape, collider: Collider): XmlAttributes {
  const { material, mask, margin, gap, props = {} } = collider;
  const lost = Object.entries(props).filter(([key]) => !HULL_PROPS.includes(key) && key !== 'collisionEnabled');
  model.leaveOutProps(Object.fromEntries(lost), 'collider', shape);
  return {
    // MuJoCo reads masks as signed numbers.
    contype: mask && unless(1, mask.type | 0),
    conaffinity: mask && unless(1, mask.affinity | 0),
    friction: material && frictionOf(model, material, shape),
    margin: margin || undefined,
    gap: gap || undefined,
  };
}
