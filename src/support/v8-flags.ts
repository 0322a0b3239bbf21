/**
 * Settings of V8 that make runs faster. They hold for every thread of the process, so the library leaves them alone,
 * and a thread that starts after one is set cannot use its cached bytecode.
 */
import { setFlagsFromString } from 'node:v8';

/** Node 26 heeds them unasked. */
const LAST_V8_WITHOUT_HINTS = 13;

/** Translated code says which of its branches are rare, which makes it a tenth faster. */
export function heedBranchHints(): void {
  if (Number.parseInt(process.versions.v8, 10) > LAST_V8_WITHOUT_HINTS) return;
  setFlagsFromString('--experimental-wasm-branch-hinting');
}

/**
 * Most of a worker's JavaScript, such as the assembler and the translator, runs only briefly. Left to itself, V8 spends
 * more on optimising it than the cases take, and on the cores that the other workers need.
 */
export function optimiseLater(): void {
  setFlagsFromString('--interrupt-budget=300000');
}
