const IDENTIFIER = String.raw`[\p{XID_Start}_]\p{XID_Continue}*`;
const PRIM_NAME = new RegExp(`^${IDENTIFIER}$`, 'u');
const PROPERTY_NAME = new RegExp(`^${IDENTIFIER}(?::${IDENTIFIER})*$`, 'u');
// Unicode classes take milliseconds to compile, and nearly every name passes without them.
const PLAIN_NAME = /^[A-Za-z_]\w*$/;
export const isPrimName = (name: string): boolean => PLAIN_NAME.test(name) || PRIM_NAME.test(name);
export const isPropertyName = (name: string): boolean =>
  /^[A-Za-z_]\w*(?::[A-Za-z_]\w*)*$/.test(name) || PROPERTY_NAME.test(name);

/** The nearest ASCII identifier, which every USD version accepts as a prim name. */
export function toIdentifier(name: string, fallback: string): string {
  if (PLAIN_NAME.test(name)) return name;
  const cleaned = name
    .normalize('NFKD')
    .replace(/[\u0300-\u036f]/g, '')
    .replace(/\W/gu, '_');
  if (cleaned === '' || (cleaned !== name && !/[^_]/.test(cleaned))) return fallback;
  return /^\d/.test(cleaned) ? `_${cleaned}` : cleaned;
}
