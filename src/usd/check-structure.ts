import { fail } from '../support/diagnostics.js';
import type { Layer, ListOp, Prim, PrimMetadata, Property, Reference, SubLayer } from './layer.js';
import { listEdits } from './metadata-fields.js';
import { isPrimName, isPropertyName } from './names.js';

/** Refuses what the writers cannot write, and names, paths and list ops that OpenUSD would reject or misread. */
export function checkStructure(layer: Layer): void {
  checkNames(layer.prims, isPrimName, '/');
  for (const subLayer of layer.metadata.subLayers ?? []) checkOffset(subLayer, '/');
  const pending = layer.prims.map((prim): [Prim, string] => [prim, `/${prim.name}`]);
  for (let next = pending.pop(); next; next = pending.pop()) {
    const [{ typeName, metadata, properties, children, variantSets }, path] = next;
    if (typeName !== '' && !isPrimName(typeName)) refuse(path, `"${typeName}" is not a type name`);
    if (variantSets?.length) refuseUnwritten(path, 'the contents of variants');
    checkNames(children, isPrimName, path);
    checkNames(properties, isPropertyName, path);
    checkPrimMetadata(metadata, path);
    for (const property of properties) checkProperty(property, path);
    for (const child of children) pending.push([child, `${path}/${child.name}`]);
  }
}

function checkPrimMetadata(metadata: PrimMetadata, path: string): void {
  const primPath = (target: string): string =>
    isPrimPath(target) ? target : refuse(path, `<${target}> is not an absolute prim path`);
  const arc = (reference: Reference): string => {
    const target = reference.primPath && primPath(reference.primPath);
    return `@${reference.assetPath}@<${target}>${checkOffset(reference, path)}`;
  };
  checkListOp(metadata.apiSchemas, path, (schema) => schema);
  checkListOp(metadata.variantSetNames, path, (name) => name);
  checkListOp(metadata.inherits, path, primPath);
  checkListOp(metadata.specializes, path, primPath);
  checkListOp(metadata.references, path, arc);
  checkListOp(metadata.payloads, path, arc);
  for (const [set, variant] of metadata.variantSelections ?? []) {
    if (!/^\.?[\w|\x80-\uffff-]*$/.test(variant)) refuse(path, `"${variant}" cannot name a variant of "${set}"`);
  }
}

/** Returns it as text. */
function checkOffset({ layerOffset }: SubLayer, path: string): string {
  if (layerOffset === undefined) return '';
  const { offset, scale } = layerOffset;
  const text = ` (offset ${offset}, scale ${scale})`;
  return Number.isFinite(offset + scale) ? text : refuse(path, `a layer offset${text} is not finite`);
}

function checkProperty(property: Property, path: string): void {
  checkListOp(property.kind === 'attribute' ? property.connections : property.targets, path, (target) =>
    isTargetPath(target) ? target : refuse(path, `<${target}> is not an absolute path`),
  );
  if (property.kind === 'relationship') return;
  const { name, blocked, value, timeSamples, hasSpline } = property;
  if (blocked && value !== undefined) refuse(path, `"${name}" is blocked, and also has a value`);
  if (timeSamples?.length || hasSpline) refuseUnwritten(`${path}.${name}`, 'animated values');
}

function isPrimPath(path: string): boolean {
  return path.startsWith('/') && path.slice(1).split('/').every(isPrimName);
}

function isTargetPath(path: string): boolean {
  const dot = path.indexOf('.');
  return dot < 0 ? isPrimPath(path) : isPrimPath(path.slice(0, dot)) && isPropertyName(path.slice(dot + 1));
}

function checkNames(siblings: { name: string }[], isValid: (name: string) => boolean, path: string): void {
  const seen = new Set<string>();
  for (const { name } of siblings) {
    if (!isValid(name)) refuse(path, `"${name}" is not a valid name`);
    if (seen.has(name)) refuse(path, `the name "${name}" is used twice`);
    seen.add(name);
  }
}

function checkListOp<T>(listOp: ListOp<T> | undefined, path: string, checkedKey: (item: T) => string): void {
  if (listOp === undefined) return;
  if (listOp.explicit && listEdits({ ...listOp, explicit: undefined }).length > 0) {
    refuse(path, 'an explicit list also has edits');
  }
  for (const [, items] of listEdits(listOp)) {
    const seen = new Set<string>();
    for (const key of items.map(checkedKey)) {
      if (seen.has(key)) refuse(path, `${key} is listed twice`);
      seen.add(key);
    }
  }
}

function refuse(path: string, problem: string): never {
  fail('internal-error', `Cannot write the USD prim <${path}>: ${problem}.`);
}

function refuseUnwritten(path: string, what: string): never {
  fail('not-representable', `Cannot write <${path}>: ${what} are not written to USD.`);
}
