import { compose, identityPose, invert, type Pose } from '../../../geometry/pose.js';
import { norm } from '../../../geometry/vector.js';
import type { Asset, Body, Frame } from '../../../model/asset.js';
import type { Joint } from '../../../model/joint.js';
import { childInParent } from '../../../model/kinematics.js';
import type { Shape } from '../../../model/shape.js';
import { isFixedToWorld, walkTree, type TreeNode } from '../../../model/tree.js';
import { lookUp, UniqueNames } from '../../../support/collections.js';
import { takenJointNames } from '../../../transforms/fix-base.js';
import type { Losses } from '../../losses.js';
import { chainOf, type Chain, type Motion } from './motions.js';
import { isIdentity } from './origin.js';

const WORLD = 'world';
/** In metres. Less is the rounding of floats. */
const NOTICEABLE = 1e-6;

export interface LinkJoint {
  name: string;
  parent: string;
  origin: Pose;
  motion: Motion;
  /** The joint that this is, or is a part of. */
  source?: Joint;
}

export interface Link {
  name: string;
  /** Absent for the root. */
  joint?: LinkJoint;
  /** Absent for the world, a frame, a site, and the inner links of a chain. */
  body?: Body;
  /** Takes poses from the frame of the body that the link is on to the link's own. */
  fromBody: Pose;
  /** In the link's frame. */
  shapes: Shape[];
}

const isFree = ({ body, joint }: TreeNode): boolean => !body.kinematic && (!joint || joint.type === 'free');

/** An asset as URDF wants it: one root, joints of URDF's types, and each link's frame on its joint. */
export class LinkTree {
  /** Parents first. */
  readonly links: Link[] = [];
  /** By the name of a body or frame, or null for the world. */
  private readonly linkOf = new Map<string | null, Link>();
  private readonly linkNames: UniqueNames;
  private readonly jointNames: UniqueNames;

  constructor(
    private readonly asset: Asset,
    private readonly losses: Losses,
  ) {
    this.linkNames = new UniqueNames([WORLD, ...[...asset.bodies, ...asset.frames].map(({ name }) => name)]);
    this.jointNames = takenJointNames(asset);
    const nodes = walkTree(asset);
    this.addRoot(nodes.filter(({ parent }) => !parent));
    for (const node of nodes) if (!this.linkOf.has(node.body.name)) this.addBody(node);
    for (const frame of asset.frames) {
      if (!this.linkOf.has(frame.name)) this.linkOf.set(frame.name, this.addMarker(frame, this.ownName(frame)));
    }
    for (const site of asset.sites) this.addMarker(site, this.newName('site', site));
    for (const shape of asset.shapes) {
      const link = lookUp(this.linkOf, shape.frame ?? shape.body);
      link.shapes.push({ ...shape, pose: compose(link.fromBody, shape.pose) });
    }
  }

  private add(link: Omit<Link, 'shapes'>): Link {
    const added = { ...link, shapes: [] };
    this.links.push(added);
    return added;
  }

  private newName(kind: string, { name, source }: Frame | Body): string {
    const claimed = this.linkNames.claim(name || kind);
    if (name && claimed !== name) {
      this.losses.diagnostics.info('name-changed', `${kind} "${name}" is the link "${claimed}"`, source);
    }
    return claimed;
  }

  /** Readers take a link named `world` for the world, so no other may have that name. */
  private ownName(element: Frame | Body): string {
    return element.name && element.name !== WORLD ? element.name : this.newName('link', element);
  }

  private addRoot(tops: readonly TreeNode[]): void {
    const { frames, sites, shapes } = this.asset;
    const still = [...frames, ...sites, ...shapes].filter(({ body }) => body === null);
    const fromBody = identityPose();
    if (tops.length === 1 && isFree(tops[0]) && still.length === 0) {
      const { body } = tops[0];
      this.linkOf.set(body.name, this.add({ name: this.ownName(body), body, fromBody }));
      this.losses.properties('floating link', body, { 'starting pose': !isIdentity(body.pose) });
      return;
    }
    // What was read from URDF has the root that it had there: a body or a frame at the origin.
    const body = tops.find((top) => top.body.name === WORLD && isFixedToWorld(top) && isIdentity(top.body.pose))?.body;
    const onlyFloats = still.length === 1 && tops.length === 1 && tops[0].joint?.type === 'free';
    const frame = frames.find(
      (item) => item.body === null && isIdentity(item.pose) && (item.name === WORLD || (onlyFloats && item.name)),
    );
    const root = this.add({ name: frame?.name ?? WORLD, body, fromBody });
    for (const name of [null, body?.name, frame?.name]) if (name !== undefined) this.linkOf.set(name, root);
  }

  private chainAbove({ body, joint }: TreeNode): Chain {
    const { diagnostics } = this.losses;
    if (body.kinematic && (!joint || joint.type === 'free')) {
      const message = `URDF has no kinematic bodies, so "${body.name}" is fixed where it stands`;
      diagnostics.warn('not-representable', message, body.source);
      return { pivot: [0, 0, 0], steps: [{ type: 'fixed' }] };
    }
    this.losses.properties('link', body, { 'kinematic motion': body.kinematic });
    return joint ? chainOf(joint, this.losses) : { pivot: [0, 0, 0], steps: [{ type: 'floating' }] };
  }

  private addBody(node: TreeNode): void {
    const { body, joint } = node;
    const { pivot, steps } = this.chainAbove(node);
    const name = this.ownName(body);
    const frame = { ...identityPose(), position: pivot };
    if (norm(pivot) > NOTICEABLE && !body.intermediate) {
      const message = `the frame of link "${name}" moved ${Number(norm(pivot).toPrecision(3))} m, onto its joint`;
      this.losses.diagnostics.info('not-representable', message, body.source);
    }

    let above = lookUp(this.linkOf, joint?.parent ?? null);
    let origin = compose(above.fromBody, compose(joint ? childInParent(joint) : body.pose, frame));
    for (const [index, motion] of steps.entries()) {
      const stem = joint?.name || `${name}_joint`;
      const wanted = steps.length > 1 ? `${stem}_${motion.suffix ?? index}` : stem;
      const jointName = wanted === joint?.name ? wanted : this.jointNames.claim(wanted);
      const isLast = index === steps.length - 1;
      above = this.add({
        name: isLast ? name : this.linkNames.claim(`${jointName}_link`),
        joint: { name: jointName, parent: above.name, origin, motion, source: joint },
        body: isLast ? body : undefined,
        fromBody: invert(frame),
      });
      origin = identityPose();
    }
    this.linkOf.set(body.name, above);
  }

  private addMarker({ body, pose }: Frame, name: string): Link {
    const parent = lookUp(this.linkOf, body);
    const joint: LinkJoint = {
      name: this.jointNames.claim(`${name}_fixed`),
      parent: parent.name,
      origin: compose(parent.fromBody, pose),
      motion: { type: 'fixed' },
    };
    return this.add({ name, joint, fromBody: invert(pose) });
  }
}
