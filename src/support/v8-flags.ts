/**
 * Settings of V8 that make runs faster. They hold for every thread of the process, so the library leaves them alone,
 * and a thread that starts after one is set cannot use its cached bytecode.
 */
import { setFlagsFromString } from 'node:v8';

const V8_OF_NODE_20 = 11;
const V8_OF_NODE_24 = 13;

/** V8 prints an error for a flag that it does not know, so none is given to a version that it was not tried on. */
function setFlagUpTo(lastV8: number, flag: string): void {
  if (Number.parseInt(process.versions.v8, 10) <= lastV8) setFlagsFromString(flag);
}

/** Translated code says which of its branches are rare, which makes it a tenth faster. Node 26 heeds that unasked. */
export function heedBranchHints(): void {
  setFlagUpTo(V8_OF_NODE_24, '--experimental-wasm-branch-hinting');
}

/**
 * Most of a worker's JavaScript, such as the assembler and the translator, runs only briefly. Left to itself, Node 20
 * spends more on optimising it than the cases take, and on the cores that the other workers need.
 */
export function optimiseLater(): void {
  setFlagUpTo(V8_OF_NODE_20, '--interrupt-budget=300000');
}
