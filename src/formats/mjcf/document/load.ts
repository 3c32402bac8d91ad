import { parse } from 'node:path';
import { UniqueNames } from '../../../support/collections.js';
import { children, type XmlElement } from '../../../support/xml.js';
import type { ReadContext } from '../../format.js';
import type { MjcfDocument, Spec } from '../spec.js';
import { text } from '../values.js';
import { readCompiler } from './compiler.js';
import { Defaults, type DefaultClass } from './defaults.js';
import { expandIncludes } from './includes.js';

export function loadDocument(source: XmlElement, context: ReadContext): Promise<MjcfDocument> {
  const root = expandIncludes(source, context);
  const compiler = readCompiler(root, context.diagnostics);
  const defaults = new Defaults(root, context.diagnostics);
  const make = (element: XmlElement, kind: string, inherited: DefaultClass): Spec => {
    const { name: tag, file, line } = element;
    const layers = [...(defaults.of(element, 'class', inherited).get(kind) ?? []), element];
    const below = defaults.of(element, 'childclass', inherited);
    const nested = children(element).map((each) => make(each, kind === 'tendon' ? '' : each.name, below));
    return { tag, name: element.attributes.get('name') ?? '', compiler, layers, children: nested, file, line };
  };
  const inside = (section: string): XmlElement[] => children(root, section).flatMap((each) => children(each));
  const list = (section: string, kind?: string): Spec[] =>
    inside(section).map((element) => make(element, kind ?? element.name, defaults.main));
  const merged = (tag: string, layers: XmlElement[]): Spec => {
    const { file, line } = layers[0] ?? root;
    return { tag, name: '', compiler, layers, children: [], file, line };
  };
  const world = { ...merged('body', children(root, 'worldbody')), name: 'world', children: list('worldbody') };
  const assets = list('asset');
  for (const asset of assets) asset.name ||= parse(text(asset, 'file') ?? '').name;
  const held = (spec: Spec): Spec[] => spec.children.flatMap((each) => (each.tag === 'frame' ? held(each) : each));
  const subtree = (body: Spec): Spec[] => [
    body,
    ...held(body)
      .filter(({ tag }) => tag === 'body')
      .flatMap(subtree),
  ];
  const bodies = subtree(world);
  const joints = bodies.flatMap(held).filter(({ tag }) => tag.endsWith('joint'));
  for (const [kind, specs] of [
    ['body', bodies],
    ['joint', joints],
  ] as const) {
    const names = new UniqueNames(specs.map(({ name }) => name));
    specs.forEach((spec, id) => (spec.name ||= names.claim(`${kind}_${id}`)));
  }
  const actuators = list('actuator', 'actuator');
  const nameOf = ({ name }: Spec): string => name;
  const mocapBodies = bodies.filter((body) => text(body, 'mocap') === 'true').map(nameOf);
  const order = { joints: joints.map(nameOf), actuators: actuators.map(nameOf), mocapBodies };
  return Promise.resolve({
    name: root.attributes.get('model') ?? parse(root.file).name,
    compiler,
    option: merged('option', children(root, 'option')),
    flags: merged('flag', inside('option')),
    world,
    assets,
    contacts: list('contact'),
    equalities: list('equality', 'equality'),
    tendons: list('tendon', 'tendon'),
    actuators,
    sensors: list('sensor', ''),
    keys: list('keyframe').map((key) => ({ ...key, ...order })),
  });
}
