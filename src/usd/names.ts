/** The nearest ASCII identifier, which every USD version accepts as a prim name. */
export function toIdentifier(name: string, fallback: string): string {
  const cleaned = name
    .normalize('NFKD')
    .replace(/[\u0300-\u036f]/g, '')
    .replace(/\W/gu, '_');
  if (cleaned === '' || (cleaned !== name && !/[^_]/.test(cleaned))) return fallback;
  return /^\d/.test(cleaned) ? `_${cleaned}` : cleaned;
}
