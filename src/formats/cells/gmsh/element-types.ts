import type { CellShape } from '../cells.js';

export interface ElementType {
  /** Points and lines have none. */
  shape?: CellShape;
  dimension: number;
  nodes: number;
}

const family = (
  shape: CellShape | undefined,
  dimension: number,
  nodesByType: Record<number, number>,
): [number, ElementType][] =>
  Object.entries(nodesByType).map(([type, nodes]) => [Number(type), { shape, dimension, nodes }]);

/** By Gmsh's number. */
export const ELEMENT_TYPES: ReadonlyMap<number, ElementType> = new Map([
  ...family(undefined, 0, { 15: 1 }),
  ...family(undefined, 1, { 1: 2, 8: 3, 26: 4, 27: 5, 28: 6 }),
  ...family('triangle', 2, { 2: 3, 9: 6, 20: 9, 21: 10, 22: 12, 23: 15, 24: 15, 25: 21 }),
  ...family('quad', 2, { 3: 4, 10: 9, 16: 8, 36: 16, 37: 25 }),
  ...family('tetrahedron', 3, { 4: 4, 11: 10, 29: 20, 30: 35, 31: 56 }),
  ...family('hexahedron', 3, { 5: 8, 12: 27, 17: 20, 92: 64, 93: 125 }),
  ...family('prism', 3, { 6: 6, 13: 18, 18: 15 }),
  ...family('pyramid', 3, { 7: 5, 14: 14, 19: 13 }),
]);
