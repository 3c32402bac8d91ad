import { compose, identityPose, normalizeQuat, relativeTo, type Pose } from '../../../geometry/pose.js';
import type { Vec3 } from '../../../geometry/vector.js';
import type { Joint } from '../../../model/joint.js';
import type { Spec } from '../spec.js';
import { numbers, requiredText, text } from '../values.js';
import { refuse, worldPose, type Placement, type References } from './references.js';

type Ends = [Placement, Placement];

export type LoopFrames = Pick<Joint, 'parent' | 'child' | 'parentFrame' | 'childFrame'>;

function moved({ body, pose }: Placement, offset: Pose): Placement {
  return { body, pose: compose(pose, offset) };
}

/** The frame on the body of `side` that lies on `other` in the modelled pose. */
function matching(side: Placement, other: Placement, references: References): Placement {
  return moved(side, relativeTo(worldPose(side, references), worldPose(other, references)));
}

function siteEnds(spec: Spec, references: References): Ends {
  const mixed = ['body1', 'body2', 'anchor', 'relpose'].find((attribute) => text(spec, attribute) !== undefined);
  if (mixed) refuse(spec, `has both sites and ${mixed}`, 'Give either site1 and site2, or bodies.');
  const [first, second] = ['site1', 'site2'].map((attribute) => references.sites.get(spec, attribute));
  if (first === second) refuse(spec, `joins the site "${first.name}" to itself`, 'Name two different sites.');
  if (spec.tag === 'weld') return [first, second];
  // A ball joint's position is zero as modelled, however its sites are turned.
  const { rotation } = matching(second, first, references).pose;
  return [first, { body: second.body, pose: { position: second.pose.position, rotation } }];
}

function bodyEnds(spec: Spec, references: References): Ends {
  const first = references.links.get(spec, 'body1');
  const second = text(spec, 'body2') ? references.links.get(spec, 'body2') : { body: null, pose: identityPose() };
  const name = requiredText(spec, 'body1');
  if (name === (text(spec, 'body2') || 'world'))
    refuse(spec, `joins the body "${name}" to itself`, 'Name two different bodies.');
  if (spec.tag === 'connect') requiredText(spec, 'anchor');
  const anchor = { ...identityPose(), position: (numbers(spec, 'anchor', 3) ?? [0, 0, 0]) as Vec3 };

  // The anchor of a connect is on the first body, and that of a weld on the second.
  if (spec.tag === 'connect') return [moved(first, anchor), matching(second, moved(first, anchor), references)];
  const anchored = moved(second, anchor);
  const [px, py, pz, w, x, y, z] = numbers(spec, 'relpose', 7) ?? [0, 0, 0, 0, 0, 0, 0];
  if (Math.hypot(w, x, y, z) === 0) return [matching(first, anchored, references), anchored];
  return [moved(first, { position: [px, py, pz], rotation: normalizeQuat([x, y, z, w]) }), anchored];
}

/** The frames that a `<connect>` or `<weld>` holds together. Undefined if both are on one body. */
export function loopFrames(spec: Spec, references: References): LoopFrames | undefined {
  const hasSites = text(spec, 'site1') !== undefined || text(spec, 'site2') !== undefined;
  const ends = (hasSites ? siteEnds : bodyEnds)(spec, references);
  const [parent, child] = ends[1].body === null ? ends.reverse() : ends;
  if (child.body === null || child.body === parent.body) return undefined;
  return { parent: parent.body, child: child.body, parentFrame: parent.pose, childFrame: child.pose };
}
