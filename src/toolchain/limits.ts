/** Bounds on input, far above real use, so that a runaway source is refused quickly and in little memory. */
export const LIMITS = {
  /** These five count all the sources of one build. */
  includes: 10_000,
  sourceBytes: 32 << 20,
  sourceLines: 500_000,
  tokens: 1_000_000,
  /** In DATA lines of plain numbers, which do not count as tokens. */
  dataWords: 4_000_000,
  /** In one source and its includes. */
  symbols: 100_000,
  lineLength: 1 << 18,
  includeDepth: 64,
  expressionDepth: 200,
  defineDepth: 64,
  /** A build stops after this many errors, and drops warnings beyond as many. */
  messages: 1000,
  projectBytes: 1 << 20,
  imageBytes: 16 << 20,
  symbolFileBytes: 64 << 20,
} as const;
