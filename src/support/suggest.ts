// Comparing long names with thousands of others would take longer than the conversion.
const MAX_COMPARED_CHARACTERS = 2_000_000;
const MAX_SUGGESTIONS = 50;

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
  let compared = 0;
  for (const candidate of candidates) {
    if (Math.abs(candidate.length - typed.length) >= least || candidate.length > 200) continue;
    compared += typed.length * candidate.length;
    if (compared > MAX_COMPARED_CHARACTERS) break;
    const distance = editDistance(typed.toLowerCase(), candidate.toLowerCase());
    if (distance < least) [best, least] = [candidate, distance];
  }
  return best === '' ? '' : `Did you mean "${best}"? `;
}

/** `didYouMean` for a loop over a file's mistakes. It answers only for the first few. */
export function suggester(): typeof didYouMean {
  let asked = 0;
  return (typed, candidates) => (++asked > MAX_SUGGESTIONS ? '' : didYouMean(typed, candidates));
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
