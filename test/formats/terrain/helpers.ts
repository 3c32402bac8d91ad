import { readAsset } from '../../../src/index.js';
import { folder } from '../../helpers.js';

/** The Z of a height field's nodes, in rows from the south, to five decimals. */
export function heightsOf({ geometry: { rows, columns, heights, range }, pose }) {
  const z = (height) => Number((pose.position[2] + range[0] + height * (range[1] - range[0])).toFixed(5)) + 0;
  return Array.from({ length: rows }, (_, row) => [...heights.subarray(row * columns, (row + 1) * columns)].map(z));
}

export async function readGrid(name, content, terrain = {}, more = {}) {
  const { asset, diagnostics } = await readAsset(folder({ [name]: content })(name), { terrain, ...more });
  const [shape] = asset.shapes;
  const warnings = diagnostics.filter(({ severity }) => severity === 'warning').map(({ message }) => message);
  return { shape, size: shape.geometry.size, z: heightsOf(shape), warnings, diagnostics };
}

export function npy(descr, shape, data, { fortran = false, version = 1 } = {}) {
  const header = `{'descr': ${descr}, 'fortran_order': ${fortran ? 'True' : 'False'}, 'shape': ${shape}, }\n`;
  const length = Buffer.alloc(version === 1 ? 2 : 4);
  length.writeUInt16LE(header.length);
  const start = Buffer.from([0x93, ...Buffer.from('NUMPY'), version, 0]);
  return Buffer.concat([start, length, Buffer.from(header), new Uint8Array(data.buffer)]);
}

export const esri = (rows, header = 'xllcorner -3\nyllcorner -2\ncellsize 2') =>
  `ncols 3\nnrows 2\n${header}\n${rows}\n`;
