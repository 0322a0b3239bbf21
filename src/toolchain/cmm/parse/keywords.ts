const MULTI_WORD = 'keep a wider number in an int array and use the string functions of <cmm_func.h>';

/** The words of C that C-- lacks, and what to say of each. */
export const LACKING = new Map([
  ['long', `C-- has no "long"; ${MULTI_WORD}`],
  ['float', 'C-- has no "float", nor any floating point; scale your numbers to fit an int'],
  ['double', 'C-- has no "double", nor any floating point; scale your numbers to fit an int'],
  ['struct', 'C-- has no "struct"; use an array in place of a structure'],
  ['union', 'C-- has no "union"; cast a pointer instead'],
]);

/** The words that may open a declaration. */
export const SPECIFIER_WORDS = new Set([
  ...['int', 'unsigned', 'signed', 'short', 'char', 'void', 'enum'],
  ...['constant', 'const', 'volatile'],
  ...['extern', 'static', 'typedef', 'auto', 'register', 'cmm_func'],
  ...LACKING.keys(),
]);

export const KEYWORDS = new Set([
  ...SPECIFIER_WORDS,
  ...['if', 'else', 'while', 'do', 'for', 'switch', 'case', 'default', 'break', 'continue', 'goto', 'return'],
  'sizeof',
]);
