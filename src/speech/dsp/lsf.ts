/** Line spectral frequencies in floating point: ascending, in radians between 0 and pi, of an even order. */

const GRID_STEPS = 256;
const BISECTIONS = 14;

/** The frequencies of a flat spectrum, A(z) = 1. */
export function flatLsf(order: number): Float64Array {
  return Float64Array.from({ length: order }, (_, i) => (Math.PI * (i + 1)) / (order + 1));
}

/** The first half of A(z) + sign z^-(order + 1) A(1 / z), with its fixed root at z = -sign divided out. */
function halfPolynomial(polynomial: Float64Array, sign: 1 | -1): Float64Array {
  const order = polynomial.length - 1;
  const half = new Float64Array(order / 2 + 1);
  half[0] = 1;
  for (let i = 1; i < half.length; i++) half[i] = polynomial[i] + sign * (polynomial[order + 1 - i] - half[i - 1]);
  return half;
}

/** A symmetric polynomial on the unit circle, as a Chebyshev series in the cosine of the frequency. */
function evaluate(half: Float64Array, cosine: number): number {
  let newer = 0;
  let older = 0;
  for (let i = 0; i < half.length - 1; i++) {
    const next = 2 * cosine * newer - older + half[i];
    older = newer;
    newer = next;
  }
  return cosine * newer - older + half[half.length - 1] / 2;
}

/** The first root below the cosine `from`, or -1 if there is none. */
function nextRoot(half: Float64Array, from: number): number {
  const positive = evaluate(half, from) > 0;
  const step = Math.PI / GRID_STEPS;
  let above = from;
  for (let angle = Math.acos(from) + step; angle < Math.PI + step; angle += step) {
    let below = Math.cos(Math.min(angle, Math.PI));
    if (evaluate(half, below) > 0 !== positive) {
      for (let i = 0; i < BISECTIONS; i++) {
        const middle = (above + below) / 2;
        if (evaluate(half, middle) > 0 === positive) above = middle;
        else below = middle;
      }
      return (above + below) / 2;
    }
    above = below;
  }
  return -1;
}

/** The frequencies of a stable polynomial. One whose roots cannot be told apart gives a flat spectrum. */
export function polynomialToLsf(polynomial: Float64Array): Float64Array {
  const halves = [halfPolynomial(polynomial, 1), halfPolynomial(polynomial, -1)];
  const lsf = new Float64Array(polynomial.length - 1);
  let cosine = 1;
  for (let i = 0; i < lsf.length; i++) {
    // The roots of the two halves alternate.
    cosine = nextRoot(halves[i % 2], cosine);
    if (cosine === -1) return flatLsf(lsf.length);
    lsf[i] = Math.acos(cosine);
  }
  return lsf;
}

/** The product of 1 - 2 cos(w) z^-1 + z^-2 over every other frequency, from `first`. */
function multiplyOut(lsf: ArrayLike<number>, first: number): Float64Array {
  const product = new Float64Array(lsf.length + 1);
  product[0] = 1;
  for (let i = first; i < lsf.length; i += 2) {
    const middle = -2 * Math.cos(lsf[i]);
    for (let k = i - first + 2; k >= 2; k--) product[k] += middle * product[k - 1] + product[k - 2];
    product[1] += middle;
  }
  return product;
}

export function lsfToPolynomial(lsf: ArrayLike<number>): Float64Array {
  const sum = multiplyOut(lsf, 0);
  const difference = multiplyOut(lsf, 1);
  return sum.map((_, i) => (i === 0 ? 1 : (sum[i] + sum[i - 1] + difference[i] - difference[i - 1]) / 2));
}

/** Weights for a squared error. Frequencies that lie close together form a resonance, where an error is heard most. */
export function lsfWeights(lsf: Float64Array): Float64Array {
  return lsf.map((frequency, i) => {
    const below = frequency - (i === 0 ? 0 : lsf[i - 1]);
    const above = (i === lsf.length - 1 ? Math.PI : lsf[i + 1]) - frequency;
    return 1 / Math.max(below, 0.01) + 1 / Math.max(above, 0.01);
  });
}
