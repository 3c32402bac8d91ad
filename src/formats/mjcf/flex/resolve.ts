import { groupBy, remember, UniqueNames } from '../../../support/collections.js';
import { Diagnostics } from '../../../support/diagnostics.js';
import type { ReadContext } from '../../format.js';
import { flattenBodies, type BodyNode } from '../bodies/tree.js';
import { nodeNumberIn } from '../document/flexes.js';
import type { NodeFreedoms } from '../document/keys.js';
import { dropUnsupported, reportUnsupported } from '../document/left-out.js';
import { descendants, idOf, makeSpec, REFERRERS, syntheticLayer, type Model } from '../document/model.js';
import { allReferencesOf } from '../document/references.js';
import { HIDDEN_GROUP } from '../mechanism/settings.js';
import type { Flex, Spec } from '../spec.js';
import { text } from '../values.js';
import { isInterpolated } from './defaults.js';
import { readFlexcomp } from './flexcomp.js';
import { isPointMass, readFlex, vertexBodies } from './point-bodies.js';
import { readSkin } from './skins.js';
import { readEdgeEqualities, sensorOnNodes, tieNode, type FlexNode, type ReadFlex } from './ties.js';

const isFrameSensor = ({ tag }: Spec): boolean => tag.startsWith('frame');
const referrersOf = (model: Model): Spec[] => [
  ...REFERRERS.filter((list) => list !== 'flexes').flatMap((list) => model[list]),
  ...descendants(model.world.children).filter(({ tag }) => tag === 'camera' || tag === 'light'),
];

/** The point masses that carry one vertex, and that nothing needs as a body. */
function findPointBodies(model: Model, bodies: ReadonlyMap<string, BodyNode>): Set<BodyNode> {
  const references = referrersOf(model)
    .filter((spec) => spec.tag !== 'connect' && spec.tag !== 'skin' && !isFrameSensor(spec))
    .flatMap(allReferencesOf);
  const needed = new Set(references.map(({ kind, name }) => idOf(kind, name)));
  const points = new Set<BodyNode>();
  for (const [name, uses] of groupBy(model.flexes.flatMap(vertexBodies), (name) => name)) {
    const body = bodies.get(name);
    if (!body || uses.length > 1 || !model.job.diagnostics.attempt(() => isPointMass(body))) continue;
    const ids = [idOf('body', name), ...body.joints.map(({ spec }) => idOf('joint', spec.name))];
    if (!ids.some((id) => needed.has(id))) points.add(body);
  }
  return points;
}

/** The nodes that other elements name. A name that stands for a body which a soft body has no node for is left out. */
function findNamedNodes(
  model: Model,
  flexes: readonly ReadFlex[],
  bodies: ReadonlyMap<string, BodyNode>,
): Map<string, FlexNode> {
  const nodes = new Map<string, FlexNode>();
  for (const flex of flexes) for (const [{ spec }, node] of flex.pointBodies) nodes.set(spec.name, { flex, node });
  const references = referrersOf(model).flatMap(allReferencesOf);
  const unknown = new Set(
    references.filter(({ kind, name }) => kind === 'body' && !bodies.has(name)).map(({ name }) => name),
  );
  model.job.budget.spend('searched', unknown.size * flexes.length, flexes.at(0)?.spec);
  for (const flex of flexes) {
    const pinned = new Set(flex.soft.pinned);
    for (const name of unknown) {
      const number = nodeNumberIn(name, flex.spec);
      if (number === undefined) continue;
      const node = Number(number);
      if (isInterpolated(flex.soft.mujoco.dof)) model.leftOut.add(idOf('body', name));
      else if (node < flex.soft.nodes.length / 3 && !pinned.has(node)) nodes.set(name, { flex, node });
    }
  }
  return nodes;
}

