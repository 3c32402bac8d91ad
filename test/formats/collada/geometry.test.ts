import { describe, expect, it } from 'vitest';
import { areas, corners, dae, input, lineOf, read, refusal, reports, source, TRIANGLE, VERTEX } from './build.js';

const mesh = async (parts) => (await read(dae(parts))).meshes[0];
const sum = (values) => values.reduce((a, b) => a + b);

describe('COLLADA faces', () => {
  it.each([
    ['triangles', '<p>0 1 3 0 3 2</p>'],
    ['triangles', '<p>0 1 3</p>\n<p>0 3 2</p>'],
    ['triangles', '<p>0 1 3 <!-- <p>9</p> --> 0&#32;3 2</p>'],
    ['polylist', '<vcount>4</vcount><p>0 1 3 2</p>'],
    ['polygons', '<p>0 1 3</p><p>0 3 2</p>'],
    ['tristrips', '<p>0 1 2 3 3</p>'],
    ['trifans', '<p>0 1 3 2</p>'],
  ])('reads a square from %s %s', async (kind, lists) => {
    const file = await read(dae({ faces: `<${kind}>${VERTEX}${lists}</${kind}>` }));
    expect(areas(file.meshes[0])).toEqual([0.5, 0.5]);
    expect(file.meshes[0].positions).toHaveLength(12);
    expect(file.diagnostics).toEqual([]);
  });

  it.each([
    ['0 1 2 3', 1],
    ['3 2 1 0', -1],
  ])('cuts a hole in the outline %s', async (outline, side) => {
    const positions = source('positions', '0 0 0 3 0 0 3 3 0 0 3 0 1 1 0 2 1 0 2 2 0 1 2 0');
    const faces = `<polygons count="1">${VERTEX}<ph><p>${outline}</p><h>4 5 6 7</h></ph></polygons>`;
    const found = areas(await mesh({ positions, faces }));
    expect(sum(found)).toBe(8 * side);
    expect(sum(found.map(Math.abs))).toBe(8);
  });

  it('follows separate and shared offsets, past inputs that it does not use', async () => {
    const found = await mesh({
      sources: source('n', '0 0 2 0 3 0') + source('uv', '0.25 0.5 9 0.75 1 9', ['S', 'T', 'P']),
      faces: `<triangles>${VERTEX}${input('NORMAL', 'n', 1)}${input('TEXCOORD', 'uv', 1)}${input('TANGENT', 'x', 2)}
        <p>0 1 7 1 0 7 2 1 7</p></triangles>`,
    });
    expect(corners(found, 'normals').join(' ')).toBe('0,1,0 0,0,1 0,1,0');
    expect(corners(found, 'uvs', 2).join(' ')).toBe('0.75,1 0.25,0.5 0.75,1');
  });

  it('reads colours under <vertices>, and makes them linear', async () => {
    const sources = source('c', '1 0 0 1 0 0.5 0 1 0 0 1 1', ['R', 'G', 'B', 'A']);
    const found = await mesh({ sources, vertices: '<input semantic="COLOR" source="#c"/>' });
    expect(corners(found, 'colors').join(' ')).toBe('1,0,0 0,0.21404,0 0,0,1');
  });

  it('honours the offset, stride and unnamed params of an accessor', async () => {
    const numbers = '9 9 1 9 2 3 9 4 9 5 6 9 7 9 8 0';
    const positions = source('positions', numbers, ['X', '', 'Y', 'Z'], 'offset="2" stride="5" count="3"');
    expect(corners(await mesh({ positions })).join(' ')).toBe('1,2,3 4,5,6 7,8,0');
  });

  it.each(['0 0 0', 'NaN 0 1', '-1.#IND00 1.#QNAN -nan(ind)'])('replaces the normal %s', async (normal) => {
    const faces = `<triangles>${VERTEX}${input('NORMAL', 'n', 1)}<p>0 0 1 1 2 -1</p></triangles>`;
    const file = await read(dae({ sources: source('n', `${normal} 1 0 0`), faces }));
    expect(corners(file.meshes[0], 'normals').join(' ')).toBe('0,0,1 1,0,0 0,0,1');
    expect(reports(file)).toEqual(['info mesh-repaired']);
  });

  it('does not trust declared counts', async () => {
    const positions = source('positions', '0 0 0 1 0 0 0 1 0', undefined, 'stride="3" count="99999999999"');
    const file = await read(dae({ positions, faces: TRIANGLE.replace('>', ' count="99999999999">') }));
    expect(areas(file.meshes[0])).toEqual([0.5]);
    expect(reports(file)).toEqual(['warning mesh-repaired']);
  });

  it('reports lines once, and gives no mesh without a surface', async () => {
    const lines = `<lines>${VERTEX}<p>0 99</p></lines>`;
    const file = await read(dae({ faces: lines + lines + TRIANGLE }));
    expect(file.meshes).toHaveLength(1);
    expect(reports(file)).toEqual(['info mesh-feature-dropped']);
    expect((await read(dae({ faces: `${lines}<triangles count="0"><p/></triangles>` }))).meshes).toEqual([]);
    expect((await read('<COLLADA/>')).meshes).toEqual([]);
  });

  it('reads UTF-16', async () => {
    expect(areas((await read(Buffer.from(`\ufeff${dae()}`, 'utf16le'))).meshes[0])).toEqual([0.5]);
  });
});

describe('broken COLLADA', () => {
  it.each([
    ['1 0 0', '1 NaN 0', /vertex 1 is not finite/],
    ['1 0 0', '1e99 0 0', /not finite/],
    ['0 1 0', '0 1,5 0', /"1,5".*decimal comma/],
    ['0 1 2<', '0\n1\n44<', /index 44, but there are 4 positions/, '44'],
    ['0 1 2<', '0 1 -1<', /index -1/],
    ['0 1 2<', '0 1 4294967298<', /not an index/],
    ['0 1 2<', '0 1 2.5<', /not an index/],
    ['0 1 2<', '0 1 2 3<', /4 indices, but each triangle takes 3/],
    ['"#positions"', '"#absent"', /"#absent", which is missing/],
    ['</mesh>', '</mush>', /malformed/],
    ['<asset>', '<asset><unit meter="0,01"/>', /decimal comma/],
    [TRIANGLE, `<polylist>${VERTEX}<vcount>4</vcount><p>0 1 2</p></polylist>`, /asks for 4 corners/],
  ])('refuses %s changed to %s', async (good, bad, expected, needle = bad) => {
    for (const lineEnd of ['\n', '\r\n', '\r']) {
      const text = dae().replace(good, bad);
      const error = await refusal(text.replaceAll('\n', lineEnd));
      expect(error).toMatchObject({ code: 'mesh-invalid', file: '/assets/part.dae', line: lineOf(text, needle) });
      expect(`${error.message} ${error.hint}`).toMatch(expected);
    }
  });

  it('refuses a file cut short anywhere', async () => {
    const text = dae();
    for (let length = 0; length < text.length; length++) {
      expect((await refusal(text.slice(0, length))).code).toBe('mesh-invalid');
    }
  });
});
