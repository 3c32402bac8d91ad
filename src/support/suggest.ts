function editDistance(a: string, b: string): number {
  let previous = Array.from({ length: b.length + 1 }, (_, column) => column);
  for (let row = 1; row <= a.length; row++) {
    const current = [row];
    for (let column = 1; column <= b.length; column++) {
      const substitution = previous[column - 1] + (a[row - 1] === b[column - 1] ? 0 : 1);
      current[column] = Math.min(substitution, previous[column] + 1, current[column - 1] + 1);
    }
    previous = current;
  }
  return previous[b.length];
}

/** "Did you mean …? " for the nearest candidate, or nothing if none is near. Meant to open a hint. */
export function didYouMean(typed: string, candidates: Iterable<string>): string {
  let best = '';
  let least = Math.max(2, Math.floor(typed.length / 2)) + 1;
  for (const candidate of candidates) {
    if (Math.abs(candidate.length - typed.length) >= least || candidate.length > 200) continue;
    const distance = editDistance(typed.toLowerCase(), candidate.toLowerCase());
    if (distance < least) [best, least] = [candidate, distance];
  }
  return best === '' ? '' : `Did you mean "${best}"? `;
}

/** Whether `typed` is so close to a candidate that it must be a slip of the hand. */
export function isNearMiss(typed: string, candidates: Iterable<string>): boolean {
  const allowed = typed.length > 4 ? 2 : 1;
  const letters = (word: string): string => word.split('').sort().join('');
  return [...candidates].some(
    (candidate) =>
      Math.abs(candidate.length - typed.length) <= allowed &&
      (editDistance(typed.toLowerCase(), candidate.toLowerCase()) <= allowed || letters(typed) === letters(candidate)),
  );
}
