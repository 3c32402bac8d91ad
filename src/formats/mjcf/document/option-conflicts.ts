import type { XmlElement } from '../../../support/xml.js';
import type { Spec } from '../spec.js';
import { text } from '../values.js';
import { syntheticLayer, type Model } from './model.js';

/** The defaults that files often spell out. To repeat one is no conflict with a model that says nothing. */
const USUAL = new Map(
  Object.entries({
    timestep: '0.002',
    gravity: '0 0 -9.81',
    integrator: 'Euler',
    solver: 'Newton',
    cone: 'pyramidal',
    jacobian: 'auto',
    iterations: '100',
    tolerance: '1e-8',
    impratio: '1',
    density: '0',
    viscosity: '0',
  }),
);
const USUALLY_OFF = new Set('override energy fwdinv invdiscrete sleep diagexact ipc speculative'.split(' '));

const usualFlag = (name: string): string => (USUALLY_OFF.has(name) ? 'disable' : 'enable');
const canonical = (value = ''): string => String(value.match(/\S+/g)?.map((word) => (isNaN(+word) ? word : +word)));

/** What `conflict="merge"` makes of two values, or undefined if they cannot be merged. */
function merge(tag: string, name: string, ours: string, theirs: string): string | undefined {
  if (tag === 'flag') return ours === usualFlag(name) ? theirs : ours;
  if (/(timestep|tolerance)$/.test(name)) return +theirs < +ours ? theirs : ours;
  if (/(iterations|initpoints)$/.test(name)) return +theirs > +ours ? theirs : ours;
  return undefined;
}

function reconcile(parent: Spec, child: Spec, target: Model, at: XmlElement): Spec {
  const { conflict, job } = target;
  const adopted: Record<string, string> = {};
  for (const name of new Set(child.layers.flatMap(({ attributes }) => [...attributes.keys()]))) {
    const [ours, theirs = ''] = [text(parent, name), text(child, name)];
    const usual = parent.tag === 'flag' ? usualFlag(name) : USUAL.get(name);
    if (canonical(ours ?? usual) === canonical(theirs)) continue;
    const subject = `${name}="${theirs}" in <${parent.tag}> of the attached model`;
    const merged =
      conflict !== 'merge' ? undefined : ours === undefined ? theirs : merge(parent.tag, name, ours, theirs);
    if (merged !== undefined) {
      adopted[name] = merged;
      job.diagnostics.info('ignored-element', `${subject} is merged, giving "${merged}"`, at);
    } else if (ours !== undefined && conflict !== 'warning') {
      job.diagnostics.error('invalid-value', `${subject} conflicts with "${ours}"`, at, 'Give both the same value.');
    } else {
      const hint = `Set it in this model's <${parent.tag}> too, or use <compiler conflict="merge"/>.`;
      job.diagnostics.warn('ignored-element', `${subject} is ignored`, at, hint);
    }
  }
  if (Object.keys(adopted).length === 0) return parent;
  return { ...parent, layers: [...parent.layers, syntheticLayer(parent.tag, adopted, at)] };
}

/** Applies the target's `<compiler conflict>` to the options of a model that is attached to it. */
export function reconcileOptions(source: Model, target: Model, at: XmlElement): void {
  target.option = reconcile(target.option, source.option, target, at);
  target.flags = reconcile(target.flags, source.flags, target, at);
}
