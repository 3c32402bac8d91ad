import { fail } from '../support/diagnostics.js';
import type { Layer, ListOp, Prim } from './layer.js';
import { listEdits } from './metadata-fields.js';
import { isPrimName, isPropertyName } from './names.js';

/** Refuses names, paths and list ops that would make a file that OpenUSD rejects or misreads. */
export function checkStructure(layer: Layer): void {
  checkNames(layer.prims, isPrimName, '/');
  const pending = layer.prims.map((prim): [Prim, string] => [prim, `/${prim.name}`]);
  for (let next = pending.pop(); next; next = pending.pop()) {
    const [{ typeName, metadata, properties, children }, path] = next;
    if (typeName !== '' && !isPrimName(typeName)) refuse(path, `"${typeName}" is not a type name`);
    checkNames(children, isPrimName, path);
    checkNames(properties, isPropertyName, path);
    checkListOp(metadata.apiSchemas, path, (schema) => schema);
    checkListOp(metadata.references, path, ({ assetPath, primPath }) => {
      if (primPath !== '' && !isPrimPath(primPath)) refuse(path, `<${primPath}> is not an absolute prim path`);
      return `@${assetPath}@<${primPath}>`;
    });
    for (const property of properties) {
      checkListOp(property.kind === 'attribute' ? property.connections : property.targets, path, (target) =>
        isTargetPath(target) ? target : refuse(path, `<${target}> is not an absolute path`),
      );
    }
    for (const child of children) pending.push([child, `${path}/${child.name}`]);
  }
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
