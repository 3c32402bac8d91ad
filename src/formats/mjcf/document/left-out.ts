import { child, children, type XmlElement } from '../../../support/xml.js';
import type { Spec } from '../spec.js';
import { describe, idOf, kindOf, REFERRERS, type Job, type ListName, type Model } from './model.js';
import { allReferencesOf, referencesOf, type Reference } from './references.js';

const HARMLESS_SECTIONS = new Map(
  Object.entries({
    visual: "settings of MuJoCo's viewer",
    statistic: "scales for MuJoCo's viewer and solver",
    size: "sizes of MuJoCo's buffers",
  }),
);

const called = ({ name, attributes }: XmlElement): string =>
  attributes.has('name') ? `<${name}> "${attributes.get('name')}"` : `<${name}>`;
const pluginName = ({ attributes }: XmlElement): string => attributes.get('plugin') ?? attributes.get('instance') ?? '';

/** Reports a plugin or a skin. */
export function reportUnsupported(element: XmlElement, { diagnostics }: Job): void {
  const subject = element.name === 'plugin' ? `the plugin "${pluginName(element)}"` : called(element);
  diagnostics.warn('unsupported-feature', `${subject} is not supported, and is left out`, element);
}

/** Reports the sections that hold nothing which is converted. */
export function reportSections(root: XmlElement, job: Job): void {
  for (const section of children(root)) {
    const content = children(section);
    const holds = HARMLESS_SECTIONS.get(section.name);
    if (holds && !job.reported.has(section.name)) {
      job.reported.add(section.name);
      job.diagnostics.info('ignored-element', `<${section.name}> holds ${holds}, and is left out`, section);
    } else if (section.name === 'custom' && content.length > 0) {
      const message = `the data in <custom> is left out: ${content.map(called).join(', ')}`;
      job.diagnostics.warn('ignored-element', message, section);
    } else if (section.name === 'extension') {
      for (const element of content) reportUnsupported(element, job);
    } else if (section.name === 'compiler' && content.length > 0) {
      const message = '<lengthrange> tells MuJoCo how to find the length ranges of actuators, and is left out';
      job.diagnostics.info('ignored-element', message, content[0]);
    }
  }
}

/** Notes the bodies of a `<composite>` other than a cable as missing. */
export function leaveOutComposite(element: XmlElement, model: Model): void {
  const { attributes } = element;
  const message = `<composite type="${attributes.get('type')}"> is no longer part of MJCF, and is left out`;
  model.job.diagnostics.warn(
    'unsupported-feature',
    message,
    element,
    'Use a cable, <flexcomp> or <replicate> instead.',
  );
  for (const letter of 'BGJST') model.leftOutPrefixes.push((attributes.get('prefix') ?? '') + letter);
  model.lacksJoints = true;
}

/** The plugin without which the element is nothing: an actuator, a sensor, or a mesh that a plugin makes. */
function neededPlugin({ tag, layers }: Spec): XmlElement | undefined {
  if (tag === 'mesh') return layers.map((layer) => child(layer, 'plugin')).find(Boolean);
  return tag === 'plugin' ? layers.findLast(({ name }) => name === 'plugin') : undefined;
}

/** Drops what needs a plugin, and whatever refers to something that is left out. */
export function dropUnsupported(model: Model): void {
  const { named, leftOut, leftOutPrefixes, job } = model;
  const isMissing = ({ kind, name }: Reference): boolean =>
    leftOut.has(idOf(kind, name)) ||
    (!named.has(idOf(kind, name)) && leftOutPrefixes.some((start) => name.startsWith(start)));

  function stays(spec: Spec, list?: ListName): boolean {
    const plugin = neededPlugin(spec);
    const missing = (list ? allReferencesOf : referencesOf)(spec).find(isMissing);
    const kind = kindOf(spec, list);
    const subject = spec.name ? `the ${kind} "${spec.name}"` : `this ${kind}`;
    if (plugin) {
      const message = `${subject} needs the plugin "${pluginName(plugin)}", and is left out`;
      job.diagnostics.warn('unsupported-feature', message, spec);
    } else if (missing) {
      const message = `${describe(spec)} is left out with the ${missing.kind} "${missing.name}" that it refers to`;
      job.diagnostics.warn('unsupported-feature', message, spec);
    } else return true;
    leftOut.add(idOf(kind, spec.name));
    return false;
  }

  function prune(parent: Spec): void {
    parent.children = parent.children.filter((spec) => stays(spec));
    for (const spec of parent.children) prune(spec);
  }

  model.assets = model.assets.filter((spec) => stays(spec, 'assets'));
  if (leftOut.size > 0 || leftOutPrefixes.length > 0) prune(model.world);
  for (const list of REFERRERS) model[list] = model[list].filter((spec) => stays(spec, list));
}
