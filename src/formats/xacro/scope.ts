import type { SourceLocation } from '../../support/diagnostics.js';
import type { XmlElement } from '../../support/xml.js';
import { spend } from './python/limits.js';
import type { Value } from './python/values.js';
import type { Session } from './session.js';

/** A table of names that falls back on its parent's. */
export class Table<Entry> {
  readonly own = new Map<string, Entry>();

  constructor(readonly parent?: Table<Entry>) {}

  find(name: string): Entry | undefined {
    spend(0.1);
    return this.own.get(name) ?? this.parent?.find(name);
  }

  remove(name: string): void {
    this.own.delete(name);
    this.parent?.remove(name);
  }

  names(): string[] {
    return [...this.own.keys(), ...(this.parent?.names() ?? [])];
  }
}

export interface Property {
  value: Value;
  /** Present until a lazy property is first read. */
  pending?: { at: SourceLocation; evaluate: () => Value; isRunning?: boolean };
  /** Present if the property stands for a namespaced include. */
  scope?: Scope;
}

export interface MacroParameter {
  /** With its stars, if it is a block. */
  name: string;
  /** `^`: take the caller's property of the same name. */
  inherits: boolean;
  fallback?: string;
}

export interface Macro {
  body: XmlElement;
  parameters: MacroParameter[];
}

/** A namespaced include has a table of its own. */
export type Macros = Table<Macro | Macros>;

/** A macro's scope hangs from its caller's, not from the one that defined it. */
export class Scope {
  readonly properties: Table<Property>;
  /** Named with their stars. */
  readonly blocks: Table<XmlElement>;

  constructor(
    readonly session: Session,
    readonly globals: ReadonlyMap<string, Value>,
    readonly macros: Macros = new Table(),
    readonly parent?: Scope,
    readonly isNamespace = false,
  ) {
    this.properties = new Table(parent?.properties);
    this.blocks = new Table(parent?.blocks);
  }

  child(macros: Macros, isNamespace = false): Scope {
    return new Scope(this.session, this.globals, macros, this, isNamespace);
  }

  get top(): Scope {
    return this.parent?.top ?? this;
  }

  has(name: string): boolean {
    return this.properties.find(name) !== undefined || this.globals.has(name);
  }

  readonly get = (name: string): Value | undefined => {
    const property = this.properties.find(name);
    if (!property) return this.globals.get(name);
    const { pending } = property;
    if (!pending) return property.value;
    if (pending.isRunning) {
      const hint = 'To build on its earlier value, add lazy_eval="false" to the definition.';
      this.session.fail(`property "${name}" is defined in terms of itself`, hint);
    }
    pending.isRunning = true;
    try {
      property.value = this.session.inside(`in property "${name}", used at`, pending.at, pending.evaluate);
    } finally {
      pending.isRunning = false;
    }
    property.pending = undefined;
    return property.value;
  };

  set(name: string, property: Property): void {
    if (this.globals.has(name)) this.session.note('info', `"${name}" hides the built-in of that name`);
    this.properties.own.set(name, property);
  }
}
