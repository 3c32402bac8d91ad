import type { Diagnostics } from '../support/diagnostics.js';
import { suggester } from '../support/suggest.js';
import type { Asset } from './asset.js';
import type { Element } from './element.js';
import { isAxisJoint, type Joint } from './joint.js';

const CYCLE_ENDS = 10;

function checkUnique(kind: string, elements: readonly Element[], diagnostics: Diagnostics): Set<string> {
  const firsts = new Map<string, Element>();
  for (const element of elements) {
    const first = firsts.get(element.name);
    if (!first) {
      firsts.set(element.name, element);
      continue;
    }
    const where = first.source?.line === undefined ? '' : ` on line ${first.source.line}`;
    const message = `${kind} "${element.name}" is already defined${where}`;
    diagnostics.error('duplicate-name', message, element.source, 'Rename one of them.');
  }
  return new Set(firsts.keys());
}

function checkTree(joints: readonly Joint[], diagnostics: Diagnostics): void {
  const inbound = new Map<string | null, Joint>();
  for (const joint of joints) {
    const other = inbound.get(joint.child);
    if (!other) {
      inbound.set(joint.child, joint);
      continue;
    }
    const message = `link "${joint.child}" is the child of both "${other.name}" and "${joint.name}", which makes a loop`;
    diagnostics.error('invalid-tree', message, joint.source, 'Remove one of the joints: links must form a tree.');
  }

  const cleared = new Set<Joint>();
  for (const start of inbound.values()) {
    const trail = new Set<Joint>();
    let joint: Joint | undefined = start;
    for (; joint && !cleared.has(joint) && !trail.has(joint); joint = inbound.get(joint.parent)) trail.add(joint);
    if (joint && trail.has(joint)) {
      const upwards = [...trail].slice([...trail].indexOf(joint)).map(({ child }) => child);
      const cycle = [joint.child, ...upwards.reverse()];
      if (cycle.length > 2 * CYCLE_ENDS + 1) {
        cycle.splice(CYCLE_ENDS, cycle.length - 2 * CYCLE_ENDS, `${cycle.length - 2 * CYCLE_ENDS} more`);
      }
      const message = `the links form a cycle: ${cycle.join(' → ')}`;
      diagnostics.error('invalid-tree', message, joint.source, 'Remove one of its joints: links must form a tree.');
    }
    for (const visited of trail) cleared.add(visited);
  }
}

/** Reports repeated names, references to nothing, and joints that do not form a tree. */
export function checkStructure(asset: Asset, diagnostics: Diagnostics): void {
  const links = checkUnique('link', [...asset.bodies, ...asset.frames], diagnostics);
  const joints = checkUnique('joint', asset.joints, diagnostics);
  const bodies = new Set(asset.bodies.map(({ name }) => name));
  const suggest = suggester();
  const refer = (
    from: string,
    owner: Element | undefined,
    name: string | null | undefined,
    known: Set<string>,
  ): void => {
    if (name === null || name === undefined || known.has(name)) return;
    const hint = `${suggest(name, known)}Define it, or correct the name.`;
    diagnostics.error('unknown-reference', `${from} "${name}", which does not exist`, owner?.source, hint);
  };

  for (const joint of asset.joints) {
    refer(`joint "${joint.name}" has the parent link`, joint, joint.parent, bodies);
    refer(`joint "${joint.name}" has the child link`, joint, joint.child, bodies);
    if (isAxisJoint(joint)) refer(`joint "${joint.name}" mimics`, joint, joint.mimic?.leader, joints);
  }
  for (const frame of asset.frames) refer(`frame "${frame.name}" is on link`, frame, frame.body, bodies);
  for (const item of [...asset.shapes, ...asset.sites, ...asset.cameras, ...asset.lights]) {
    refer(`"${item.name}" is on link`, item, item.body, bodies);
    refer(`"${item.name}" is on frame`, item, item.frame, links);
  }
  const shapes = new Set(asset.shapes.map(({ name }) => name));
  for (const side of asset.filteredPairs.flat()) {
    if ('link' in side) refer('a collision filter names link', undefined, side.link, links);
    else refer('a collision filter names shape', undefined, side.shape, shapes);
  }
  checkTree(
    asset.joints.filter((joint) => !joint.closesLoop),
    diagnostics,
  );
}
