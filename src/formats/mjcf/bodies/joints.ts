import { compose, identityPose, transformPoint, type Pose } from '../../../geometry/pose.js';
import type { Vec3 } from '../../../geometry/vector.js';
import type { Body } from '../../../model/asset.js';
import type { Joint } from '../../../model/joint.js';
import { UniqueNames, withoutUndefined } from '../../../support/collections.js';
import type { Spec } from '../spec.js';
import { choice, locationOf, numbers } from '../values.js';
import { readDirection } from './direction.js';
import { readDof, readFreeSettings } from './dof.js';
import { describe, readOrStandIn, type BodyScope } from './scope.js';
import type { BodyNode, Placed } from './tree.js';

/** The two bodies of a joint, and the pose of the second in the first. */
interface Ends {
  parent: string | null;
  child: string;
  offset: Pose;
}

const FREEDOMS: Partial<Record<Joint['type'], number>> = { free: 6, ball: 3 };

/** Joins each body to its parent. Several joints in one body become a chain through bodies at the same pose. */
export class JointReader {
  private readonly jointNames: UniqueNames;
  private readonly parents: Set<BodyNode | undefined>;

  constructor(
    private readonly scope: BodyScope,
    private readonly linkNames: UniqueNames,
  ) {
    this.jointNames = new UniqueNames(scope.nodes.flatMap(({ joints }) => joints.map(({ spec }) => spec.name)));
    this.parents = new Set(scope.nodes.map(({ parent }) => parent));
  }

  read(node: BodyNode, parent: BodyNode): { intermediates: Body[]; joints: Joint[] } {
    const placed = node.joints;
    const intermediates = placed.slice(0, -1).map(({ spec }) => ({
      name: this.linkNames.claim(`${node.spec.name}_${spec.name}`),
      source: locationOf(spec),
      pose: node.worldPose,
      intermediate: true,
    }));
    const chain = [...intermediates.map(({ name }) => name), node.spec.name];
    const joints = placed.map(({ spec, frame }, index) => {
      const ends =
        index === 0
          ? { parent: parent.name, child: chain[0], offset: node.poseInParent }
          : { parent: chain[index - 1], child: chain[index], offset: identityPose() };
      return readOrStandIn(spec, this.scope.diagnostics, (read) => this.readJoint(node, { spec: read, frame }, ends));
    });
    this.check(node, parent, joints);
    return { intermediates, joints: node.weld === node ? joints : [this.weld(node, parent)] };
  }

  private weld({ spec, poseInParent }: BodyNode, parent: BodyNode): Joint {
    return {
      type: 'fixed',
      name: this.jointNames.claim(`${spec.name}_fixed`),
      source: locationOf(spec),
      parent: parent.name,
      child: spec.name,
      parentFrame: poseInParent,
      childFrame: identityPose(),
    };
  }

  private readJoint(node: BodyNode, placed: Placed, { parent, child, offset }: Ends): Joint {
    const { spec, frame } = placed;
    const common = { name: spec.name, source: locationOf(spec), child };
    const type =
      spec.tag === 'freejoint' ? 'free' : (choice(spec, 'type', ['free', 'ball', 'slide', 'hinge']) ?? 'hinge');
    if (type === 'free') {
      const mujoco = readFreeSettings(spec, this.reportAlignment(node, spec));
      const frames = { parentFrame: node.worldPose, childFrame: identityPose() };
      return withoutUndefined({ type, ...common, parent: null, ...frames, mujoco });
    }
    const position = transformPoint(frame, (numbers(spec, 'pos', 3) ?? [0, 0, 0]) as Vec3);
    const childFrame = { ...identityPose(), position };
    const joint = {
      ...common,
      parent,
      parentFrame: compose(offset, childFrame),
      childFrame,
      ...readDof(spec, type, this.scope.diagnostics),
    };
    if (type === 'ball') return withoutUndefined({ type, ...joint });
    const axis = readDirection(placed, 'axis', [0, 0, 1]);
    return withoutUndefined({ type: type === 'hinge' ? 'revolute' : 'prismatic', ...joint, axis });
  }

  /** Returns whether MuJoCo moves the body's frame onto its principal axes. */
  private reportAlignment(node: BodyNode, spec: Spec): boolean {
    const align = choice(spec, 'align', ['false', 'true', 'auto']) ?? 'auto';
    if (this.parents.has(node) || !(align === 'auto' ? node.spec.compiler.alignFree : align === 'true')) return false;
    const { document, diagnostics } = this.scope;
    const message = `${describe(node.spec)} keeps its frame as written, which MuJoCo aligns with its inertia`;
    if (document.keys.length + document.equalities.length === 0) {
      diagnostics.info('ignored-element', message, spec);
    } else {
      const hint = 'Keyframes and equality anchors that were written for the aligned frame are off. Set align="false".';
      diagnostics.warn('unsupported-feature', message, spec, hint);
    }
    return true;
  }

  private check(node: BodyNode, parent: BodyNode, joints: readonly Joint[]): void {
    const { document, diagnostics } = this.scope;
    const refuse = (fault: string, hint: string): void =>
      diagnostics.error('invalid-tree', `${describe(node.spec)} ${fault}`, node.spec, hint);
    const types = joints.map(({ type }) => type);
    const isTopLevel = document.compiler.fuseStatic ? parent.isStatic : !parent.parent;

    if (node.isMocap && (types.length > 0 || parent.parent)) {
      refuse('is a mocap body, but not a jointless child of the world', 'Put it in <worldbody>, without joints.');
    }
    if (types.includes('free') && !isTopLevel) {
      refuse('has a free joint, but is inside another body', 'Move it directly into <worldbody>.');
    }
    if (types.reduce((sum, type) => sum + (FREEDOMS[type] ?? 1), 0) > 6) {
      refuse('has more than 6 degrees of freedom', 'Remove a joint, or move it to a body of its own.');
    }
    const afterBall = types.includes('ball') ? types.slice(types.indexOf('ball') + 1) : [];
    if (afterBall.some((type) => type !== 'prismatic')) {
      refuse('has a turning joint after a ball joint', 'Remove it, or move it to a body of its own.');
    }
  }
}
