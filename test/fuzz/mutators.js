// For each kind of file, a function from its bytes to those of a mutant.
import { deflateSync, inflateSync } from 'node:zlib';
import { ascii, binary } from '../formats/fbx/records.js';
import {
  joinGlb,
  joinKiln,
  joinPng,
  splitGlb,
  splitKiln,
  splitPng,
  withFirstZipEntry,
  withKilnAsset,
} from './containers.js';
import { fbxScene } from './made-files.js';
import { mutateBytes, mutateInPlace } from './mutate-bytes.js';
import { mutateText } from './mutate-text.js';
import { mutateJson, mutateTree } from './mutate-tree.js';

const repeated = (mutate) => (value, random) => {
  for (let left = random.pick([1, 1, 1, 2, 2, 3, 6]); left > 0; left--) value = mutate(value, random);
  return value;
};
const either =
  (...mutators) =>
  (content, random) =>
    random.pick(mutators)(content, random);
const within = (split, join, part, mutate) => (content, random) => {
  const parts = split(content);
  return join({ ...parts, [part]: mutate(parts[part], random) });
};

export const bytes = repeated(mutateBytes);
export const text = repeated(mutateText);
const inPlace = repeated(mutateInPlace);
const json = repeated(mutateJson);

export const gltf = either(text, json, json, json);

const glbJson = within(splitGlb, joinGlb, 'json', json);
export const glb = either(bytes, glbJson, glbJson, within(splitGlb, joinGlb, 'data', inPlace));

const kilnAsset = (content, random) => withKilnAsset(content, (asset) => json(asset, random));
export const kiln = either(
  bytes,
  kilnAsset,
  kilnAsset,
  kilnAsset,
  within(splitKiln, joinKiln, 'header', json),
  within(splitKiln, joinKiln, 'data', inPlace),
);

export const usdz = either(bytes, (content, random) => withFirstZipEntry(content, (layer) => inPlace(layer, random)));

export const png = either(bytes, (content, random) => {
  const chunks = splitPng(content);
  const chunk = random.pick(chunks);
  const unpacks = chunk.type === 'IDAT' && random.oneIn(2);
  chunk.data = unpacks ? deflateSync(bytes(inflateSync(chunk.data), random)) : bytes(chunk.data, random);
  return joinPng(random.oneIn(8) ? chunks.toSpliced(random.below(chunks.length), 1) : chunks);
});

const records = (random) => repeated((tree) => mutateTree(tree, random, { keepTypes: true }))(fbxScene(), random);

export const asciiFbx = either(text, text, (_, random) => Buffer.from(ascii(records(random))));
export const binaryFbx = either(bytes, (_, random) =>
  binary(records(random), {
    version: random.pick([7400, 7500]),
    compressed: random.oneIn(2),
    bigEndian: random.oneIn(4),
  }),
);
