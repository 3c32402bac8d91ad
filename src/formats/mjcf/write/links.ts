import { combineMasses, transformMass, type MassProperties } from '../../../geometry/inertia.js';
import { compose, identityPose, relativeTo, type Pose } from '../../../geometry/pose.js';
import type { Asset, Body } from '../../../model/asset.js';
import type { Joint } from '../../../model/joint.js';
import { childInParent } from '../../../model/kinematics.js';
import { walkTree, type TreeNode } from '../../../model/tree.js';
import { lookUp, UniqueNames } from '../../../support/collections.js';
import type { Diagnostics } from '../../../support/diagnostics.js';
import type { XmlNode } from '../../../support/xml-writer.js';
import { writableName } from './names.js';

/** A joint of a `<body>`, with its frame in that body. */
export interface SeatedJoint {
  /** Absent for the free joint of a body that has none in the Asset. */
  joint?: Joint;
  frame: Pose;
  /** Its element, once that is written. */
  node?: XmlNode;
}

/** A `<body>`, or the world. */
export class Link {
  readonly worldPose: Pose;
  /** The topmost link that it is rigidly joined to: one with joints, a mocap body or the world. */
  readonly weld: Link;
  /** The link above it that hangs from the world. */
  readonly root: Link;
  /** Its elements, without the bodies. */
  readonly content: XmlNode[] = [];
  inertial?: MassProperties;
  /** Of the bodies in `content` that are nodes of soft bodies. NaN if only MuJoCo can tell. */
  nodeFreedoms = 0;

  constructor(
    readonly name: string,
    /** Absent for the world and for a frame. */
    readonly body?: Body,
    readonly parent?: Link,
    readonly pose = identityPose(),
    readonly joints: readonly SeatedJoint[] = [],
    readonly isMocap = false,
  ) {
    this.worldPose = parent ? compose(parent.worldPose, pose) : pose;
    this.root = parent?.parent ? parent.root : this;
    this.weld = parent && joints.length === 0 && !isMocap ? parent.weld : this;
  }

  /** Whether forces can move it. */
  get isDynamic(): boolean {
    return this.weld.joints.length > 0;
  }
}

/** What has been gathered on the way down from the last link, in the frame of that link. */
interface Chain {
  top: Link;
  pose: Pose;
  joints: SeatedJoint[];
  masses: MassProperties[];
}

/** The bodies and frames that something names as a body. */
function namedLinks({ actuators, sensors, cameras, lights, softBodies }: Asset): Set<string | undefined> {
  const targets = [
    ...actuators.map(({ target }) => target),
    ...sensors.flatMap(({ targets }) => Object.values(targets)),
  ];
  return new Set([
    ...targets.filter(({ type }) => type === 'body').map(({ name }) => name),
    ...[...cameras, ...lights].map(({ target }) => target),
    ...softBodies.flatMap(({ body, frame, mujoco = {} }) => [
      frame ?? body ?? undefined,
      ...Object.keys(mujoco)
        .filter((key) => /^(connect|rider)_\d+$/.test(key))
        .map((key) => String(mujoco[key])),
    ]),
  ]);
}

function occupiedBodies({ shapes, sites, frames, cameras, lights, joints }: Asset): Set<string | null> {
  return new Set([
    ...[...shapes, ...sites, ...frames, ...cameras, ...lights].map(({ body }) => body),
    ...joints.filter(({ closesLoop }) => closesLoop).flatMap(({ parent, child }) => [parent, child]),
  ]);
}

/** MuJoCo allows a body six degrees of freedom, and nothing that turns after a ball. */
function fitInOneBody(joints: readonly (Joint | undefined)[]): boolean {
  const types = joints.map((joint) => joint?.type ?? 'free').filter((type) => type !== 'fixed');
  const ball = types.indexOf('ball');
  if (types.includes('free') || types.length + (ball < 0 ? 0 : 2) > 6) return false;
  return ball < 0 || types.slice(ball + 1).every((type) => type === 'prismatic');
}

