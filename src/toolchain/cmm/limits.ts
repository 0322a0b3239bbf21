/** Bounds that keep any input quick to compile or to refuse. Each is far above what fits in the chip's ROM. */

export const MAX_SOURCE_BYTES = 4 << 20;
/** Tokens read from files, and as many again handled in expanding macros. Each character of a text counts as one. */
export const MAX_TOKENS = 250_000;
/** Characters of the tokens that `#` and `##` make. */
export const MAX_MADE_CHARACTERS = 1 << 20;
export const MAX_INCLUDE_DEPTH = 64;
export const MAX_INCLUDES = 10_000;
/** Brackets, blocks, operators and macro calls inside one another. */
export const MAX_NESTING = 200;
/** Operators that each take the result of the last, as in `a + b + c`. */
export const MAX_OPERATOR_CHAIN = 500;
/** The `*` and `[]` of one type. */
export const MAX_TYPE_DEPTH = 32;
export const MAX_ERRORS = 50;
