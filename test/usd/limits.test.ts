import { crc32, deflateRawSync } from 'node:zlib';
import { expect, it } from 'vitest';
import { writeUsdc } from '../../src/usd/crate/write.js';
import { writeZip } from '../../src/usd/zip.js';
import { errorsUnderMemoryCap } from '../capped.js';
import { folder } from '../helpers.js';

const times = (count, make, glue = '\n') => Array.from({ length: count }, (_, n) => make(n)).join(glue);
const usda = (text) => `#usda 1.0\n${text}\n`;
const nested = (depth, open, close, core = '') => open.repeat(depth) + core + close.repeat(depth);
const pack = (files) => Buffer.from(writeZip(new Map(Object.entries(files))));

const attribute = (name, typeName, value) => ({ kind: 'attribute', name, typeName, value });
const crate = (properties, metadata = {}) =>
  Buffer.from(
    writeUsdc({
      metadata: {},
      prims: [{ specifier: 'def', typeName: 'Mesh', name: 'a', metadata, properties, children: [] }],
    }),
  );

/** A crate file with another count at `offset` in one of its sections. */
function claiming(section, offset, count) {
  const file = crate([]);
  const start = Number(file.readBigUInt64LE(file.lastIndexOf(`${section}\0`) + 16));
  file.writeBigUInt64LE(BigInt(count), start + offset);
  return file;
}

/** A crate file whose one array claims another length. */
function claimingLength(values, count) {
  const file = crate([attribute('x', 'int[]', values)]);
  file.writeBigUInt64LE(BigInt(count), file.indexOf(Buffer.from(BigUint64Array.of(BigInt(values.length)).buffer), 88));
  return file;
}

/** Each level holds the next twice. It is written with one small entry in place of the second, then patched. */
function doublingDictionary(levels) {
  let value = new Map();
  for (let level = 0; level < levels; level++) {
    value = new Map(
      Object.entries({ a: { typeName: 'dictionary', value }, b: { typeName: 'int', value: 0x7eadbeef } }),
    );
  }
  const file = crate([], { customData: value });
  const mark = Buffer.from(Int32Array.of(0x7eadbeef).buffer);
  for (let at = file.indexOf(mark), left = levels; left-- > 0; at = file.indexOf(mark, at + 1))
    file.copy(file, at, at - 20, at - 12);
  return file;
}

function deflated(name, content, size = content.length) {
  const zip = pack({ [name]: deflateRawSync(content, { level: 1 }) });
  const header = zip.lastIndexOf('PK\x01\x02');
  zip.writeUInt16LE(8, header + 10);
  zip.writeUInt32LE(crc32(content), header + 16);
  zip.writeUInt32LE(size, header + 24);
  return zip;
}

const fanOut = (levels, leaf, metadata = '') =>
  times(
    levels,
    (n) => `class "L${n}" { ${times(10, (k) => `def "c${k}" (${metadata} references = </L${n + 1}>) {}`)} }`,
  ) + `\nclass "L${levels}" { ${leaf} }`;
const packages = (depth) => (depth === 0 ? Buffer.from(usda('')) : pack({ 'a.usdz': packages(depth - 1) }));