/** Takes what the soft bodies can keep out of the model's lists, and drops the rest of what names a node. */
function settleReferences(
  model: Model,
  flexes: readonly ReadFlex[],
  nodes: ReadonlyMap<string, FlexNode>,
  bodies: ReadonlyMap<string, BodyNode>,
): void {
  const { diagnostics } = model.job;
  const isOnFlex = ({ tag }: Spec): boolean => tag.startsWith('flex');
  readEdgeEqualities(flexes, model.equalities.filter(isOnFlex), model.job);
  model.equalities = model.equalities.filter((spec) => {
    if (isOnFlex(spec)) return false;
    const names = [text(spec, 'body1') ?? '', text(spec, 'body2') || 'world'];
    const ends = names.flatMap((name) => nodes.get(name) ?? bodies.get(name) ?? []);
    return ends.length < 2 || diagnostics.attempt(() => tieNode(spec, ends, diagnostics)) === false;
  });
  model.sensors = model.sensors.map((spec) =>
    isFrameSensor(spec) ? sensorOnNodes(spec, (name) => nodes.get(name)) : spec,
  );
  for (const name of nodes.keys()) model.leftOut.add(idOf('body', name));
  dropUnsupported(model);
}

function lookOf(spec: Spec): Spec {
  const values = ['material', 'rgba'].flatMap((attribute) => {
    const value = text(spec, attribute);
    return value === undefined ? [] : [[attribute, value] as const];
  });
  return makeSpec(syntheticLayer('flex', Object.fromEntries(values), spec), spec.compiler);
}

/** The skins that are the visual meshes of flexes. The others are left out. */
function takeSkins(
  model: Model,
  nodes: ReadonlyMap<string, FlexNode>,
  bodies: ReadonlyMap<string, BodyNode>,
): Map<ReadFlex, Flex['skins']> {
  const { diagnostics } = model.job;
  const skins = new Map<ReadFlex, Flex['skins']>();
  for (const spec of model.skins.splice(0)) {
    const skin = diagnostics.attempt(() => readSkin(spec, nodes, bodies, diagnostics));
    if (!skin) {
      reportUnsupported(spec.layers[0], model.job);
      continue;
    }
    remember(skins, skin.flex, () => []).push({ look: lookOf(spec), mesh: skin.mesh });
    // That a flex is hidden under its skin goes without saying.
    if (skin.flex.soft.mujoco['flex:group'] === HIDDEN_GROUP) delete skin.flex.soft.mujoco['flex:group'];
  }
  return skins;
}

/** Makes soft bodies of a whole model's flexes, and takes the bodies that stood for their nodes out of its tree. */
export async function resolveFlexes(
  model: Model,
  context: ReadContext,
): Promise<{ flexes: Flex[]; freedoms: NodeFreedoms }> {
  const { diagnostics, budget } = model.job;
  // The faults of the bodies are reported when those are read.
  const tree = flattenBodies(model, new Diagnostics());
  const bodies = new Map(tree.filter(({ spec }) => spec.name).map((body) => [body.spec.name, body]));
  const points = findPointBodies(model, bodies);
  const readers = [
    ...model.flexes.map((spec) => () => readFlex(spec, bodies, points, model.job)),
    ...tree.flatMap((host) => host.all('flexcomp').map((placed) => () => readFlexcomp(placed, host, model, context))),
  ];
  const flexes: ReadFlex[] = [];
  for (const read of readers) {
    const flex = await diagnostics.attemptAsync(read);
    if (flex) flexes.push(flex);
    if (budget.isExhausted) break;
  }
  // Whatever names a flex that failed would only add errors of its own.
  if (flexes.length < readers.length) diagnostics.throwIfErrors();
  const names = new UniqueNames(flexes.map(({ spec }) => spec.name));
  flexes.forEach(({ soft }, id) => (soft.name ||= names.claim(`flex_${id}`)));

  model.flexes = [];
  const gone = new Set([...points].map(({ spec }) => spec));
  for (const spec of descendants([model.world])) {
    spec.children = spec.children.filter((each) => each.tag !== 'flexcomp' && !gone.has(each));
  }
  const nodes = findNamedNodes(model, flexes, bodies);
  const skins = takeSkins(model, nodes, bodies);
  settleReferences(model, flexes, nodes, bodies);

  const freedoms = new Map([...points].flatMap(({ joints }) => joints.map(({ spec }) => [spec, 1])));
  for (const flex of flexes) if (flex.freedoms !== undefined) freedoms.set(flex.spec, flex.freedoms);
  return {
    flexes: flexes.map((flex) => ({
      look: lookOf(flex.spec),
      skins: skins.get(flex) ?? [],
      host: flex.host.spec,
      soft: flex.soft,
      movingMass: flex.movingMass,
    })),
    freedoms,
  };
}
