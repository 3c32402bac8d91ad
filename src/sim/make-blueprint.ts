import { layOutMjcf } from '../formats/mjcf/write.js';
import type { WrittenActuator } from '../formats/mjcf/write/actuators.js';
import type { Model } from '../formats/mjcf/write/model.js';
import { writeContext } from '../formats/registry.js';
import type { Asset } from '../model/asset.js';
import type { Element } from '../model/element.js';
import { isAxisJoint, type Dof, type Joint } from '../model/joint.js';
import type { Target } from '../model/mechanism.js';
import { mechanisms, walkTree, type TreeNode } from '../model/tree.js';
import { lookUp, UniqueNames } from '../support/collections.js';
import { Diagnostics } from '../support/diagnostics.js';
import { writeXml, xmlNode, type XmlNode } from '../support/xml-writer.js';
import { SPARE_GROUP, type Blueprint, type JointPlan, type MechanismPlan, type Named } from './blueprint.js';
import { forPhysics } from './for-physics.js';

type MovingJoint = Joint & Dof & { type: JointPlan['type'] };

const EVERY_BIT = 2 ** 31 - 1;
/** For contacts and constraints. MuJoCo's own guess is too small for a soft body that lands. */
const MEMORY = '128M';

const moves = (joint: Joint | undefined): joint is MovingJoint =>
  joint !== undefined && (isAxisJoint(joint) || joint.type === 'ball');

function spareActuators(model: Model, spares: Map<Joint, string[]>): WrittenActuator[] {
  const joints = model.links.flatMap((link) => link.joints.map(({ joint }) => joint)).filter(moves);
  return joints.flatMap((joint) => {
    const gears = joint.type === 'ball' ? [[1], [0, 1], [0, 0, 1]] : [[1]];
    const names = gears.map(() => model.claim('actuator', `${joint.name}_target`));
    spares.set(joint, names);
    const shared = { joint: model.nameOf({ type: 'joint', name: joint.name }), biastype: 'affine', group: SPARE_GROUP };
    return names.map((name, axis) => {
      const node = xmlNode('general', { name, gear: gears[axis], ...shared });
      return { name: '', node, inputCount: 1, stateCount: 0 };
    });
  });
}

/** The body that an element acts on or reads. */
function bodyOf(asset: Asset, target: Target | undefined): string | null | undefined {
  if (!target) return undefined;
  const named = <T extends Element>(items: readonly T[]): T | undefined =>
    items.find(({ name }) => name === target.name);
  switch (target.type) {
    case 'body':
      return named(asset.frames)?.body ?? target.name;
    case 'joint':
      return named(asset.joints)?.child;
    case 'actuator':
      return bodyOf(asset, named(asset.actuators)?.target);
    case 'tendon':
      return tendonBody(asset, named(asset.tendons));
    default:
      return named({ site: asset.sites, shape: asset.shapes, camera: asset.cameras }[target.type] as Asset['sites'])
        ?.body;
  }
}

function tendonBody(asset: Asset, tendon: Asset['tendons'][number] | undefined): string | null | undefined {
  return tendon?.path
    .map((step) => {
      if (step.type === 'joint') return bodyOf(asset, { type: 'joint', name: step.joint });
      return step.type === 'site' ? bodyOf(asset, { type: 'site', name: step.site }) : undefined;
    })
    .findLast(Boolean);
}

/** MuJoCo's models name their motors. In others, each joint is taken to have one, unless it follows another. */
function isDriven(joint: MovingJoint, { actuators, scene }: Asset, isInLoop: boolean): boolean {
  if (joint.drive?.stiffness || joint.drive?.damping) return !(isAxisJoint(joint) && joint.mimic && !scene?.mujoco);
  if (scene?.mujoco) return actuators.some(({ target }) => target.type === 'joint' && target.name === joint.name);
  return isAxisJoint(joint) && !joint.mimic && !isInLoop;
}

/** The joints of the tree between the two ends of a loop joint. */
function jointsInLoops(asset: Asset): Set<Joint> {
  const nodes = new Map(walkTree(asset).map((node) => [node.body.name, node]));
  const above = (name: string | null): Set<Joint> => {
    const joints = new Set<Joint>();
    for (let node = nodes.get(name ?? ''); node; node = node.parent) if (node.joint) joints.add(node.joint);
    return joints;
  };
  const loops = asset.joints.filter(({ closesLoop, disabled }) => closesLoop && !disabled);
  return new Set(
    loops.flatMap(({ parent, child }) => {
      const [one, other] = [above(parent), above(child)];
      return [...one, ...other].filter((joint) => one.has(joint) !== other.has(joint));
    }),
  );
}

class Planner {
  private readonly inLoops: Set<Joint>;

  constructor(
    private readonly model: Model,
    private readonly spares: ReadonlyMap<Joint, string[]>,
  ) {
    this.inLoops = jointsInLoops(model.asset);
  }

