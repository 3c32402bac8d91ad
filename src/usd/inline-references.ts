import type { ListOp, Prim, Property } from './layer.js';
import { listEdits } from './metadata-fields.js';

/**
 * Replaces each reference by a copy of its target, and drops the root classes, for viewers that compose nothing. It is
 * for layers made with `PrimBuilder`: one internal reference to a prim, and no list edits but prepended API schemas.
 * The copies share their arrays, which a crate file stores once.
 */
export function inlineReferences(roots: Prim[]): Prim[] {
  const prototypes = new Map<string, Prim>();
  const index = (prim: Prim, path: string): void => {
    prototypes.set(path, prim);
    for (const child of prim.children) index(child, `${path}/${child.name}`);
  };
  for (const root of roots) if (root.specifier === 'class') index(root, `/${root.name}`);

  const inlined = roots.filter(({ specifier }) => specifier !== 'class').map((root) => ({ ...root }));
  const pending = inlined.map((prim): [Prim, string] => [prim, `/${prim.name}`]);
  for (const [prim, path] of pending) {
    while (prim.metadata.references) {
      const [{ primPath }] = itemsOf(prim.metadata.references);
      const prototype = prototypes.get(primPath);
      if (!prototype) throw new Error(`<${path}> refers to <${primPath}>, which is not in a class`);
      Object.assign(prim, overlay(prim, moved(prototype, primPath, path)));
    }
    prim.children = prim.children.map((child) => ({ ...child }));
    for (const child of prim.children) pending.push([child, `${path}/${child.name}`]);
  }
  return inlined;
}

function itemsOf<T>(listOp: ListOp<T> | undefined): T[] {
  return listEdits(listOp).flatMap(([, items]) => items);
}

/** A copy whose paths into `from` lead into `to`. */
function moved(prim: Prim, from: string, to: string): Prim {
  const move = (paths: ListOp<string>): ListOp<string> => ({
    explicit: itemsOf(paths).map((path) => {
      const rest = path.slice(from.length);
      return path.startsWith(from) && /^($|[/.])/.test(rest) ? to + rest : path;
    }),
  });
  const moveProperty = (property: Property): Property => {
    if (property.kind === 'relationship') return { ...property, targets: move(property.targets) };
    return property.connections ? { ...property, connections: move(property.connections) } : property;
  };
  return {
    ...prim,
    properties: prim.properties.map(moveProperty),
    children: prim.children.map((child) => moved(child, from, to)),
  };
}

function overlay(strong: Prim, weak: Prim): Prim {
  const schemas = new Set([...itemsOf(strong.metadata.apiSchemas), ...itemsOf(weak.metadata.apiSchemas)]);
  const children = new Map(weak.children.map((child) => [child.name, child]));
  for (const child of strong.children) {
    const below = children.get(child.name);
    children.set(child.name, below ? overlay(child, below) : child);
  }
  return {
    specifier: strong.specifier === 'over' ? weak.specifier : strong.specifier,
    typeName: strong.typeName || weak.typeName,
    name: strong.name,
    metadata: {
      ...weak.metadata,
      ...strong.metadata,
      apiSchemas: { prepend: [...schemas] },
      references: weak.metadata.references,
      instanceable: undefined,
    },
    properties: [...new Map([...weak.properties, ...strong.properties].map((each) => [each.name, each])).values()],
    children: [...children.values()],
  };
}
