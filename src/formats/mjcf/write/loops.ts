import {
  compose,
  conjugate,
  multiplyQuats,
  normalizeQuat,
  scalarFirst,
  transformPoint,
  type Pose,
} from '../../../geometry/pose.js';
import { norm, scale, subtract, type Vec3 } from '../../../geometry/vector.js';
import type { Joint } from '../../../model/joint.js';
import { lookUp } from '../../../support/collections.js';
import { xmlNode, type XmlAttributes, type XmlNode } from '../../../support/xml-writer.js';
import { rangeOf, tidy, unless } from './attributes.js';
import type { Link } from './links.js';
import type { Model } from './model.js';
import { addMarker } from './sites.js';

/** In metres. Two anchors this near are one, as single precision goes. */
const SAME_POINT = 1e-6;
/** In metres, how far the two points of a hinge are from its frame. */
const HINGE_REACH = 0.05;
const LOST_IN_A_LOOP = {
  lower: 'limits',
  upper: 'limits',
  damping: 'damping',
  friction: 'friction',
  spring: 'spring',
  armature: 'armature',
};

interface End {
  link: Link;
  frame: Pose;
}

/** MJCF leaves out the second body if it is the world. */
function endsOf({ linkOf }: Model, { parent, parentFrame, child, childFrame }: Joint): End[] {
  const ends = [
    { link: lookUp(linkOf, parent), frame: parentFrame },
    { link: lookUp(linkOf, child), frame: childFrame },
  ];
  return ends[0].link.parent ? ends : ends.reverse();
}

const bodiesOf = ([first, second]: End[]): XmlAttributes => ({
  body1: first.link.name,
  body2: unless('world', second.link.name),
});

function markersAt(model: Model, name: string, ends: End[], offset: Vec3): string[] {
  return ends.map(({ link, frame }, index) =>
    addMarker(model, link, `${name}_${index + 1}`, { position: transformPoint(frame, offset), rotation: [0, 0, 0, 1] }),
  );
}

/** One anchor does for two points that coincide as modelled. Others need a site each. */
function connect(model: Model, name: string, ends: End[], offset: Vec3): XmlAttributes {
  const [first, second] = ends.map(({ link, frame }) => transformPoint(compose(link.worldPose, frame), offset));
  if (norm(subtract(first, second)) < SAME_POINT) {
    return { ...bodiesOf(ends), anchor: tidy(transformPoint(ends[0].frame, offset)) };
  }
  const [site1, site2] = markersAt(model, name, ends, offset);
  return { site1, site2 };
}

function weld(ends: End[]): XmlAttributes {
  const [first, second] = ends.map(({ frame }) => frame);
  const turn = normalizeQuat(multiplyQuats(first.rotation, conjugate(second.rotation)));
  return {
    ...bodiesOf(ends),
    anchor: unless([0, 0, 0], tidy(second.position)),
    relpose: tidy([...first.position, ...scalarFirst(turn)]),
  };
}

function equalitiesOf(model: Model, joint: Joint, ends: End[]): XmlNode[] {
  const lost = Object.entries(joint).flatMap(([key, value]) =>
    key in LOST_IN_A_LOOP && (value || (value === 0 && /lower|upper/.test(key)))
      ? LOST_IN_A_LOOP[key as keyof typeof LOST_IN_A_LOOP]
      : [],
  );
  for (const what of lost) model.leaveOut(`the ${what} of joint "${joint.name}", which closes a loop`, joint);
  const tag = joint.type === 'fixed' ? 'weld' : 'connect';
  const shared = { active: joint.disabled ? false : undefined, ...model.settings(`equality/${tag}`, joint) };
  const offsets: Vec3[] =
    joint.type === 'revolute' ? [-HINGE_REACH, HINGE_REACH].map((reach) => scale(joint.axis, reach)) : [[0, 0, 0]];
  return offsets.map((offset) => {
    const name = model.claim('equality', joint.name);
    return xmlNode(tag, { name, ...(tag === 'weld' ? weld(ends) : connect(model, name, ends, offset)), ...shared });
  });
}

function ropeOf(model: Model, joint: Joint & { type: 'distance' }, ends: End[]): XmlNode {
  const name = model.claim('tendon', joint.name);
  const range = rangeOf(Math.max(joint.lower ?? 0, 0), joint.upper);
  const path = markersAt(model, name, ends, [0, 0, 0]).map((site) => xmlNode('site', { site }));
  return xmlNode('spatial', { name, limited: joint.disabled ? false : undefined, range }, path);
}

/** A weld, a connect, two connects on the axis of a hinge, or a tendon with limits for a distance. */
export function writeLoops(model: Model): { equalities: XmlNode[]; tendons: XmlNode[] } {
  const [equalities, tendons]: XmlNode[][] = [[], []];
  for (const joint of model.asset.joints.filter(({ closesLoop }) => closesLoop)) {
    const ends = endsOf(model, joint);
    if (ends[0].link === ends[1].link) continue;
    if (joint.type === 'distance') tendons.push(ropeOf(model, joint, ends));
    else equalities.push(...equalitiesOf(model, joint, ends));
  }
  return { equalities, tendons };
}
