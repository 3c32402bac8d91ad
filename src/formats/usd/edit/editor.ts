// Collects edits to a stage as one override layer, and shows them on the composed prims so that later edits see them.
import { lookUp, UniqueNames } from '../../../support/collections.js';
import type { ComposedPrim, ComposedStage } from '../../../usd/compose/composed.js';
import type { Attribute, Layer, Prim, Property, TypeName, Value } from '../../../usd/layer.js';
import { depthFirst } from '../../../usd/prim-tree.js';

const REAL_TYPES: TypeName[] = ['half', 'float', 'double'];

/** This prim, then those above it. */
export function lineage(prim: ComposedPrim): ComposedPrim[] {
  const prims = [prim];
  for (let above = prim.parent; above; above = above.parent) prims.push(above);
  return prims;
}

/** The instances that a prim lies in, the outermost last. No layer can change a prim that has one. */
export function instancesAbove(prim: ComposedPrim): ComposedPrim[] {
  return lineage(prim).filter((above) => above !== prim && above.isInstance);
}

/** What is active and defined at and below `tops`, parents first. */
export function definedPrims(tops: readonly ComposedPrim[]): ComposedPrim[] {
  const isDefined = ({ active, specifier }: ComposedPrim): boolean => active && specifier === 'def';
  return depthFirst(tops.filter(isDefined), ({ children }) => children.filter(isDefined));
}

/** Authors one prim. Composed prims share their maps, so it replaces them and changes none. */
export class PrimEditor {
  constructor(
    readonly prim: ComposedPrim,
    private readonly spec: () => Prim,
  ) {}

  apply(schema: string): this {
    if (this.prim.apiSchemas.includes(schema)) return this;
    this.prim.apiSchemas = [...this.prim.apiSchemas, schema];
    const edits = (this.spec().metadata.apiSchemas ??= {});
    edits.delete &&= edits.delete.filter((name) => name !== schema);
    // Appended, so that the original's schemas keep the say about fallback values.
    edits.append = [...(edits.append ?? []), schema];
    return this;
  }

  remove(schema: string): this {
    this.prim.apiSchemas = this.prim.apiSchemas.filter((name) => name !== schema);
    const edits = (this.spec().metadata.apiSchemas ??= {});
    edits.append &&= edits.append.filter((name) => name !== schema);
    edits.delete = [...new Set(edits.delete).add(schema)];
    return this;
  }

  set(wanted: TypeName, name: string, value: Value | undefined, traits?: Pick<Attribute, 'uniform' | 'custom'>): this {
    if (value === undefined) return this;
    const old = this.prim.attributes.get(name)?.typeName;
    const typeName = old && REAL_TYPES.includes(old) && REAL_TYPES.includes(wanted) ? old : wanted;
    const composed = { name, typeName, value, isAnimated: false, connections: [], metadata: {} };
    this.prim.attributes = new Map(this.prim.attributes).set(name, { ...composed, source: this.prim.source });
    return this.put({ kind: 'attribute', name, typeName, value, ...traits });
  }

  /** Hides the value that the original gives. */
  block(name: string): void {
    const old = this.prim.attributes.get(name);
    if (!old) return;
    this.prim.attributes = new Map(this.prim.attributes).set(name, { ...old, value: undefined });
    this.put({ kind: 'attribute', name, typeName: old.typeName, blocked: true });
  }

  relate(name: string, targets: string[]): this {
    const { relationships } = this.prim;
    this.prim.relationships = new Map(relationships).set(name, { ...relationships.get(name), targets });
    return this.put({ kind: 'relationship', name, targets: { explicit: targets } });
  }

  /** For a selection that the stage was composed with. */
  selectVariant(set: string, variant: string): void {
    (this.spec().metadata.variantSelections ??= new Map()).set(set, variant);
  }

  stopInstancing(): void {
    this.prim.isInstance = false;
    this.spec().metadata.instanceable = false;
  }

  private put(property: Property): this {
    const spec = this.spec();
    spec.properties = [...spec.properties.filter(({ name }) => name !== property.name), property];
    return this;
  }
}

/** Takes the stage over: nothing else may use it. */
export class StageEditor {
  private readonly specs = new Map<ComposedPrim, Prim>();
  private readonly added = new Map<string, ComposedPrim>();

  constructor(readonly stage: ComposedStage) {}

  primAt(path: string): ComposedPrim | undefined {
    return this.added.get(path) ?? this.stage.primAt(path);
  }

  edit(prim: ComposedPrim): PrimEditor {
    return new PrimEditor(prim, () => this.specOf(prim));
  }

  /** Defines a prim under a name that is free. Without a parent, it is a root prim. */
  define(parent: ComposedPrim | undefined, typeName: string, wanted: string): PrimEditor {
    const siblings = parent?.children ?? this.stage.prims;
    const name = new UniqueNames(siblings.map((sibling) => sibling.name)).claim(wanted);
    const prim: ComposedPrim = {
      ...{ path: `${parent?.path ?? ''}/${name}`, name, typeName, parent, source: (parent ?? siblings[0]).source },
      ...{ specifier: 'def', active: true, isInstance: false, apiSchemas: [], metadata: {}, children: [] },
      ...{ variantSets: new Map(), attributes: new Map(), relationships: new Map() },
    };
    siblings.push(prim);
    this.added.set(prim.path, prim);
    Object.assign(this.specOf(prim), { specifier: 'def', typeName });
    return this.edit(prim);
  }

  /** The paths of the prims that have been changed or added. */
  changedPaths(): string[] {
    const changed = [...this.specs].filter(
      ([, { specifier, properties, metadata }]) =>
        specifier === 'def' || properties.length + Object.keys(metadata).length > 0,
    );
    return changed.map(([{ path }]) => path).sort();
  }

  /** The edits over `original`, an asset path. A stage takes its metadata from its root layer alone. */
  layerOver(original: string): Layer {
    // These two count in a sublayer too.
    const { relocates, primOrder, ...metadata } = this.stage.metadata;
    const specsOf = (prims: readonly ComposedPrim[]): Prim[] => prims.flatMap((prim) => this.specs.get(prim) ?? []);
    for (const [prim, spec] of this.specs) spec.children = specsOf(prim.children);
    return { metadata: { ...metadata, subLayers: [{ assetPath: original }] }, prims: specsOf(this.stage.prims) };
  }

  private specOf(prim: ComposedPrim): Prim {
    for (let above: ComposedPrim | undefined = prim; above && !this.specs.has(above); above = above.parent) {
      this.specs.set(above, {
        specifier: 'over',
        typeName: '',
        name: above.name,
        metadata: {},
        properties: [],
        children: [],
      });
    }
    return lookUp(this.specs, prim);
  }
}
