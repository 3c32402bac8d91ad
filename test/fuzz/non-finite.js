// Finds a NaN, or an infinity that is no limit. Each function says where, or returns undefined.
import { readFileSync } from 'node:fs';
import { extname } from 'node:path';
import { splitGlb, splitKiln } from './containers.js';

/** Names under which infinity means "no limit". */
const UNBOUNDED = /lower|upper|limit|range|effort|max|break|velocity$|:low|:high|cutoff/i;

const isWrong = (value, name) => Number.isNaN(value) || (!Number.isFinite(value) && !UNBOUNDED.test(name));

export function inAsset(value, path = 'asset', seen = new Set()) {
  if (typeof value === 'number') return isWrong(value, path) ? `${value} in ${path}` : undefined;
  if (typeof value !== 'object' || value === null || seen.has(value)) return undefined;
  seen.add(value);
  if (ArrayBuffer.isView(value))
    return inAsset(
      value.find((item) => !Number.isFinite(item)),
      path,
    );
  const isList = Array.isArray(value) || value instanceof Map;
  for (const [key, item] of isList ? value.entries() : Object.entries(value)) {
    const found = inAsset(item, isList ? path : `${path}.${key}`, seen);
    if (found) return found;
  }
  return undefined;
}

function inFloats(bytes, name) {
  for (let at = 0; at + 4 <= bytes.length; at += 4) {
    if (isWrong(bytes.readFloatLE(at), name)) return `${bytes.readFloatLE(at)} in ${name}`;
  }
  return undefined;
}

/** `pattern` matches a name and its values. */
function inText(text, pattern) {
  for (const [, name, values] of text.matchAll(pattern)) {
    if (/\bnan\b/i.test(values)) return `NaN in ${name}`;
    if (/\binf(inity)?\b/i.test(values) && !UNBOUNDED.test(name)) return `Infinity in ${name}`;
  }
  return undefined;
}

function inKiln(bytes) {
  const { header, data } = splitKiln(bytes);
  return Object.entries(JSON.parse(header.toString()))
    .map(([name, { dtype, data_offsets: range }]) => dtype === 'F32' && inFloats(data.subarray(...range), name))
    .find(Boolean);
}

function inGlb(bytes) {
  const { json, data } = splitGlb(bytes);
  // JSON writes null for what is not finite.
  const nothing = /"(\w+)":\[?[-+\d.e,]*null/.exec(json.toString());
  if (nothing) return `null in ${nothing[1]}`;
  const { accessors = [], bufferViews } = JSON.parse(json.toString());
  return accessors
    .filter(({ componentType }) => componentType === 5126)
    .map(({ bufferView, type }) => {
      const { byteOffset = 0, byteLength } = bufferViews[bufferView];
      return inFloats(data.subarray(byteOffset, byteOffset + byteLength), type);
    })
    .find(Boolean);
}

function inStl(bytes) {
  for (let at = 84; at < bytes.length; at += 50) {
    const found = inFloats(bytes.subarray(at, at + 48), 'a triangle');
    if (found) return found;
  }
  return undefined;
}

// A name may be "nan" too, but in XML only a number is written in JavaScript's way.
const inXml = (bytes) => inText(bytes.toString(), / (\w+)="((?:[-+\d.e ]|NaN|Infinity)*)"/g);
const inObj = (bytes) => inText(bytes.toString(), /^(v[nt]?|K[ade]|Ns|d|P[rm]) (.*)/gm);
const inUsda = (bytes) => inText(bytes.toString().replace(/"(?:[^"\\]|\\.)*"|@.*@|<.*>/g, ''), /(\S+) = (.*)/g);

const FINDERS = {
  '.usda': inUsda,
  '.xml': inXml,
  '.urdf': inXml,
  '.obj': inObj,
  '.mtl': inObj,
  '.kiln': inKiln,
  '.glb': inGlb,
  '.stl': inStl,
};

export function inFile(path) {
  const found = FINDERS[extname(path)]?.(readFileSync(path));
  return found ? `${found} of ${extname(path)} output` : undefined;
}
