// Composes each stage of a JSON list, and writes it in the form of usd_composition/describe.py.
import { createHash } from 'node:crypto';
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { Diagnostics, type SourceLocation } from '../../src/support/diagnostics.js';
import type { ComposedPrim } from '../../src/usd/compose/composed.js';
import { openStage } from '../../src/usd/compose/open.js';
import type { Dictionary, Value } from '../../src/usd/layer.js';

function describeValue(value: Value | undefined): unknown {
  if (value === undefined || typeof value === 'string') return value ?? null;
  const items: ArrayLike<unknown> = typeof value === 'object' ? value : [value];
  if (items.length === 0 || typeof items[0] === 'string') return Array.from(items);
  const doubles = Float64Array.from(items, (item) => Number(item) + 0);
  return createHash('sha1').update(doubles).digest('hex');
}

function describeDictionary(dictionary: Dictionary = new Map()): unknown {
  return Object.fromEntries(
    [...dictionary].map(([key, entry]) => [
      key,
      entry.typeName === 'dictionary' ? describeDictionary(entry.value) : describeValue(entry.value),
    ]),
  );
}

function describePrims(prim: ComposedPrim): unknown[] {
  const { path, typeName, specifier, active, isInstance, apiSchemas, metadata } = prim;
  const description = {
    ...{ path, typeName, specifier, active, isInstance, apiSchemas },
    kind: metadata.kind ?? '',
    customData: describeDictionary(metadata.customData),
    variantSets: Object.fromEntries(
      [...prim.variantSets].map(([name, set]) => [name, [set.selection ?? '', set.choices]]),
    ),
    attributes: [...prim.attributes.values()].map(({ name, value, isAnimated, connections, metadata }) => ({
      ...{ name, isAnimated, connections },
      value: describeValue(value),
      interpolation: metadata.interpolation ?? '',
    })),
    relationships: [...prim.relationships].map(([name, { targets }]) => [name, targets]),
  };
  return [description, ...prim.children.flatMap(describePrims)];
}

const read = (path: string) => ({ path, bytes: readFileSync(path) });

async function fetch(reference: string, at: SourceLocation) {
  const path = resolve(dirname(at.file), reference);
  return existsSync(path) ? read(path) : undefined;
}

for (const { path, output } of JSON.parse(readFileSync(process.argv[2], 'utf8'))) {
  const diagnostics = new Diagnostics();
  const stage = await diagnostics.attemptAsync(() => openStage(read(path), { diagnostics, fetch }));
  writeFileSync(output, JSON.stringify({ prims: stage?.prims.flatMap(describePrims), diagnostics: diagnostics.list }));
}
