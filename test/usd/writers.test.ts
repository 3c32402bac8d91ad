import { describe, expect, it } from 'vitest';
import { writeUsdc } from '../../src/usd/crate/write.js';
import type { Layer, Prim, Property, TypeName, Value } from '../../src/usd/layer.js';
import { writeUsda } from '../../src/usd/text/write.js';

function prim(name: string, rest: Partial<Prim> = {}): Prim {
  return { specifier: 'def', typeName: '', name, metadata: {}, properties: [], children: [], ...rest };
}
function attribute(name: string, typeName: TypeName, value: Value): Property {
  return { kind: 'attribute', name, typeName, value };
}
const layer = (...prims: Prim[]): Layer => ({ metadata: {}, prims });
const holding = (...properties: Property[]) => layer(prim('A', { properties }));
const targeting = (...explicit: string[]) => holding({ kind: 'relationship', name: 'r', targets: { explicit } });
const points = () => Float32Array.from({ length: 3000 }, (_, i) => Math.sin(i));

describe.each([writeUsda, writeUsdc])('$name', (write) => {
  it.each([
    [holding(attribute('a', 'int[]', Uint32Array.of(1, 2 ** 31))), '2147483648 is outside the range'],
    [holding(attribute('a', 'uint[]', Int32Array.of(-1))), '-1 is outside the range'],
    [holding(attribute('a', 'int', NaN)), 'NaN is outside the range'],
    [holding(attribute('a', 'float3', [1, 2])), 'not a value of the USD type float3'],
    [holding(attribute('a', 'float3[]', [1, 2, 3, 4])), 'not a value of the USD type float3[]'],
    [holding(attribute('a', 'token', 1)), 'not a value of the USD type token'],
    [holding(attribute('a', 'string', 'a\0b')), 'NUL character'],
    [holding(attribute('a', 'asset', 'a\tb')), 'control character'],
    [holding(attribute('a:', 'int', 1)), '"a:" is not a valid name'],
    [layer(prim('A', { children: [prim('1st')] })), '</A>: "1st" is not a valid name'],
    [layer(prim('A'), prim('A')), '"A" is used twice'],
    [layer(prim('A', { metadata: { apiSchemas: { explicit: [], append: ['B'] } } })), 'also has edits'],
    [targeting('../B'), 'not an absolute path'],
    [targeting('/B', '/B'), '/B is listed twice'],
    [holding(attribute('a', 'uchar', 256)), '256 is outside the range'],
    [holding(attribute('a', 'int64', 2 ** 60)), 'is outside the range'],
    [holding({ ...attribute('a', 'int', 1), blocked: true }), 'is blocked, and also has a value'],
    [holding({ ...attribute('a', 'int', 1), hasSpline: true }), '</A.a>: splines are not written'],
    [layer(prim('A', { variantSets: [{ name: 's', variants: [] }] })), 'the contents of variants are not written'],
    [layer(prim('A', { metadata: { inherits: { add: ['B'] } } })), '<B> is not an absolute prim path'],
    [layer(prim('A', { metadata: { variantSelections: new Map([['s', 'a b']]) } })), 'cannot name a variant'],
  ])('refuses what OpenUSD would reject or misread (%#)', (bad, message) => {
    expect(() => write(bad)).toThrow(message);
  });

  it('gives the same bytes whatever the order of properties and the kind of array', () => {
    const first = holding(attribute('a', 'int[]', Uint32Array.of(1, 2)), attribute('b', 'point3f[]', points()));
    const second = holding(attribute('b', 'point3f[]', [...points()]), attribute('a', 'int[]', [1, 2]));
    expect(write(first)).toEqual(write(second));
  });
});

describe('writeUsda', () => {
  it('prints quaternions real part first', () => {
    const text = Buffer.from(writeUsda(holding(attribute('q', 'quatf', [0.1, 0.2, 0.3, 0.9])))).toString();
    expect(text).toBe('#usda 1.0\n\ndef "A"\n{\n    quatf q = (0.9, 0.1, 0.2, 0.3)\n}\n\n');
  });

  it('refuses an asset path whose last backslash would escape the delimiter', () => {
    expect(() => writeUsda(holding(attribute('a', 'asset', 'a@b\\')))).toThrow('cannot hold the file name');
  });
});

describe('writeUsdc', () => {
  it('stores equal arrays once, aligned for mapping', () => {
    const file = Buffer.from(writeUsdc(holding(...['a', 'b'].map((name) => attribute(name, 'point3f[]', points())))));
    const raw = Buffer.from(points().buffer);
    expect(file.indexOf(raw) % 8).toBe(0);
    expect(file.lastIndexOf(raw)).toBe(file.indexOf(raw));
  });

  it('nests deeper than the call stack', () => {
    let root = prim('a');
    for (let depth = 0; depth < 20_000; depth++) root = prim('a', { children: [root] });
    expect(writeUsdc(layer(root)).length).toBeLessThan(2000);
  });
});
