import { remember } from '../../support/collections.js';
import type { SourceLocation } from '../../support/diagnostics.js';
import type { LayerMetadata, Prim } from '../layer.js';
import { checkLimit, type Allowance } from '../limits.js';
import { displayPath, variantStep } from './paths.js';

/** What one layer says about one prim or variant. */
export interface Spec {
  prim: Prim;
  at: SourceLocation;
}

/** A root layer with its sublayers. */
export class LayerStack {
  readonly root: Site;

  /** `roots` holds each layer's top level as a nameless prim, strongest first. */
  constructor(
    readonly file: string,
    readonly metadata: LayerMetadata,
    roots: Spec[],
    readonly allowance: Allowance,
  ) {
    this.root = new Site(this, undefined, '', roots);
  }

  siteAt(path: string): Site {
    let site = this.root;
    for (const step of path.split('/')) if (step !== '') site = site.child(step);
    return site;
  }
}

/** A path in a layer stack. There is one object for each, so sites compare by identity. */
export class Site {
  readonly path: string;
  /** Without variants. */
  readonly primPath: string;
  /** Counts prims. */
  readonly depth: number;
  /** Counts variants too. */
  readonly steps: number;
  readonly hasArcs: boolean;
  private children?: Map<string, Site>;

  constructor(
    readonly stack: LayerStack,
    readonly parent: Site | undefined,
    readonly step: string,
    /** Strongest first. */
    readonly specs: Spec[],
  ) {
    const below = (path: string | undefined): string => `${parent?.parent ? path : ''}/${step}`;
    this.path = below(parent?.path);
    if (parent && this.isVariant) this.primPath = parent.primPath;
    else this.primPath = parent?.path === parent?.primPath ? this.path : below(parent?.primPath);
    this.depth = parent ? parent.depth + Number(!this.isVariant) : 0;
    this.steps = parent ? parent.steps + 1 : 0;
    const at = specs.at(0)?.at ?? { file: stack.file };
    checkLimit('depth', this.depth, at);
    stack.allowance.count('opinions', 1, at);
    this.hasArcs = specs.some(hasArcs);
  }

  get isVariant(): boolean {
    return this.step.startsWith('{');
  }

  /** The set and the variant, for a site that is one. */
  get selection(): string[] {
    return this.isVariant ? this.step.slice(1, -1).split('=') : [];
  }

  /** By prim name or variant step. It has no specs if no layer mentions it. */
  child(step: string): Site {
    this.children ??= this.indexChildren();
    return remember(this.children, step, () => new Site(this.stack, this, step, []));
  }

  /** Whether `other` is this site or lies below it. */
  contains(other: Site): boolean {
    let site: Site | undefined = other;
    while (site && site.steps > this.steps) site = site.parent;
    return site === this;
  }

  describe(): string {
    return `${this.stack.file}<${displayPath(this.path)}>`;
  }

  private indexChildren(): Map<string, Site> {
    const specs = new Map<string, Spec[]>();
    for (const { prim: parent, at } of this.specs) {
      const add = (step: string, prim: Prim): void => {
        const count = remember(specs, step, () => []).push({ prim, at: { file: at.file, line: prim.line } });
        // A site counts its first spec itself.
        if (count > 1) this.stack.allowance.count('opinions', 1, at);
      };
      for (const child of parent.children) add(child.name, child);
      for (const set of parent.variantSets ?? []) {
        for (const variant of set.variants) add(variantStep(set.name, variant.name), variant);
      }
    }
    const children = new Map<string, Site>();
    for (const [step, found] of specs) children.set(step, new Site(this.stack, this, step, found));
    return children;
  }
}

function hasArcs({ prim: { metadata } }: Spec): boolean {
  const { references, payloads, inherits, specializes, variantSetNames } = metadata;
  return (references ?? payloads ?? inherits ?? specializes ?? variantSetNames) !== undefined;
}
