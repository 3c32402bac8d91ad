import { lookUp } from '../../support/collections.js';
import type { Anatomy, Part } from './parts.js';
import { both, type Pair, type Report } from './report.js';

function describeHold({ parts }: Anatomy, part: Part): string {
  return part === parts[0] ? 'fixed to the world' : part.joint ? `on joint "${part.joint.name}"` : 'free';
}

/**
 * Finds each part of the first asset in the second: by its joint's name, or else by the name of one of its links.
 * Reports those that have no partner.
 */
export function matchParts(anatomies: Pair<Anatomy>, report: Report): Map<Part, Part> {
  const [first, second] = anatomies;
  const matches = new Map([[first.parts[0], second.parts[0]]]);
  const taken = new Set(matches.values());
  const byJoint = new Map(second.parts.flatMap((part) => (part.joint ? [[part.joint.name, part]] : [])));
  const byLink = both(
    anatomies,
    ({ parts }) => new Map(parts.flatMap((part) => part.links.map((link) => [link, part]))),
  );
  const holderIn = (side: 0 | 1, { links }: Part): Part | undefined =>
    links.map((link) => byLink[side].get(link)).find(Boolean);
  const free = both(anatomies, ({ parts }) => parts.slice(1).filter(({ joint }) => !joint));

  const finders = [
    ({ joint }: Part) => joint && byJoint.get(joint.name),
    (part: Part) => holderIn(1, part),
    (part: Part) => (free[0].length === 1 && free[1].length === 1 && part === free[0][0] ? free[1][0] : undefined),
  ];
  for (const find of finders) {
    for (const part of first.parts.filter((candidate) => !matches.has(candidate))) {
      const partner = find(part);
      if (!partner || taken.has(partner)) continue;
      matches.set(part, partner);
      taken.add(partner);
    }
  }

  for (const part of first.parts.slice(1)) {
    const partner = matches.get(part) ?? holderIn(1, part);
    const other =
      partner && (matches.has(part) || !partner.joint ? describeHold(second, partner) : `part of ${partner.label}`);
    report.same(['structure', part.label, 'hold'], [describeHold(first, part), other]);
  }
  for (const part of second.parts.filter((candidate) => !taken.has(candidate))) {
    const holder = holderIn(0, part);
    const other = holder && (holder.joint ? `part of ${holder.label}` : describeHold(first, holder));
    report.add(['structure', part.label, 'hold'], [other, describeHold(second, part)]);
  }
  for (const [part, partner] of matches) {
    if (part === first.parts[0]) continue;
    const isKinematic = both([part, partner], ({ bodies }) => bodies.some(({ kinematic }) => kinematic));
    report.same(['structure', part.label, 'kinematic'], isKinematic);
    if (!part.joint || !partner.joint) continue;
    const parents = [lookUp(first.partOf, part.joint.parent), lookUp(second.partOf, partner.joint.parent)] as const;
    if (matches.has(parents[0]) && matches.get(parents[0]) !== parents[1]) {
      report.add(
        ['structure', `joint "${part.joint.name}"`, 'parent'],
        both(parents, ({ label }) => label),
      );
    }
  }
  return matches;
}
