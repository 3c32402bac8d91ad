import { parse } from 'node:path';
import { fail } from '../../../support/diagnostics.js';
import { suggester } from '../../../support/suggest.js';
import { children, type XmlElement } from '../../../support/xml.js';
import type { ReadContext } from '../../format.js';
import { Budget } from '../limits.js';
import type { MjcfDocument, Spec } from '../spec.js';
import { choice } from '../values.js';
import { readCompiler } from './compiler.js';
import { Defaults } from './defaults.js';
import { flexcompsIn } from './flexes.js';
import { expandIncludes, findFile, readNested, rejectCycle } from './includes.js';
import { finishKeys, ownKeys } from './keys.js';
import { dropUnsupported, reportSections } from './left-out.js';
import { updateOldSyntax } from './legacy.js';
import { contentOf, readLists, sortContacts } from './lists.js';
import { idOf, makeSpec, syntheticLayer, type Job, type Model } from './model.js';
import { checkBodies, settleNames } from './names.js';
import { buildTree } from './tree.js';
import { removeUnknown } from './unknown.js';

interface Loading {
  context: ReadContext;
  job: Job;
  /** The model files that are being read, outermost first. */
  open: string[];
  loaded: Map<string, Model>;
}

function emptyModel(root: XmlElement, job: Job): Model {
  const compiler = readCompiler(root, job.diagnostics);
  const merged = (tag: string, layers: XmlElement[]): Spec => ({
    ...makeSpec(layers[0] ?? syntheticLayer(tag, {}, root), compiler),
    layers,
  });
  const world = makeSpec(syntheticLayer('body', { name: 'world' }, children(root, 'worldbody')[0] ?? root), compiler);
  const settings = { layers: children(root, 'compiler') };
  return {
    name: root.attributes.get('model') ?? 'MuJoCo Model',
    compiler,
    conflict: job.diagnostics.attempt(() => choice(settings, 'conflict', ['warning', 'merge', 'error'])) ?? 'warning',
    option: merged('option', children(root, 'option')),
    flags: merged('flag', contentOf(root, 'option')),
    world,
    assets: [],
    flexes: [],
    skins: [],
    contacts: [],
    equalities: [],
    tendons: [],
    actuators: [],
    sensors: [],
    keys: [],
    named: new Map([[idOf('body', 'world'), world]]),
    leftOut: new Set(),
    leftOutPrefixes: [],
    lacksJoints: false,
    job,
  };
}

function loadModelAsset(element: XmlElement, folder: string, loading: Loading): Model {
  const { context, open, loaded } = loading;
  const path = findFile(element, folder, context);
  rejectCycle(path, open, element);
  let model = loaded.get(path);
  if (!model) {
    const root = readNested(path, element, open.length, context, loading.job);
    if (root.name !== 'mujoco') {
      const hint = 'Only MJCF files can be attached. Convert it to MJCF first.';
      fail('unsupported-format', `the root of ${path} is <${root.name}>, not <mujoco>`, element, hint);
    }
    loaded.set(path, (model = loadModel(root, loading)));
  }
  return { ...model, name: element.attributes.get('name') ?? model.name };
}

function loadModel(source: XmlElement, loading: Loading): Model {
  const { context, job } = loading;
  const root = expandIncludes(source, context, job);
  updateOldSyntax(root, job.diagnostics);
  removeUnknown(root, job.diagnostics);
  reportSections(root, job);

  const model = emptyModel(root, job);
  const defaults = new Defaults(root, job.diagnostics);
  const inner = { ...loading, open: [...loading.open, root.file] };
  const models = contentOf(root, 'asset')
    .filter(({ name }) => name === 'model')
    .map((element) => loadModelAsset(element, model.compiler.folder, inner));
  readLists(root, model, defaults);
  buildTree(root, model, defaults, models);
  const keys = contentOf(root, 'keyframe').map((element) => makeSpec(element, model.compiler));
  model.keys = [...ownKeys(keys, model), ...model.keys];
  dropUnsupported(model);
  return model;
}

/**
 * Reads a model as MuJoCo's parser does. It throws if a file of the model cannot be read; other errors are
 * recorded in the context's diagnostics, and the document is good enough to look for more.
 */
export async function loadDocument(root: XmlElement, context: ReadContext): Promise<MjcfDocument> {
  const job: Job = {
    diagnostics: context.diagnostics,
    budget: new Budget(),
    suggest: suggester(),
    seen: new Set(),
    reported: new Set(),
  };
  const model = loadModel(root, { context, job, open: [], loaded: new Map() });
  checkBodies(model);
  const hasFlexes = model.flexes.length + model.skins.length > 0 || flexcompsIn([model.world]).length > 0;
  const { flexes, freedoms } = hasFlexes
    ? await (await import('../flex/resolve.js')).resolveFlexes(model, context)
    : { flexes: [], freedoms: new Map<Spec, number>() };
  settleNames(model);
  sortContacts(model);
  const { compiler, option, flags, world, assets, contacts, equalities, tendons, actuators, sensors } = model;
  const lists = {
    assets,
    contacts,
    equalities,
    tendons,
    actuators,
    sensors,
    flexes,
    keys: finishKeys(model, freedoms),
  };
  return { name: root.attributes.get('model') ?? parse(root.file).name, compiler, option, flags, world, ...lists };
}
