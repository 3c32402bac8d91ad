import { combineMasses, transformMass, type MassProperties } from '../../geometry/inertia.js';
import { compose, identityPose, type Pose } from '../../geometry/pose.js';
import type { Asset, Body } from '../../model/asset.js';
import type { Joint } from '../../model/joint.js';
import type { Shape } from '../../model/shape.js';
import { isFixedToWorld, walkTree, weldedGroups } from '../../model/tree.js';
import { byName, groupBy, lookUp } from '../../support/collections.js';

/** Links that move as one, whether or not they were merged. Everything is in the asset's frame. */
export interface Part {
  /** For messages. */
  label: string;
  /** Its bodies and frames, topmost first. */
  links: string[];
  bodies: Body[];
  isWorld: boolean;
  /** Absent for the world, and for a free part. */
  joint?: Joint;
  mass?: MassProperties;
  shapes: Shape[];
}

/** An asset without the choices that formats make differently. */
export interface Anatomy {
  asset: Asset;
  /** The world first, then parents before their children. */
  parts: Part[];
  /** By the name of a body, or null for the world. */
  partOf: Map<string | null, Part>;
  poseOf(body: string | null): Pose;
}

/** With `asOne`, the whole asset is one part. */
export function anatomyOf(asset: Asset, asOne: boolean): Anatomy {
  const bodies = byName(asset.bodies);
  const poseOf = (body: string | null): Pose => (body === null ? identityPose() : lookUp(bodies, body).pose);
  const framesOn = groupBy(asset.frames, ({ body }) => body);
  const shapesOn = groupBy(asset.shapes, ({ body }) => body);
  const partOf = new Map<string | null, Part>();

  const makePart = (label: string, members: Body[], joint?: Joint, withWorld = false): Part => {
    const names = [...members.map(({ name }) => name), ...(withWorld ? [null] : [])];
    const part = {
      label,
      bodies: members,
      isWorld: withWorld,
      joint: joint?.type === 'free' ? undefined : joint,
      links: names.flatMap((name) => [name ?? [], (framesOn.get(name) ?? []).map((frame) => frame.name)].flat()),
      mass: combineMasses(members.flatMap(({ inertial, pose }) => (inertial ? transformMass(inertial, pose) : []))),
      shapes: names.flatMap((name) =>
        (shapesOn.get(name) ?? []).map((shape) => ({ ...shape, pose: compose(poseOf(name), shape.pose) })),
      ),
    };
    for (const name of names) partOf.set(name, part);
    return part;
  };

  const groups = weldedGroups(walkTree(asset));
  const isStill = ([root]: (typeof groups)[number]): boolean => asOne || isFixedToWorld(root);
  const still = groups.filter(isStill).flatMap((group) => group.map(({ body }) => body));
  const world = makePart(asOne ? 'the asset' : 'what is fixed to the world', still, undefined, true);
  const moving = groups
    .filter((group) => !isStill(group))
    .map((group) => {
      const members = group.map(({ body }) => body);
      return makePart(`link "${members[0].name}"`, members, group[0].joint);
    });
  return { asset, parts: [world, ...moving], partOf, poseOf };
}
