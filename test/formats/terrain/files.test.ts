import { encode } from 'fast-png';
import { describe, expect, it } from 'vitest';
import { errorsOf } from '../../helpers.js';
import { joinPng, splitPng } from '../../fuzz/containers.js';
import { esri, npy, readGrid } from './helpers.js';

const SIZED = { spacing: 2 };
const Z = [
  [1, 2, 4.5],
  [0, -3, 7],
];

async function refusal(...args) {
  const [{ code, line, message, hint }] = await errorsOf(readGrid(...args));
  return [code, line, `${message} ${hint}`];
}

describe('CSV', () => {
  it.each(
    Object.entries({
      commas: '1,2,4.5\n0,-3,7',
      'commas and spaces': ' 1, 2 , 4.5\n0,\t-3, +7e0 \n\n',
      semicolons: '1;2;4.5\r\n0;-3;7\r\n',
      tabs: '1\t2\t4.5\r0\t-3\t7\r',
      spaces: '  1   2 4.5 \n 0  -3 \t 7\n',
      quotes: '"1","2","4.5"\n"0","-3","7"\n',
      'a delimiter after each cell': '1,2,4.5,\n0,-3,7,\n',
      'a comment and a header': '# Survey; 2 rows\nTrack 7 of site B\nc0,c1,c2\n1,2,4.5\n0,-3,7\n',
      "pandas' labels": ',0,1,2\n0,1,2,4.5\n1,0,-3,7\n',
      "R's labels": '"","V1","V2","V3"\n"1",1,2,4.5\n"2",0,-3,7\n',
      'a byte-order mark': '\ufeff1,2,4.5\n0,-3,7\n',
      'UTF-16': Buffer.from('\ufeff1\t2\t4.5\r\n0\t-3\t7\r\n', 'utf16le'),
    }),
  )('has its first row in the south, with %s', async (_, text) => {
    expect(await readGrid('A.CSV', text, SIZED)).toMatchObject({ z: Z, size: [4, 2], warnings: [] });
  });

  it.each(['1;2;4,5\n0;-3;7', '1,0 2 4,5\n0 -3 7', '1\t2\t4,5\n0\t-3\t7', '1,2,"4,5"\n0,-3,7'])(
    'names decimal commas in %j',
    async (text) => {
      expect(await readGrid('a.csv', text, SIZED)).toMatchObject({
        z: Z,
        warnings: [expect.stringMatching(/decimal commas/)],
      });
    },
  );

  it.each(['x,y,z\n12,5,2\n10,8,0\n10,5,1\n14,5,4.5\n12,8,-3\n14,8,7\n', 'y/x,14,12,10\n8,7,-3,0\n5,4.5,2,1\n'])(
    'takes its order and size from coordinates: %j',
    async (text) => {
      const { diagnostics, ...read } = await readGrid('a.csv', text);
      expect(read).toMatchObject({ z: Z, size: [4, 3], warnings: [] });
      expect(diagnostics.at(-1).hint).toContain('--translation=12,6.5,0');
    },
  );

  it.each(['', 'NaN', 'NA', '#N/A', '-inf'])('has no height in a cell that says %j', async (gap) => {
    const { z, warnings } = await readGrid('a.csv', `1,2,3\n${gap},5,${gap}\n`, { ...SIZED, fill: 'lowest' });
    expect([z[1], warnings]).toEqual([[1, 5, 1], []]);
  });

  it.each([
    ['0,1,2\n0.5,0.25,1\n2,2,2\n', /names of columns/],
    ['1,2,3\n'.repeat(40), /header x,y,z/],
    ['1,2\n3,-9999\n', /--terrain-no-data=-9999/],
  ])('doubts %j', async (text, doubt) => {
    const { diagnostics } = await readGrid('a.csv', text, SIZED);
    const warnings = diagnostics.filter(({ severity }) => severity === 'warning');
    expect(warnings.map(({ message, hint }) => message + hint)).toEqual([expect.stringMatching(doubt)]);
  });

  it.each([
    ['1,2,3\n\n4,5\n', 3, /2 cells, and the one on line 1 has 3/],
    ['1,2\r\n4,5,6\r\n', 2, /3 cells/],
    ['1,2,3\n4,5x,6\n', 2, /"5x" is not a number/],
    ['1,2e,3\n4,5,6\n', 1, /"2e" is not a number/],
    ['oops,2,9\n4,5,6\n', 1, /"oops" is not a number/],
    ['1;2\n1.234,5;6\n', 2, /thousands/],
    ['1,2,3\n', null, /only 3 × 1/],
    ['a,b\n', null, /no numbers/],
    ['x,y,z\n0,0,1\n1,0,1\n5,3,2\n', 2, /regular grid/],
    ['x,y,z\n0,0,1\n1,1,1\n0,0,2\n', 2, /two heights/],
    ['1,2\n3,1e30\n', null, /--terrain-no-data/],
  ])('refuses %j', async (text, line, cause) => {
    expect(await refusal('a.csv', text)).toEqual(['terrain-invalid', line, expect.stringMatching(cause)]);
  });
});

