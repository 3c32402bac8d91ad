import { lookUp } from '../../../support/collections.js';
import { xmlNode, type XmlAttributes, type XmlNode } from '../../../support/xml-writer.js';
import { poseAttributes } from './attributes.js';
import { writeInertials } from './inertials.js';
import { jointNode } from './joints.js';
import type { Link } from './links.js';
import type { Model } from './model.js';

/** MuJoCo's XML parser stops at 500 levels, of which the root, the world and a geom take some. */
const DEEPEST_BODY = 496;

function bodyAttributes(model: Model, { name, body, pose, isMocap }: Link): XmlAttributes {
  const placed = { name, ...poseAttributes(pose), mocap: isMocap || undefined };
  if (!body) return placed;
  const { disableGravity, rigidBodyEnabled, density, ...props } = body.props ?? {};
  const { enabledSelfCollisions, selfCollisionEnabled, ...articulation } = body.articulationProps ?? {};
  const isStuckOn = rigidBodyEnabled === false && lookUp(model.linkOf, body.name).isDynamic;
  model.leaveOutProps({ ...props, ...articulation, ...(isStuckOn && { rigidBodyEnabled }) }, 'link', body);
  if (body.contactThreshold !== undefined) {
    model.leaveOut(`the contact reporting of link "${body.name}"`, body, 'MuJoCo lists every contact without it.');
  }
  return { ...placed, gravcomp: disableGravity ? 1 : undefined, ...model.settings('worldbody/body', body) };
}

/** Gives each link its inertial and its joints. */
export function writeBodies(model: Model): void {
  writeInertials(model);
  for (const { joints, content } of model.links) {
    for (const seated of joints) content.push((seated.node = jointNode(model, seated)));
  }
}

/** The `<worldbody>`, once the links have all their content. */
export function nestBodies(model: Model): XmlNode {
  const nested = new Map<Link, { node: XmlNode; depth: number }>();
  for (const link of model.links) {
    const above = link.parent && lookUp(nested, link.parent);
    const node = above
      ? xmlNode('body', bodyAttributes(model, link), link.content)
      : xmlNode('worldbody', {}, link.content);
    const depth = above ? above.depth + 1 : 0;
    above?.node.children.push(node);
    nested.set(link, { node, depth });
    if (depth !== DEEPEST_BODY + 1) continue;
    const message = `link "${link.name}" is more than ${DEEPEST_BODY} bodies deep, so MuJoCo cannot parse the file`;
    model.diagnostics.warn(
      'not-representable',
      message,
      link.body?.source,
      'Shorten the chain, or use --merge-joints.',
    );
  }
  return lookUp(nested, model.links[0]).node;
}
