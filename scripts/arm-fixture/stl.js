import { Triangle, Vector3 } from 'three';
import { text } from './lists.js';
import { PACKAGE } from './package.js';
import { trianglesOf } from './shapes.js';

function facets(parts) {
  return trianglesOf(parts).map((corners) => {
    const points = corners.map(({ position }) => position);
    return [new Triangle(...points).getNormal(new Vector3()), ...points];
  });
}

export function binaryStl(name, parts) {
  const all = facets(parts);
  const bytes = Buffer.alloc(84 + all.length * 50);
  bytes.write(`${PACKAGE} ${name}, metres`);
  bytes.writeUInt32LE(all.length, 80);
  all.forEach((facet, index) => {
    const numbers = facet
      .map((vector) => text(vector, 6))
      .join(' ')
      .split(' ');
    numbers.forEach((value, at) => bytes.writeFloatLE(Number(value), 84 + index * 50 + at * 4));
  });
  return bytes;
}

export function asciiStl(name, parts) {
  const lines = facets(parts).flatMap(([normal, ...points]) => [
    `facet normal ${text(normal)}`,
    '  outer loop',
    ...points.map((point) => `    vertex ${text(point)}`),
    '  endloop',
    'endfacet',
  ]);
  return [`solid ${name}`, ...lines, `endsolid ${name}`, ''].join('\n');
}
