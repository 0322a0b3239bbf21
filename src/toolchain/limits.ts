/** Bounds on input, far above real use, so that a runaway source is refused quickly and in little memory. */
export const LIMITS = {
  /** Of all the sources of one build, counting a file each time it is included. */
  sourceBytes: 32 << 20,
  sourceLines: 500_000,
  lineLength: 1 << 18,
  includes: 10_000,
  includeDepth: 64,
  expressionDepth: 200,
  defineDepth: 64,
  /** Tokens that `#DEFINE` replacements may produce in one source. */
  replacedTokens: 1_000_000,
  /** A build stops after this many errors, and drops warnings beyond as many. */
  messages: 1000,
  projectBytes: 1 << 20,
  imageBytes: 16 << 20,
  symbolFileBytes: 64 << 20,
} as const;
