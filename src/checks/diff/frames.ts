import { compose, type Pose } from '../../geometry/pose.js';
import { lookUp } from '../../support/collections.js';
import type { Anatomy, Part } from './parts.js';
import { both, type Pair, type Report } from './report.js';

/** Welded links, frames and sites. The frame of a link that moves is a convention: URDF puts it on the joint. */
function landmarksOf(anatomy: Anatomy): Map<string, { pose: Pose; part: Part }> {
  const { asset, parts, partOf } = anatomy;
  const welded = parts.flatMap(({ bodies }, index) => bodies.slice(index === 0 ? 0 : 1));
  const riders = [...asset.sites, ...asset.frames].map(({ name, body, pose }) => ({
    name,
    body,
    pose: compose(anatomy.poseOf(body), pose),
  }));
  const all = [
    ...riders,
    ...welded.flatMap(({ name, pose, intermediate }) => (intermediate ? [] : { name, body: name, pose })),
  ];
  return new Map(
    all.filter(({ name }) => name).map(({ name, body, pose }) => [name, { pose, part: lookUp(partOf, body) }]),
  );
}

/** A name that only one asset has is no difference, since a link may have been merged away. */
export function compareFrames(anatomies: Pair<Anatomy>, matches: ReadonlyMap<Part, Part>, report: Report): void {
  const [first, second] = both(anatomies, landmarksOf);
  for (const [name, here] of first) {
    const there = second.get(name);
    if (!there) continue;
    const element = `frame "${name}"`;
    if (matches.has(here.part) && matches.get(here.part) !== there.part) {
      report.add(['structure', element, 'carrier'], [here.part.label, there.part.label]);
    }
    report.point(['poses', element, 'position'], [here.pose.position, there.pose.position]);
    report.rotation(['poses', element, 'rotation'], [here.pose.rotation, there.pose.rotation]);
  }
}
