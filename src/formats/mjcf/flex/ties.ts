// What refers to a flex or to one of its nodes.
import { invert, rotate, transformPoint } from '../../../geometry/pose.js';
import { norm, subtract, vectorAt, type Vec3 } from '../../../geometry/vector.js';
import { fail, type Diagnostics } from '../../../support/diagnostics.js';
import type { BodyNode } from '../bodies/tree.js';
import { syntheticLayer, type Job } from '../document/model.js';
import { describe, refuse } from '../mechanism/references.js';
import type { Flex, Spec } from '../spec.js';
import { changedSettings, choice, flag, numbers, requiredText, text } from '../values.js';
import { connectKey, CONNECT_SETTINGS, FLEX_SETTINGS, prefixed } from './defaults.js';
import { partOf } from './properties.js';

export interface ReadFlex extends Pick<Flex, 'soft' | 'movingMass'> {
  spec: Spec;
  host: BodyNode;
  /** How many numbers the joints that a `<flexcomp>` makes have, where that is known. */
  freedoms?: number;
  /** The bodies of the file that became nodes, with their numbers. */
  pointBodies: Map<BodyNode, number>;
}

export interface FlexNode {
  flex: ReadFlex;
  node: number;
}

/** As MJCF output calls it. */
const nodeName = ({ flex, node }: FlexNode): string => `${flex.soft.name}_${node}`;

/** Takes the flexes' own equalities, and those of `<equality>` that name a flex, into their settings. */
export function readEdgeEqualities(
  flexes: readonly ReadFlex[],
  equalities: readonly Spec[],
  { diagnostics, suggest }: Job,
): void {
  const constrained = new Set<ReadFlex>();
  const constrain = (flex: ReadFlex, kind: string, spec: Spec): void => {
    const { soft } = flex;
    if (kind === 'vert') {
      const message = `MJCF no longer has vertex equalities, so "${soft.name}" keeps the lengths of its edges instead`;
      diagnostics.warn('unsupported-feature', message, spec);
    }
    if (constrained.has(flex)) {
      diagnostics.warn(
        'unsupported-feature',
        `flex "${soft.name}" has an equality already, so this one is left out`,
        spec,
      );
      return;
    }
    constrained.add(flex);
    Object.assign(soft.mujoco, prefixed('equality', changedSettings(spec, FLEX_SETTINGS.equality)));
    if (kind === 'strain' || soft.material.youngsModulus > 0) soft.mujoco.equality = kind === 'strain' ? kind : 'edge';
  };
  for (const flex of flexes) {
    diagnostics.attempt(() => {
      const edge = partOf(flex.spec, 'edge');
      const kind = choice(edge, 'equality', ['false', 'true', 'vert', 'strain']) ?? 'false';
      if (kind !== 'false') constrain(flex, kind, edge);
    });
  }
  const named = new Map(flexes.map((flex) => [flex.spec.name, flex]));
  for (const spec of equalities) {
    diagnostics.attempt(() => {
      const name = requiredText(spec, 'flex');
      const flex = named.get(name);
      const message = `${describe(spec)} names the flex "${name}", which does not exist`;
      if (!flex)
        fail('unknown-reference', message, spec, `${suggest(name, named.keys())}Define it, or correct the name.`);
      constrain(flex, spec.tag.replace('flex', ''), spec);
    });
  }
  // A soft body without stiffness is taken to keep its shape by constraints.
  for (const flex of flexes)
    if (!constrained.has(flex) && flex.soft.material.youngsModulus === 0) flex.soft.mujoco.equality = 'none';
}

/** From the node to the anchor of a `<connect>` that names it second, in the frame of the flex's body. */
function anchorOffset({ flex: { soft, host }, node }: FlexNode, first: BodyNode, anchor: Vec3): Vec3 {
  const inHost = transformPoint(invert(host.worldPose), transformPoint(first.worldPose, anchor));
  return subtract(inHost, transformPoint(soft.pose, vectorAt(soft.nodes, node)));
}

/**
 * Takes a `<connect>` or a `<weld>` on a node into its flex. One to the flex's own body pins the node.
 * Returns false if the settings cannot say what it does.
 */
export function tieNode(spec: Spec, ends: readonly (FlexNode | BodyNode)[], diagnostics: Diagnostics): boolean {
  const [tied, other] = 'node' in ends[0] ? ends : ends.toReversed();
  if (!('node' in tied)) return false;
  const { soft, host } = tied.flex;
  const key = connectKey(tied.node);
  const isPin = !('node' in other) && other.weld === host.weld;
  // A node cannot turn, so only to its own body is a weld a connect.
  if (key in soft.mujoco || (spec.tag === 'weld' && (!isPin || numbers(spec, 'relpose')?.slice(3).some(Boolean))))
    return false;
  if (spec.tag === 'connect' && !numbers(spec, 'anchor', 3)) refuse(spec, 'has no anchor', 'Add anchor="0 0 0".');

  const otherName = 'node' in other ? nodeName(other) : other.spec.name;
  Object.assign(soft.mujoco, { [key]: otherName }, prefixed(key, changedSettings(spec, CONNECT_SETTINGS)));
  if (isPin) {
    if (flag(spec, 'active') !== false) soft.pinned = Uint32Array.of(...new Set([...soft.pinned, tied.node])).sort();
    return true;
  }
  const anchor = numbers(spec, 'anchor', 3) as Vec3;
  const point = [...tied.flex.pointBodies].find(([, node]) => node === tied.node)?.[0];
  const inHost = point ? rotate(invert(host.worldPose).rotation, rotate(point.worldPose.rotation, anchor)) : anchor;
  const offset = tied === ends[0] || 'node' in other ? inHost : anchorOffset(tied, other, anchor);
  if (norm(offset) > 1e-6) soft.mujoco[`${key}:anchor`] = offset;
  const message = `the connects of flex "${soft.name}" to what moves on its own are kept only by MJCF output`;
  diagnostics.warn('unsupported-feature', message, soft.source);
  return true;
}

/** A sensor of a node's motion, under the name that MJCF output gives the node. */
export function sensorOnNodes(spec: Spec, nodeOf: (name: string) => FlexNode | undefined): Spec {
  const names = ['objname', 'refname'].flatMap((role) => {
    const found = /body$/.test(text(spec, role.replace('name', 'type')) ?? '') && nodeOf(text(spec, role) ?? '');
    return found ? [[role, nodeName(found)] as const] : [];
  });
  const layer = syntheticLayer(spec.tag, Object.fromEntries(names), spec);
  return { ...spec, layers: [...spec.layers, layer], onNodes: names.map(([role]) => role) };
}
