import { crc32, deflateSync } from 'node:zlib';
import { Line3, Vector3 } from 'three';
import { range } from './lists.js';
import { PAINTS } from './paints.js';

/** Letters as pen strokes, one unit high. */
// prettier-ignore
const LETTERING = [
  [0, 0, 0, 1], [0.62, 1, 0, 0.36], [0.24, 0.6, 0.66, 0],
  [1.1, 0, 1.1, 1],
  [1.62, 1, 1.62, 0], [1.62, 0, 2.18, 0],
  [2.6, 0, 2.6, 1], [2.6, 1, 3.3, 0], [3.3, 0, 3.3, 1],
];

function encodePng(size, colorAt) {
  const rows = range(size).flatMap((y) => [0, ...range(size).flatMap((x) => colorAt(x, y))]);
  const word = (value) => Buffer.from([24, 16, 8, 0].map((shift) => value >>> shift));
  const chunk = (type, data) => {
    const body = Buffer.concat([Buffer.from(type), data]);
    return Buffer.concat([word(data.length), body, word(crc32(body))]);
  };
  return Buffer.concat([
    Buffer.from('\x89PNG\r\n\x1a\n', 'latin1'),
    chunk('IHDR', Buffer.concat([word(size), word(size), Buffer.from([8, 2, 0, 0, 0])])),
    chunk('IDAT', deflateSync(Buffer.from(rows), { level: 9 })),
    chunk('IEND', Buffer.alloc(0)),
  ]);
}

/** The name twice, upright on either side of the forearm, and a stripe around it. */
export function labelPng() {
  const size = 256;
  const letterHeight = 24;
  const strokes = LETTERING.map(([x0, y0, x1, y1]) => new Line3(new Vector3(x0, y0), new Vector3(x1, y1)));
  const cover = (pixelsInside) => Math.min(Math.max(pixelsInside + 0.5, 0), 1);
  return encodePng(size, (x, y) => {
    const side = y < size / 2 ? -1 : 1;
    const point = new Vector3(x + 0.5 - size * 0.6, size * (0.5 + side / 4) - y - 0.5)
      .multiplyScalar(side / letterHeight)
      .add(new Vector3(1.65, 0.5));
    const distance = Math.min(
      ...strokes.map((line) => line.closestPointToPoint(point, true, new Vector3()).distanceTo(point)),
    );
    const ink = cover((0.1 - distance) * letterHeight);
    const ground = PAINTS[x >= 232 && x < 238 ? 'ember' : 'porcelain'].color;
    return ground.map((value, channel) => Math.round(255 * (value + (PAINTS.graphite.color[channel] - value) * ink)));
  });
}