function extend({ top, pose: above, joints, masses }: Chain, { body, joint }: TreeNode): Chain {
  const pose = joint ? compose(above, childInParent(joint)) : body.pose;
  const own = joint?.type === 'fixed' ? [] : [{ joint, frame: compose(pose, joint?.childFrame ?? identityPose()) }];
  const mass = body.inertial ? [transformMass(body.inertial, pose)] : [];
  return { top, pose, joints: [...joints, ...own], masses: [...masses, ...mass] };
}

function linkAt(name: string, body: Body, { top, pose, joints, masses }: Chain, diagnostics: Diagnostics): Link {
  const isLoose = !top.parent && joints.every(({ joint }) => !joint || joint.type === 'free');
  const isMocap = isLoose && body.kinematic === true;
  const isHeld = isMocap || (isLoose && body.props?.rigidBodyEnabled === false);
  if (!isLoose && body.kinematic) {
    const message = `link "${body.name}" is kinematic, but MuJoCo's mocap bodies have no joint, so its joint moves it`;
    diagnostics.warn('not-representable', message, body.source);
  }
  const seated = isHeld ? [] : joints.map(({ joint, frame }) => ({ joint, frame: relativeTo(pose, frame) }));
  const link = new Link(name, body, top, pose, seated, isMocap);
  const isAlone = masses.length === (body.inertial ? 1 : 0);
  const total = isAlone ? undefined : combineMasses(masses);
  link.inertial = total ? transformMass(total, relativeTo(pose, identityPose())) : body.inertial;
  return link;
}

/** Whether it is URDF's link for the world, and has nothing that the world cannot have. */
function isWorld(body: Body, { top, pose, joints }: Chain): boolean {
  const isMoved = [...pose.position, ...pose.rotation.slice(0, 3)].some(Boolean);
  return body.name === 'world' && !top.parent && joints.length === 0 && !body.inertial && !isMoved;
}

/** The bodies of the MJCF file. Intermediate bodies are folded into the body below, which gets their joints. */
export function buildLinks(
  asset: Asset,
  diagnostics: Diagnostics,
): { links: Link[]; linkOf: Map<string | null, Link> } {
  const world = new Link('world');
  const linkOf = new Map<string | null, Link>([[null, world]]);
  const taken = new UniqueNames(['world', ...[...asset.bodies, ...asset.frames].map(({ name }) => name)]);
  const nameFor = ({ name, source }: Body): string => {
    const writable = writableName(name, diagnostics, source);
    if (writable !== name) return taken.claim(writable);
    if (name !== 'world') return name;
    const changed = taken.claim(name);
    diagnostics.info('name-changed', `link "world" is "${changed}", since MuJoCo has its own world`, source);
    return changed;
  };
  const [named, occupied] = [namedLinks(asset), occupiedBodies(asset)];
  const startAt = (top: Link): Chain => ({ top, pose: identityPose(), joints: [], masses: [] });

  const chains = new Map<TreeNode | undefined, Chain>([[undefined, startAt(world)]]);
  for (const node of walkTree(asset)) {
    const { body, children } = node;
    const chain = extend(lookUp(chains, node.parent), node);
    const isBare = body.intermediate && children.length === 1 && !named.has(body.name) && !occupied.has(body.name);
    if (isBare && fitInOneBody([...chain.joints.map(({ joint }) => joint), children[0].joint])) {
      chains.set(node, chain);
      continue;
    }
    const link = isWorld(body, chain) ? world : linkAt(nameFor(body), body, chain, diagnostics);
    linkOf.set(body.name, link);
    chains.set(node, startAt(link));
  }
  for (const { name, body, pose } of asset.frames) {
    if (name === 'world' && body === null) linkOf.set(name, world);
    else if (named.has(name)) linkOf.set(name, new Link(nameFor({ name, pose }), undefined, linkOf.get(body), pose));
  }
  return { links: [...new Set(linkOf.values())], linkOf };
}
