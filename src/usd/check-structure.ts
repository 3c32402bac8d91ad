import { fail } from '../support/diagnostics.js';
import type { Layer, ListOp, PrimMetadata, Property, Reference, SubLayer } from './layer.js';
import { LIST_EDITS, listEdits } from './metadata-fields.js';
import { isPrimName, isPropertyName } from './names.js';

/** Refuses what the writers cannot write, and names, paths and list ops that OpenUSD would reject or misread. */
export function checkStructure(layer: Layer): void {
  checkNames(layer.prims, isPrimName, '/');
  for (const subLayer of layer.metadata.subLayers ?? []) checkOffset(subLayer, '/');
  const pending = layer.prims.map((prim) => ({ prim, path: `/${prim.name}` }));
  for (let next = pending.pop(); next; next = pending.pop()) {
    const { path } = next;
    const { typeName, metadata, properties, children, variantSets } = next.prim;
    if (typeName !== '' && !isPrimName(typeName)) refuse(path, `"${typeName}" is not a type name`);
    if (variantSets?.length) refuseUnwritten(path, 'the contents of variants');
    checkNames(children, isPrimName, path);
    checkNames(properties, isPropertyName, path);
    checkPrimMetadata(metadata, path);
    properties.forEach((property) => checkProperty(property, path));
    children.forEach((prim) => pending.push({ prim, path: `${path}/${prim.name}` }));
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
  if (!metadata.variantSelections) return;
  for (const [set, variant] of metadata.variantSelections) {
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
  const targets = property.kind === 'attribute' ? property.connections : property.targets;
  if (targets)
    checkListOp(targets, path, (target) =>
      isTargetPath(target) ? target : refuse(path, `<${target}> is not an absolute path`),
    );
  if (property.kind === 'relationship') return;
  const { name, blocked, value, hasSpline } = property;
  if (blocked && value !== undefined) refuse(path, `"${name}" is blocked, and also has a value`);
  if (hasSpline) refuseUnwritten(`${path}.${name}`, 'splines');
}

function isPrimPath(path: string): boolean {
  if (!path.startsWith('/')) return false;
  return !/[^\w/]|\/(?![A-Za-z_])/.test(path) || path.slice(1).split('/').every(isPrimName);
}

function isTargetPath(path: string): boolean {
  const dot = path.indexOf('.');
  return dot < 0 ? isPrimPath(path) : isPrimPath(path.slice(0, dot)) && isPropertyName(path.slice(dot + 1));
}

function checkNames(siblings: { name: string }[], isValid: (name: string) => boolean, path: string): void {
  if (siblings.length === 0) return;
  const seen = new Set<string>();
  siblings.forEach(({ name }) => {
    if (!isValid(name)) refuse(path, `"${name}" is not a valid name`);
    if (seen.has(name)) refuse(path, `the name "${name}" is used twice`);
    seen.add(name);
  });
}

function checkListOp<T>(listOp: ListOp<T> | undefined, path: string, checkedKey: (item: T) => string): void {
  if (listOp === undefined) return;
  if (listOp.explicit && LIST_EDITS.some((edit) => listOp[edit]?.length))
    refuse(path, 'an explicit list also has edits');
  listEdits(listOp).forEach((edit) => {
    const keys = edit[1].map(checkedKey);
    if (keys.length < 2 || new Set(keys).size === keys.length) return;
    refuse(path, `${keys.find((key, index) => keys.indexOf(key) < index) ?? ''} is listed twice`);
  });
}

function refuse(path: string, problem: string): never {
  fail('internal-error', `Cannot write the USD prim <${path}>: ${problem}.`);
}

function refuseUnwritten(path: string, what: string): never {
  fail('not-representable', `Cannot write <${path}>: ${what} are not written to USD.`);
}