const CASES = {
  'nested prims': [usda(nested(200_000, 'def "a" {', '}')), 'nested more than 10,000 deep'],
  'nested variants': [usda(`def "a" {${nested(20_000, 'variantSet "s" = { "v" {', '}}')}}`), 'nested more than 10,000'],
  'nested selected variants': [
    usda(
      `def "a" ${times(500, (n) => `(variantSets = "s${n}"; variants = {string s${n} = "v"}) { variantSet "s${n}" = { "v"`)} {}${'}}'.repeat(500)}`,
    ),
    'more than 100 others',
  ],
  'nested dictionaries': [
    usda(`def "a" (customData = {${nested(50_000, 'dictionary d = {', '}')}}) {}`),
    'more than 200 deep',
  ],
  'nested brackets': [usda(`def "a" (unknown = ${nested(50_000, '[', ']')}) {}`), 'more than 200 deep'],
  'nested packages': [packages(9), 'more than 8 deep'],
  'a path through packages': [
    usda(`def "a" (references = @${nested(50_000, 'a.usdz[', ']')}@) {}`),
    'more than 8 deep',
  ],
  'a deep reference': [usda(`def "a" (references = <${'/b'.repeat(100_000)}>) {}`), 'nested more than 10,000 deep'],
  'long paths': [usda(nested(2000, `def "${'a'.repeat(500)}" {`, '}')), 'paths add up'],
  'many variants': [usda(`def "a" { variantSet "s" = {${times(10_001, (n) => `"v${n}" {}`)}} }`), '10,000 variants'],
  'many variant sets': [usda(`def "a" (variantSets = [${times(5000, (n) => `"s${n}"`, ',')}]) {}`), '200 variant sets'],
  'instanced references that fan out': [usda(fanOut(6, '', 'instanceable = true;')), '500,000 prims'],
  'sublayers that fan out': [usda(`(subLayers = [${times(9000, () => '@wide.usda@', ',')}])`), 'opinions about prims'],
  'properties that fan out': [
    usda(
      `class "P" {${times(5000, (n) => `int p${n}`)}}\n${times(5000, (n) => `def "a${n}" (references = </P>) { int own }`)}`,
    ),
    'distinct properties',
  ],
  'a point instancer that fans out': [
    usda(`def PointInstancer "I" { rel prototypes = </P>\nint[] protoIndices = [${'0,'.repeat(1000)}] }
    class "P" {${times(1000, (n) => `def Cube "c${n}" {}`)}}`),
    'point instancers make',
  ],
  'collections that fan out': [
    usda(
      `def PhysicsCollisionGroup "g" { rel collection:colliders:includes = </g.collection:a0>
      ${times(60, (n) => times(2, (k) => `rel collection:${'ab'[k]}${n}:includes = [</g.collection:a${n + 1}>, </g.collection:b${n + 1}>]`))} }`,
    ),
    'steps',
  ],
  'a dictionary that doubles': [doublingDictionary(60), 'a dictionary has more than'],
  'a count of tokens': [claiming('TOKENS', 0, 2 ** 40), 'a table of the crate file'],
  'a size of tokens': [claiming('TOKENS', 8, 2 ** 31), 'unpacks to more'],
  'a count of strings': [claiming('STRINGS', 0, 2 ** 40), 'truncated or corrupt'],
  'a count of fields': [claiming('FIELDS', 0, 2 ** 31), 'a table of the crate file'],
  'a count of field sets': [claiming('FIELDSETS', 0, 2 ** 31), 'a table of the crate file'],
  'a count of paths': [claiming('PATHS', 8, 2 ** 31), 'the layers hold more'],
  'a count of specs': [claiming('SPECS', 0, 2 ** 31), 'a table of the crate file'],
  'the length of a plain array': [claimingLength([7, 8, 9], 2 ** 31), 'truncated or corrupt'],
  'the length of a compressed array': [claimingLength(new Int32Array(77), 2 ** 29), 'unpacks to more'],
  'LZ4 that expands': [crate([attribute('x', 'int[]', new Int32Array(40e6))]), 'unpacks to more'],
  'a mesh that expands': [
    crate([
      attribute('points', 'point3f[]', [0, 0, 0]),
      attribute('faceVertexCounts', 'int[]', new Int32Array(4e6).fill(3)),
      attribute('faceVertexIndices', 'int[]', new Int32Array(12e6)),
    ]),
    'unpacks to more',
  ],
  'a zip entry that expands': [deflated('a.usda', Buffer.alloc(100), 2 ** 29), 'unpacks to more'],
  'a zip entry that hides its size': [deflated('a.usda', Buffer.alloc(2 ** 24), 100), 'cannot be unpacked'],
  'numbers in a zip entry': [
    deflated('a.usda', Buffer.from(usda(`def "a" { int[] x = [${'0,'.repeat(9e6)}] }`))),
    'unpacks to more',
  ],
};

it('refuses what would exhaust the machine, under a memory cap', { timeout: 60_000 }, () => {
  const cases = Object.entries(CASES);
  const path = folder(Object.fromEntries(cases.map(([name, [content]]) => [`${name}.usd`, content])));
  path.write('wide.usda', usda(times(9000, (n) => `def "a${n}" {}`)));
  const reports = errorsUnderMemoryCap(...cases.map(([name]) => [path(`${name}.usd`), path('out/a.usdc')]));
  cases.forEach(([name, [, message]], index) => {
    const code = /corrupt|cannot/.test(message) ? 'malformed-usd' : 'limit-exceeded';
    expect
      .soft(reports[index][0], name)
      .toMatchObject({ code, message: expect.stringContaining(message), file: expect.stringContaining('.usd') });
  });
});