  /** Nothing for an element that the MJCF has left out. */
  named(type: Parameters<Model['nameOf']>[0]['type'], { name, source }: Element): Named[] {
    const written = this.model.nameOf({ type, name });
    return written === undefined || (type === 'body' && written === 'world') ? [] : [{ name, source, written }];
  }

  plans(): MechanismPlan[] {
    const { asset } = this.model;
    const groups = mechanisms(walkTree(asset)).map((nodes) => ({ nodes, plan: this.plan(nodes) }));
    const plans = groups.map(({ plan }) => plan).filter(({ bodies }) => bodies.length > 0);
    const robots = plans.filter(({ joints }) => joints.length > 0);
    const [main, ...others] = robots.length > 0 ? robots : plans;
    if (plans.length === 0) return plans;
    if (others.length === 0 && !plans.some(({ name }) => name === asset.name)) main.name = asset.name;

    const owners = new Map(groups.flatMap(({ nodes, plan }) => nodes.map(({ body }) => [body.name, plan] as const)));
    const ownerOf = (body?: string | null): MechanismPlan => owners.get(body ?? '') ?? main;
    for (const each of asset.actuators)
      ownerOf(bodyOf(asset, each.target)).actuators.push(...this.named('actuator', each));
    for (const each of asset.tendons) {
      const tendons = this.named('tendon', each).map((tendon) => ({ ...tendon, type: each.type }));
      ownerOf(tendonBody(asset, each)).tendons.push(...tendons);
    }
    for (const each of asset.sensors)
      ownerOf(bodyOf(asset, Object.values(each.targets).at(0))).sensors.push(...this.named('sensor', each));
    return plans;
  }

  private plan(nodes: readonly TreeNode[]): MechanismPlan {
    const bodies = nodes.flatMap(({ body }) => this.named('body', body));
    const joints = nodes
      .map(({ joint }) => joint)
      .filter(moves)
      .map((joint) => this.jointPlan(joint));
    return { name: bodies.at(0)?.name ?? '', bodies, joints, actuators: [], tendons: [], sensors: [] };
  }

  private jointPlan(joint: MovingJoint): JointPlan {
    const { type, child, drive, effortLimit, velocityLimit } = joint;
    const reference = isAxisJoint(joint) ? (joint.reference ?? 0) : 0;
    return {
      ...this.named('joint', joint)[0],
      type,
      child,
      spares: lookUp(this.spares, joint),
      drive: drive && { ...drive, targetPosition: (drive.targetPosition ?? 0) + reference },
      effortLimit: effortLimit || Infinity,
      velocityLimit: velocityLimit || Infinity,
      isDriven: isDriven(joint, this.model.asset, this.inLoops.has(joint)),
    };
  }
}

/** MuJoCo compiles the mass matrix of a balanced body as a diagonal, and its inertia could then not be changed. */
function keepGeneral(world: XmlNode, links: ReadonlySet<unknown>): void {
  for (const pending = [world]; pending.length > 0;) {
    const node = pending.pop() as XmlNode;
    if (links.has(node.attributes.name)) node.attributes.simple = false;
    for (const child of node.children) if (child.name === 'body') pending.push(child);
  }
}

function addGround(world: XmlNode, { links, nodeBodies }: Model): string {
  const name = new UniqueNames([...links.map((link) => link.name), ...nodeBodies.values()]).claim('ground');
  const plane = xmlNode('geom', { type: 'plane', size: [0, 0, 1], contype: EVERY_BIT, conaffinity: EVERY_BIT });
  world.children.push(xmlNode('body', { name }, [plane]));
  return name;
}

/** Writes an asset as MJCF, with what a simulation needs beside it. */
export async function makeBlueprint(source: Asset, hasGround: boolean, diagnostics: Diagnostics): Promise<Blueprint> {
  const [asset, spares, notes] = [forPhysics(source, diagnostics), new Map<Joint, string[]>(), new Diagnostics()];
  const context = writeContext('model.xml', {}, notes);
  const { root, companions, model } = await layOutMjcf(asset, context, (own) => spareActuators(own, spares));
  // Targets are held to these limits.
  notes.withdraw(({ message }) => message.includes('the velocity limit of joint'));
  diagnostics.inherit(notes);
  diagnostics.throwIfErrors();

  const world = root.children.find(({ name }) => name === 'worldbody') as XmlNode;
  keepGeneral(world, new Set(model.links.filter(({ isDynamic }) => isDynamic).map(({ name }) => name)));
  const ground = hasGround ? addGround(world, model) : undefined;
  root.children.unshift(xmlNode('size', { memory: MEMORY }));
  const planner = new Planner(model, spares);
  return {
    files: [{ path: context.fileName, bytes: writeXml(root) }, ...companions],
    mechanisms: planner.plans(),
    softBodies: asset.softBodies.map(({ name, source: at }, index) => ({
      name,
      source: at,
      written: model.flexNames[index],
    })),
    bodies: asset.bodies.map(({ name }) => model.nameOf({ type: 'body', name })),
    keyframes: asset.keyframes.flatMap((key) => planner.named('key', key)),
    isNative: asset.scene?.mujoco !== undefined,
    ground,
  };
}
