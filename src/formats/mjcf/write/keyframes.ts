import { conjugate, multiplyQuats, rotate, scalarFirst, type Quat } from '../../../geometry/pose.js';
import type { Vec3 } from '../../../geometry/vector.js';
import { isAxisJoint } from '../../../model/joint.js';
import type { Keyframe } from '../../../model/mechanism.js';
import { groupBy } from '../../../support/collections.js';
import { xmlNode, type XmlNode } from '../../../support/xml-writer.js';
import type { WrittenActuator } from './actuators.js';
import { tidy } from './attributes.js';
import type { Link, SeatedJoint } from './links.js';
import type { Model } from './model.js';

const filled = (count: number, values: readonly number[] = []): number[] =>
  Array.from({ length: count }, (_, index) => values.at(index) ?? 0);

/** What a joint adds to `qpos` and `qvel`. MuJoCo counts a ball's turn in the frame of its body. */
function stateOf({ pose }: Link, { joint, frame }: SeatedJoint, key: Keyframe): { qpos: number[]; qvel: number[] } {
  const [position, velocity] = [key.positions, key.velocities].map((state) => joint && state.get(joint.name));
  if (joint && isAxisJoint(joint))
    return { qpos: [(position?.[0] ?? 0) + (joint.reference ?? 0)], qvel: filled(1, velocity) };
  if (joint?.type === 'ball') {
    const turn = multiplyQuats(
      multiplyQuats(frame.rotation, (position ?? [0, 0, 0, 1]) as Quat),
      conjugate(frame.rotation),
    );
    return { qpos: scalarFirst(turn), qvel: rotate(frame.rotation, filled(3, velocity) as Vec3) };
  }
  const placed = position ?? [...pose.position, ...pose.rotation];
  return { qpos: [...placed.slice(0, 3), ...scalarFirst(placed.slice(3))], qvel: filled(6, velocity) };
}

/** In the order of MuJoCo's ids. Frames that are written as bodies come last in `links`. */
function depthFirst(links: readonly Link[]): Link[] {
  const children = groupBy(links, ({ parent }) => parent);
  const [ordered, pending]: Link[][] = [[], [links[0]]];
  for (let link = pending.pop(); link; link = pending.pop()) {
    ordered.push(link);
    for (const child of children.get(link)?.toReversed() ?? []) pending.push(child);
  }
  return ordered;
}

export function writeKeyframes(model: Model, actuators: readonly WrittenActuator[]): XmlNode[] {
  const mocaps = model.links.filter(({ isMocap }) => isMocap);
  const unlessZero = (values: number[]): number[] | undefined => (values.some(Boolean) ? tidy(values) : undefined);
  const isCounted = model.links.every(({ nodeFreedoms }) => nodeFreedoms >= 0);
  const links = isCounted && model.asset.keyframes.length > 0 ? depthFirst(model.links) : [];
  return model.asset.keyframes.map((key) => {
    if (!isCounted && key.positions.size + key.velocities.size > 0) {
      model.leaveOut(`the joints of keyframe "${key.name}" beside an interpolated flex`, key);
    }
    const states = links.flatMap((link) => [
      ...link.joints.map((seated) => stateOf(link, seated, key)),
      ...(link.nodeFreedoms ? [{ qpos: filled(link.nodeFreedoms), qvel: filled(link.nodeFreedoms) }] : []),
    ]);
    const poses = key.poses.size > 0 ? mocaps.map(({ name, pose }) => key.poses.get(name) ?? pose) : [];
    return xmlNode('key', {
      name: model.claimIfNamed('key', key),
      time: key.time || undefined,
      qpos: key.positions.size > 0 && states.length > 0 ? tidy(states.flatMap(({ qpos }) => qpos)) : undefined,
      qvel: unlessZero(states.flatMap(({ qvel }) => qvel)),
      act: unlessZero(actuators.flatMap(({ name, stateCount }) => filled(stateCount, key.activations.get(name)))),
      ctrl: unlessZero(actuators.flatMap(({ name, inputCount }) => filled(inputCount, key.controls.get(name)))),
      mpos: poses.length > 0 ? tidy(poses.flatMap(({ position }) => position)) : undefined,
      mquat: poses.length > 0 ? tidy(poses.flatMap(({ rotation }) => scalarFirst(rotation))) : undefined,
    });
  });
}
