// Lanczos iteration, with Sturm bisection on its tridiagonal matrix (Golub and Van Loan, "Matrix Computations").
const MOST_STEPS = 300;
const STEPS_PER_LOOK = 10;
const SETTLED = 1e-5;

function dotProduct(a: Float64Array, b: Float64Array): number {
  let sum = 0;
  for (let at = 0; at < a.length; at++) sum += a[at] * b[at];
  return sum;
}

/** `beside[i]` joins rows i - 1 and i. */
function largestOfTridiagonal(diagonal: readonly number[], beside: readonly number[]): number {
  const isAboveAll = (value: number): boolean => {
    let pivot = 1;
    return diagonal.every((entry, row) => (pivot = value - entry - beside[row] ** 2 / pivot) > 0);
  };
  let low = Math.max(...diagonal, 0);
  let high = low + 2 * Math.max(...beside);
  for (let step = 0; step < 50; step++) {
    const middle = (low + high) / 2;
    if (isAboveAll(middle)) high = middle;
    else low = middle;
  }
  return high;
}

/** Of a symmetric matrix with no negative eigenvalue, which is known only by its product with a vector. */
export function largestEigenvalue(
  size: number,
  multiply: (vector: Float64Array, product: Float64Array) => void,
): number {
  // A fixed start without a pattern, which a symmetric mesh cannot be at right angles to.
  let seed = 1;
  let current = new Float64Array(size).map(() => (seed = (seed * 48_271) % 2_147_483_647) / 2 ** 30 - 1);
  let [previous, next] = [new Float64Array(size), new Float64Array(size)];
  const [diagonal, beside]: number[][] = [[], [0]];
  let [length, estimate] = [Math.sqrt(dotProduct(current, current)), 0];
  for (let step = 1; step <= MOST_STEPS; step++) {
    for (let at = 0; at < size; at++) current[at] /= length;
    multiply(current, next);
    const along = dotProduct(current, next);
    for (let at = 0; at < size; at++) next[at] -= along * current[at] + beside[step - 1] * previous[at];
    length = Math.sqrt(dotProduct(next, next));
    diagonal.push(along);
    const isExhausted = !(length > 1e-10 * Math.max(...diagonal));
    if (isExhausted || step % STEPS_PER_LOOK === 0) {
      const before = estimate;
      estimate = largestOfTridiagonal(diagonal, beside);
      if (isExhausted || estimate - before <= SETTLED * estimate) break;
    }
    beside.push(length);
    [previous, current, next] = [current, next, previous];
  }
  return estimate;
}
