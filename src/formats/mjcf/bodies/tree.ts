import { compose, identityPose, type Pose } from '../../../geometry/pose.js';
import type { Diagnostics } from '../../../support/diagnostics.js';
import { readPose } from '../orientation.js';
import type { MjcfDocument, Spec } from '../spec.js';
import { flag } from '../values.js';

/** An element of a body, with the pose in that body of the `<frame>` elements around it. */
export interface Placed {
  spec: Spec;
  frame: Pose;
}

/** A `<body>` or the world, with its frames unwrapped. */
export class BodyNode {
  /** All that it holds but bodies, in order. The `frame` of a `<frame>` is its own pose. */
  readonly elements: Placed[] = [];
  /** Null for the world. */
  readonly name: string | null;
  readonly worldPose: Pose;
  /** The topmost body that this one is rigidly joined to: one with joints, a mocap body or the world. */
  weld: BodyNode = this;

  constructor(
    readonly spec: Spec,
    readonly parent?: BodyNode,
    readonly poseInParent = identityPose(),
    readonly isMocap = false,
  ) {
    this.name = parent ? spec.name : null;
    this.worldPose = parent ? compose(parent.worldPose, poseInParent) : poseInParent;
  }

  /** Welded to the world. */
  get isStatic(): boolean {
    return !this.weld.parent;
  }

  /** Whether forces can move it. */
  get isDynamic(): boolean {
    return !this.isStatic && !this.weld.isMocap;
  }

  get joints(): Placed[] {
    return this.elements.filter(({ spec }) => spec.tag === 'joint' || spec.tag === 'freejoint');
  }

  all(tag: string): Placed[] {
    return this.elements.filter(({ spec }) => spec.tag === tag);
  }
}

/** The world, then its bodies depth first. It does not recurse through bodies, as a cable nests thousands. */
export function flattenBodies({ world }: Pick<MjcfDocument, 'world'>, diagnostics: Diagnostics): BodyNode[] {
  const nodes: BodyNode[] = [];
  const pending = [new BodyNode(world)];

  const unwrap = (node: BodyNode, holder: Spec, frame: Pose, children: BodyNode[]): void => {
    for (const spec of holder.children) {
      if (spec.tag !== 'body' && spec.tag !== 'frame') {
        node.elements.push({ spec, frame });
        continue;
      }
      const pose = compose(frame, diagnostics.attempt(() => readPose(spec)) ?? identityPose());
      if (spec.tag === 'body') {
        const isMocap = diagnostics.attempt(() => flag(spec, 'mocap'));
        children.push(new BodyNode(spec, node, pose, isMocap));
      } else {
        node.elements.push({ spec, frame: pose });
        unwrap(node, spec, pose, children);
      }
    }
  };

  for (let node = pending.pop(); node; node = pending.pop()) {
    nodes.push(node);
    const children: BodyNode[] = [];
    unwrap(node, node.spec, identityPose(), children);
    if (node.parent && !node.isMocap && node.joints.length === 0) node.weld = node.parent.weld;
    for (const child of children.reverse()) pending.push(child);
  }
  return nodes;
}
