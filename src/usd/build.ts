import { UniqueNames } from '../support/collections.js';
import type { Attribute, Prim, TypeName, Value } from './layer.js';
import { toIdentifier } from './names.js';

type AttributeTraits = Pick<Attribute, 'uniform' | 'custom' | 'metadata'>;

const NO_TRAITS: AttributeTraits = {};

/** Authors one prim, and knows its path. */
export class PrimBuilder {
  private childNames?: UniqueNames;

  private constructor(
    readonly prim: Prim,
    readonly path: string,
  ) {}

  /** The parent of a layer's root prims, which collect in `prim.children`. */
  static root(): PrimBuilder {
    return new PrimBuilder(emptyPrim('', ''), '');
  }

  /** Holds a name back for a later `addReserved`, and returns it, made valid and unique. */
  reserve(name: string, fallback: string): string {
    return (this.childNames ??= new UniqueNames()).claim(toIdentifier(name, fallback));
  }

  addReserved(typeName: string, identifier: string, sourceName = identifier): PrimBuilder {
    const prim = emptyPrim(typeName, identifier);
    if (sourceName !== identifier && sourceName !== '') prim.metadata.displayName = sourceName;
    this.prim.children.push(prim);
    return new PrimBuilder(prim, `${this.path}/${identifier}`);
  }

  /** Adds a child under a valid, unique form of `name`. */
  add(typeName: string, name: string): PrimBuilder {
    return this.addReserved(typeName, this.reserve(name, 'unnamed'));
  }

  apply(...schemas: string[]): this {
    const applied = ((this.prim.metadata.apiSchemas ??= {}).prepend ??= []);
    for (const schema of schemas) if (!applied.includes(schema)) applied.push(schema);
    return this;
  }

  /** Does nothing for an undefined value. A second value for one name replaces the first. */
  set(typeName: TypeName, name: string, value: Value | undefined, traits?: AttributeTraits): this {
    if (value === undefined) return this;
    // Attributes of one shape keep the writers' property accesses fast.
    const { uniform, custom, metadata } = traits ?? NO_TRAITS;
    return this.put({ kind: 'attribute', name, typeName, value, uniform, custom, metadata });
  }

  /** A value for each time code from 0. The first is the default too. */
  animate(typeName: TypeName, name: string, values: readonly Value[]): this {
    const timeSamples = values.map((value, time) => ({ time, value }));
    return this.put({ kind: 'attribute', name, typeName, value: values[0], timeSamples });
  }

  setUniform(typeName: TypeName, name: string, value: Value | undefined): this {
    return this.set(typeName, name, value, { uniform: true });
  }

  /** Declares an attribute without a value, and returns its path. */
  declare(typeName: TypeName, name: string): string {
    this.put({ kind: 'attribute', name, typeName });
    return `${this.path}.${name}`;
  }

  connect(typeName: TypeName, name: string, source: string): this {
    return this.put({ kind: 'attribute', name, typeName, connections: { explicit: [source] } });
  }

  relate(name: string, targets: string[]): this {
    return this.put({ kind: 'relationship', name, targets: { explicit: targets } });
  }

  reference(assetPath: string, primPath: string): this {
    this.prim.metadata.references = { prepend: [{ assetPath, primPath }] };
    return this;
  }

  private put(property: Prim['properties'][number]): this {
    const { properties } = this.prim;
    let index = 0;
    while (index < properties.length && properties[index].name !== property.name) index++;
    properties[index] = property;
    return this;
  }
}

function emptyPrim(typeName: string, name: string): Prim {
  return { specifier: 'def', typeName, name, metadata: {}, properties: [], children: [] };
}
