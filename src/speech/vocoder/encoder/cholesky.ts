/** Small symmetric positive-definite systems. A matrix is square, by rows, in one array. */

/** The lower triangle L with L^T L = matrix, so that row i of L involves only unknowns 0 to i. */
export function factorise(matrix: Float64Array, size: number): Float64Array {
  const lower = new Float64Array(size * size);
  for (let row = size - 1; row >= 0; row--) {
    for (let column = row; column >= 0; column--) {
      let sum = matrix[row * size + column];
      for (let k = row + 1; k < size; k++) sum -= lower[k * size + row] * lower[k * size + column];
      lower[row * size + column] = column === row ? Math.sqrt(sum) : sum / lower[row * size + row];
    }
  }
  return lower;
}

/** The x with matrix x = right, given the matrix's factor. */
export function solve(lower: Float64Array, right: Float64Array): Float64Array {
  const size = right.length;
  const x = right.slice();
  for (let i = size - 1; i >= 0; i--) {
    for (let k = i + 1; k < size; k++) x[i] -= lower[k * size + i] * x[k];
    x[i] /= lower[i * size + i];
  }
  for (let i = 0; i < size; i++) {
    for (let k = 0; k < i; k++) x[i] -= lower[i * size + k] * x[k];
    x[i] /= lower[i * size + i];
  }
  return x;
}

/** sum += factor × values */
export function addScaled(sum: Float64Array, values: Float64Array, factor: number): void {
  for (let i = 0; i < sum.length; i++) sum[i] += factor * values[i];
}

/** sum += factor × matrix × vector */
export function addProduct(sum: Float64Array, matrix: Float64Array, vector: Float64Array, factor: number): void {
  const size = sum.length;
  for (let row = 0; row < size; row++) {
    let product = 0;
    for (let i = 0; i < size; i++) product += matrix[row * size + i] * vector[i];
    sum[row] += factor * product;
  }
}

/** vector^T × matrix × vector */
export function quadraticForm(matrix: Float64Array, vector: Float64Array): number {
  const size = vector.length;
  let sum = 0;
  for (let row = 0; row < size; row++) {
    let product = (matrix[row * size + row] * vector[row]) / 2;
    for (let i = 0; i < row; i++) product += matrix[row * size + i] * vector[i];
    sum += product * vector[row];
  }
  return 2 * sum;
}

/** basis^T × matrix × basis: the same quadratic form in other coordinates. */
export function changeBasis(matrix: Float64Array, basis: Float64Array, size: number): Float64Array {
  const result = new Float64Array(size * size);
  const image = new Float64Array(size);
  for (let column = 0; column < size; column++) {
    for (let row = 0; row < size; row++) {
      let sum = 0;
      for (let k = 0; k < size; k++) sum += matrix[row * size + k] * basis[k * size + column];
      image[row] = sum;
    }
    for (let row = 0; row <= column; row++) {
      let sum = 0;
      for (let k = 0; k < size; k++) sum += basis[k * size + row] * image[k];
      result[row * size + column] = result[column * size + row] = sum;
    }
  }
  return result;
}
