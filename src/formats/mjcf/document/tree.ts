import { child, children, type XmlElement } from '../../../support/xml.js';
import { requiredAttribute } from '../../../support/xml-values.js';
import type { Spec } from '../spec.js';
import { attach } from './attach.js';
import { makeCable } from './cable.js';
import type { DefaultClass, Defaults } from './defaults.js';
import { makeFlexcomp } from './flexes.js';
import { leaveOutComposite, reportUnsupported } from './left-out.js';
import { heightOf, makeSpec, register, type Model } from './model.js';
import { replicate } from './replicate.js';

/** Where an element stands: its inherited class, and what its nearest ancestor other than a frame is. */
interface Place {
  inherited: DefaultClass;
  className?: string;
  within: string;
  depth: number;
}

/** Fills the model's world. `models` are those of its assets. */
export function buildTree(root: XmlElement, model: Model, defaults: Defaults, models: readonly Model[]): void {
  const { compiler, job } = model;

  function composite(element: XmlElement, depth: number): Spec[] {
    if (requiredAttribute(element, 'type') !== 'cable') {
      leaveOutComposite(element, model);
      return [];
    }
    for (const extra of [child(element, 'plugin'), child(element, 'skin')]) if (extra) reportUnsupported(extra, job);
    const cable = [makeCable(element, model)];
    job.budget.check('depth', depth + heightOf(cable), element);
    return cable;
  }

  function add(element: XmlElement, into: Spec[], { inherited, className: outerName, within, depth }: Place): void {
    const { name: tag, attributes } = element;
    const className = attributes.get('childclass') ?? attributes.get('class') ?? outerName;
    const own = defaults.of(element, 'class', inherited);
    const below = {
      inherited: defaults.of(element, 'childclass', own),
      className,
      within: tag === 'frame' ? within : tag,
      depth: depth + 1,
    };
    let expand: (() => Spec[]) | undefined;
    if (tag === 'replicate') {
      const template: Spec[] = [];
      for (const nested of children(element)) add(nested, template, below);
      expand = () => replicate(element, template, model);
    } else if (tag === 'attach') expand = () => attach(element, model, models, depth);
    else if (tag === 'composite') expand = () => composite(element, depth);
    else if (tag === 'flexcomp') expand = () => makeFlexcomp(element, model, inherited.get('joint'));
    else if (tag === 'plugin') reportUnsupported(element, job);
    else if (tag === 'inertial' && within === 'replicate') {
      const hint = 'MuJoCo ignores it too. Move it into a <body>.';
      job.diagnostics.warn('ignored-element', '<inertial> directly in <replicate> has no effect', element, hint);
    } else {
      const spec = makeSpec(element, compiler, own.get(tag));
      if (className !== undefined) spec.className = className;
      into.push(spec);
      register(model, spec);
      for (const nested of children(element)) add(nested, spec.children, below);
    }
    for (const spec of (expand && job.diagnostics.attempt(expand)) ?? []) into.push(spec);
    if (job.budget.isExhausted) job.diagnostics.throwIfErrors();
  }

  for (const element of children(root, 'worldbody').flatMap((section) => children(section))) {
    add(element, model.world.children, { inherited: defaults.main, within: 'worldbody', depth: 0 });
  }
}
