// Small helpers for lists of numbers and text.

export const range = (count) => Array.from({ length: count }, (_, index) => index);
export const text = (values, digits = 5) => [...values].map((value) => Number(value.toFixed(digits))).join(' ');

/** Numbers distinct entries in order of first use. */
export function pool() {
  const indices = new Map();
  const add = (entry) => indices.get(entry) ?? indices.set(entry, indices.size).get(entry);
  return { add, entries: () => [...indices.keys()] };
}
