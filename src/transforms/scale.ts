import type { MassProperties } from '../geometry/inertia.js';
import type { Pose } from '../geometry/pose.js';
import { multiplyEach, type Vec3 } from '../geometry/vector.js';
import { mapAttached, type Asset } from '../model/asset.js';
import { isTerrain } from '../model/heightfield.js';
import { fail, type Diagnostics } from '../support/diagnostics.js';
import { scaleMechanism } from './scale/mechanism.js';
import { scaleShapes } from './scale/shapes.js';
import { scaleSoftBody } from './scale/soft-bodies.js';
import { stretchShape } from './scale/stretch.js';

/** The same mass, with each of its particles moved. */
function spreadMass({ mass, centerOfMass, inertia }: MassProperties, factors: Vec3): MassProperties {
  const [xx, yy, zz, xy, xz, yz] = inertia;
  const [x, y, z] = factors;
  const [a, b, c] = [(yy + zz - xx) * x * x, (xx + zz - yy) * y * y, (xx + yy - zz) * z * z].map((sum) => sum / 2);
  return {
    mass,
    centerOfMass: multiplyEach(centerOfMass, factors),
    inertia: [b + c, a + c, a + b, xy * x * y, xz * x * z, yz * y * z],
  };
}

function scalePlaces(asset: Asset, factors: Vec3): Asset {
  const scaled = (pose: Pose): Pose => ({ ...pose, position: multiplyEach(pose.position, factors) });
  const move = <T extends { pose: Pose }>(item: T): T => ({ ...item, pose: scaled(item.pose) });
  return {
    ...mapAttached(asset, move),
    frames: asset.frames.map(move),
    bodies: asset.bodies.map((body) =>
      move(body.inertial ? { ...body, inertial: spreadMass(body.inertial, factors) } : body),
    ),
    joints: asset.joints.map((joint) => ({
      ...joint,
      parentFrame: scaled(joint.parentFrame),
      childFrame: scaled(joint.childFrame),
    })),
  };
}

/**
 * Multiplies every length. As in Newton's importers, masses, efforts and gains stay, and inertias follow the lengths.
 * Only a prop or terrain can be stretched or mirrored.
 */
export function scaleAsset(asset: Asset, scale: number | Vec3, diagnostics?: Diagnostics): Asset {
  const factors: Vec3 = typeof scale === 'number' ? [scale, scale, scale] : scale;
  const [factor] = factors;
  if (factors.includes(0)) {
    fail('invalid-option', 'option scale has a zero, which leaves nothing', undefined, 'For no change, give 1.');
  }
  const isEven = factors.every((other) => other === factor && other > 0);
  if (!isEven && !asset.isProp && !isTerrain(asset)) {
    const message = `option scale is ${String(scale)}, but only a mesh or terrain can be stretched or mirrored`;
    fail('invalid-option', message, undefined, 'Give one positive factor.');
  }
  if (isEven && factor === 1) return asset;
  if (asset.bodies.some(({ inertial }) => inertial)) {
    const message = `lengths were scaled by ${String(scale)} and inertias with them; masses, efforts and gains were kept`;
    diagnostics?.info(
      'scaled',
      message,
      undefined,
      'To weigh the links at their new size, set ignoreInertialDefinitions.',
    );
  }
  if (!asset.isProp && asset.softBodies.length > 0) {
    const message = `soft bodies were scaled by ${factor} and kept their material, so their masses follow their volumes`;
    diagnostics?.info('scaled', message, undefined, 'To give one a mass, set massProps.mass in an override.');
  }
  const placed = scalePlaces(asset, factors);
  if (isEven) return scaleMechanism(scaleShapes(placed, factor), factor);
  return {
    ...placed,
    shapes: placed.shapes.map((shape) => stretchShape(shape, factors)),
    softBodies: placed.softBodies.map((body) => scaleSoftBody(body, factors)),
  };
}