describe('ESRI ASCII', () => {
  it.each([
    ['a.asc', esri('0 -3 7\n1 2 4.5')],
    ['a.txt', esri('0 -3\r\n7 1\r\n2 4.5', 'XLLCENTER -2\r\nYLLCENTER -1\r\nCELLSIZE 2').toUpperCase()],
    ['a.ASC', Buffer.from(`\ufeff${esri('0 -3 7 1 2 4.5')}`, 'utf16le')],
  ])('has its first row in the north, and heights at the centres of cells: %s', async (name, text) => {
    expect(await readGrid(name, text)).toMatchObject({ z: Z, size: [4, 2], diagnostics: [] });
  });

  it('takes dx and dy, a unit, and names where it was', async () => {
    const text = esri('0 0 0\n0 10 0', 'xllcorner 1000\nyllcorner 2000\ndx 10\ndy 30');
    const { z, size, diagnostics } = await readGrid('a.asc', text, {}, { unit: 'ft' });
    expect([z[0][1], size, diagnostics[0].hint]).toEqual([
      3.048,
      [6.096, 9.144],
      expect.stringContaining('309.372,618.744'),
    ]);
  });

  it.each([
    ['-9999', ''],
    ['-1', 'NODATA_value -1'],
    ['nan', 'nodata_value nan'],
    ['-3.402823466e+38', 'NODATA_value -3.4028234663852885981e+38'],
  ])('has no height at %s', async (mark, line) => {
    const { z, warnings } = await readGrid('a.asc', esri(`${mark} 4 4\n2 4 4`, `cellsize 1\n${line}`));
    expect([z[1][0], warnings]).toEqual([
      expect.closeTo(3, 2),
      [expect.stringMatching(/1 of the 6 cells.* 0 east and 1 north/)],
    ]);
  });

  it('turns degrees into metres', async () => {
    // A degree at 45° is 78,847 m of longitude and 111,132 m of latitude.
    const { size, warnings } = await readGrid(
      'a.asc',
      esri('0 9 7\n1 2 4', 'xllcenter 7\nyllcorner 44.999\ncellsize 0.001'),
    );
    expect([...size, warnings.length]).toEqual([expect.closeTo(157.694, 2), expect.closeTo(111.132, 2), 1]);
  });

  it.each([
    [esri('1 2 3\n4 5'), 7, /5 values, not 2 rows of 3, and this line has 2/],
    [esri('1 2 3\n4 5 6', 'cellsze 1'), 3, /Did you mean "?cellsize/],
    [esri('1 2 3\n4 5 6', 'cellsize 0'), 3, /positive/],
    [esri('1 2 3\n4 5 6', 'dx 1'), null, /no cellsize/],
    ['ncols 2000000000\nnrows 2000000000\ncellsize 1\n1 2', 4, /has 2 values/],
  ])('refuses %j', async (text, line, cause) => {
    expect(await refusal('a.asc', text)).toEqual(['terrain-invalid', line, expect.stringMatching(cause)]);
  });
});

describe('.npy', () => {
  const values = Float32Array.from(Z.flat());

  it.each([
    ['C order', npy("'<f4'", '(2, 3)', values)],
    ['Fortran order', npy("'<f8'", '(2, 3)', Float64Array.of(1, 0, 2, -3, 4.5, 7), { fortran: true, version: 2 })],
    ['big ends', npy("'>f4'", '(2L, 3L)', new Uint8Array(Buffer.from(values.slice().buffer).swap32()), { version: 3 })],
    ['one channel', npy("'<f4'", '(2, 3, 1)', values)],
  ])('has its first row in the south, in %s', async (_, bytes) => {
    expect(await readGrid('a.npy', bytes, SIZED)).toMatchObject({ z: Z, size: [4, 2], warnings: [] });
  });

  it('finds a mark that its type has rounded', async () => {
    const bytes = npy("'<f4'", '(2, 2)', Float32Array.of(1, 1, 1, -99.9));
    expect((await readGrid('a.npy', bytes, { noData: -99.9 })).z[1]).toEqual([1, 1]);
  });

  it.each([
    [npy("'|O'", '(2, 3)', values), /type "\|O"/],
    [npy("[('x', '<f4')]", '(6,)', values), /records/],
    [npy("'<f4'", '(6,)', values), /is no grid/],
    [npy("'<f4'", '(99999, 99999)', values), /has 24 bytes/],
    [npy("'<f4'", '(2, 3)', values, { version: 4 }), /version 4/],
    ['PK\x03\x04', /npz/],
    ['version https://git-lfs.github.com/spec/v1\n', /git lfs pull/],
  ])('refuses case %#', async (bytes, cause) => {
    expect((await refusal('a.npy', bytes))[2]).toMatch(cause);
  });
});

describe('PNG', () => {
  const image = (data, more) => encode({ width: 2, height: 2, channels: 1, data: Uint8Array.from(data), ...more });
  const RAW = { spacing: 1, heightScale: 1, fill: 'lowest' };
  const withChunk = (bytes, chunk) => joinPng(splitPng(Buffer.from(bytes)).toSpliced(1, 0, chunk));
  const palette = [9, 4, 6, 1].map((grey, at) => [grey, grey, grey, at === 0 ? 0 : 255]);

  it.each([
    ['16 bits', image([], { depth: 16, data: Uint16Array.of(1, 4, 6, 1) })],
    ['4 bits', image([0x14, 0x61], { depth: 4 })],
    ['alpha', image([9, 0, 4, 1, 6, 255, 1, 99], { channels: 2 })],
    ['a palette', image([0, 1, 2, 3], { palette })],
    ['a transparent grey', withChunk(image([9, 4, 6, 1]), { type: 'tRNS', data: Buffer.of(0, 9) })],
  ])('has its first row in the north, with %s', async (_, bytes) => {
    expect(await readGrid('a.png', bytes, RAW)).toMatchObject({
      z: [
        [6, 1],
        [1, 4],
      ],
      warnings: [],
    });
  });

  it('warns that it takes the red of colours, and of what it assumes', async () => {
    const { z, size, warnings } = await readGrid(
      'a.png',
      image([255, 0, 9, 51, 1, 2, 0, 0, 0, 0, 7, 0], { channels: 3 }),
    );
    expect([z[1], size]).toEqual([
      [1, 0.2],
      [0.1, 0.1],
    ]);
    expect(warnings).toEqual([/red/, /white at 1 m/, /0.1 m apart/].map((text) => expect.stringMatching(text)));
  });

  it('refuses a pixel that is not in its palette', async () => {
    expect((await refusal('a.png', image([0, 1, 2, 7], { palette })))[2]).toMatch(/not in its palette/);
  });
});
