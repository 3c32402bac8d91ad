import type { Diagnostics } from '../../../support/diagnostics.js';
import { suggester } from '../../../support/suggest.js';
import { children, type XmlElement } from '../../../support/xml.js';
import { checkLimit } from '../limits.js';
import type { Layer } from '../spec.js';
import { textSize } from './model.js';

/** The elements that a class gives to each kind of element, weakest first. */
export type DefaultClass = Map<string, readonly Layer[]>;

const OWN_KINDS = new Set('mesh texture material joint geom site camera light pair equality tendon'.split(' '));

/** The default classes of one model. */
export class Defaults {
  readonly main: DefaultClass = new Map();
  private readonly suggest = suggester();
  private readonly classes = new Map([['main', this.main]]);

  constructor(
    root: XmlElement,
    private readonly diagnostics: Diagnostics,
  ) {
    for (const section of children(root, 'default')) {
      const name = section.attributes.get('class');
      if (name && name !== 'main') {
        const hint = 'Put it inside a <default> that has no class.';
        diagnostics.error('invalid-value', `the outermost <default> is "main", and cannot be "${name}"`, section, hint);
        this.classes.set(name, this.main);
      }
      this.fill(this.main, section, 0);
    }
  }

  /** The class that an attribute of the element names, or else the one that it inherits. */
  of(element: XmlElement, attribute: 'class' | 'childclass', inherited: DefaultClass): DefaultClass {
    const name = element.attributes.get(attribute);
    if (name === undefined) return inherited;
    const found = this.classes.get(name);
    if (found) return found;
    const hint = `${this.suggest(name, this.classes.keys())}Define it with <default class="${name}">.`;
    this.diagnostics.error('unknown-reference', `there is no default class "${name}"`, element, hint);
    return inherited;
  }

  private fill(target: DefaultClass, section: XmlElement, depth: number): void {
    checkLimit('classDepth', depth, section);
    const className = section.attributes.get('class') ?? 'main';
    for (const element of children(section)) {
      if (element.name === 'default') continue;
      const kind = OWN_KINDS.has(element.name) ? element.name : 'actuator';
      const layers = [...(target.get(kind) ?? []), { ...element, className }];
      checkLimit('classLayers', layers.length, element);
      checkLimit('classText', textSize(layers), element);
      target.set(kind, layers);
    }
    for (const nested of children(section, 'default')) {
      const name = nested.attributes.get('class');
      // A copy: what a later section adds to `main` does not reach the classes made before it.
      const made = new Map(target);
      if (!name) {
        this.diagnostics.error('missing-value', 'a nested <default> has no class', nested, 'Add class="…" to it.');
      } else if (this.classes.has(name)) {
        this.diagnostics.error('duplicate-name', `there are two default classes "${name}"`, nested, 'Rename one.');
      } else this.classes.set(name, made);
      this.fill(made, nested, depth + 1);
    }
  }
}
