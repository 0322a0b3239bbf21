/**
 * The instruction set. The assembler, the disassembler and both engines read this table and no other.
 *
 * A row that ends in a citation has its opcode from that place in TI's User's Guide (SPSU014). A row without one is
 * inferred, as are most clock counts. Nothing here was checked against silicon.
 */
import { type Form, form, type Timing } from './form.ts';

const ONE: Timing = { once: 1 };
const TWO: Timing = { once: 2 };
const REPEATABLE: Timing = { once: 1, repeated: 3 };
const MEMORY: Timing = { once: 1, repeated: 2 };
const MEMORY_STRING: Timing = { once: 1, repeated: 2, string: 2 };
const MEMORY_LOOKUP: Timing = { once: 2, repeated: 3, string: 3 };
const MEMORY_SEQUENCE: Timing = { once: 1, repeated: 2, string: 'continuation' };
const CONSTANT: Timing = { once: 2, string: 4 };
const ALU: Timing = { once: 1, repeated: 3, string: 3 };
const ALU_PAIR: Timing = { once: 1, repeated: 3, string: 2 };
const ALU_SEQUENCE: Timing = { once: 1, repeated: 3, string: 'continuation' };
const LOOKUP: Timing = { once: 2, repeated: 4, string: 4 };
const PORT: Timing = { once: 1, repeated: 3, string: 2 };
const FILTER: Timing = { once: 2, repeated: 4, perPass: 2 };
const CORRELATION: Timing = { once: 3, repeated: 6, perPass: 3 };

// biome-ignore format: the columns are aligned
export const FORMS: readonly Form[] = [
  // Class 1a: accumulator with memory
  form('00 00 d nn aa mmmmmmmm',    'ADD Ad, An, adrs',    'add',                   MEMORY_STRING,   'Table 4-14'),
  form('00 01 d nn aa mmmmmmmm',    'SUB Ad, An, adrs',    'subtract',              MEMORY_STRING,   'Table 4-14'),
  form('00 10 d nn aa mmmmmmmm',    'MOV Ad, adrs',        'load',                  MEMORY_STRING),
  form('00 11 s nn aa mmmmmmmm',    'MOV adrs, As',        'transfer',              MEMORY_STRING),

  // Class 1b: accumulator with memory; no An~, no pointer step
  form('01 0000 S aa mmmmmmmm',     'OR An, adrs',         'or',                    MEMORY_STRING),
  form('01 0001 S aa mmmmmmmm',     'AND An, adrs',        'and',                   MEMORY_STRING,   '§4.15'),
  form('01 0010 S aa mmmmmmmm',     'XOR An, adrs',        'xor',                   MEMORY_STRING),
  form('01 0011 S aa mmmmmmmm',     'MOVB An, byte',       'load',                  MEMORY_STRING),
  form('01 0100 S aa mmmmmmmm',     'MOVB byte, An',       'transfer',              MEMORY_STRING),
  form('01 0110 S aa mmmmmmmm',     'CMP An, adrs',        'compare',               MEMORY_STRING),
  form('01 0111 S aa mmmmmmmm',     'MOV adrs, *An',       'transfer',              MEMORY_LOOKUP),
  form('01 1000 S aa mmmmmmmm',     'MULTPL An, adrs',     'multiplyLoad',          MEMORY_STRING),
  form('01 1001 S aa mmmmmmmm',     'MOVSPH An, MR, adrs', 'subtractHighLoadMr',    MEMORY_SEQUENCE),
  form('01 1010 S aa mmmmmmmm',     'MOVAPH An, MR, adrs', 'addHighLoadMr',         MEMORY_SEQUENCE),
  form('01 1011 S aa mmmmmmmm',     'MULAPL An, adrs',     'multiplyAdd',           MEMORY_STRING),
  form('01 1100 S aa mmmmmmmm',     'SHLTPL An, adrs',     'shiftLoad',             MEMORY_STRING),
  form('01 1101 S aa mmmmmmmm',     'SHLSPL An, adrs',     'shiftSubtract',         MEMORY_STRING),
  form('01 1110 S aa mmmmmmmm',     'SHLAPL An, adrs',     'shiftAdd',              MEMORY_STRING),
  form('01 1111 S aa mmmmmmmm',     'MULSPL An, adrs',     'multiplySubtract',      MEMORY_STRING),

  // Class 2a: accumulator with an 8-bit constant
  form('1010 000 aa kkkkkkkk',      'ADDB An, imm8',       'add',                   ONE,             'Table 4-17'),
  form('1010 001 aa kkkkkkkk',      'MOVB An, imm8',       'load',                  ONE,             'Table 4-17'),
  form('1010 010 aa kkkkkkkk',      'SUBB An, imm8',       'subtract',              ONE,             'Table 4-17'),
  form('1010 011 aa kkkkkkkk',      'CMPB An, imm8',       'compare',               ONE,             'Table 4-17'),
  form('1010 100 aa kkkkkkkk',      'ORB An, imm8',        'or',                    ONE,             'Table 4-17'),
  form('1010 101 aa kkkkkkkk',      'ANDB An, imm8',       'and',                   ONE,             'Table 4-17'),
  form('1010 110 aa kkkkkkkk',      'XORB An, imm8',       'xor',                   ONE,             'Table 4-17'),
  form('1010 111 xx kkkkkkkk',      'MOVB MR, imm8',       'transfer',              ONE,             'Table 4-17'),

  // Class 2b: accumulator with a 16-bit constant
  form('11100 nn aa 000 001 sd',    'ADD Ad, As, imm16',   'add',                   CONSTANT,        '§4.15'),
  form('11100 nn aa 001 001 xd',    'MOV Ad, imm16',       'load',                  CONSTANT),
  form('11100 nn aa 010 001 sd',    'SUB Ad, As, imm16',   'subtract',              CONSTANT,        '§4.14.80'),
  form('11100 nn aa 011 001 sx',    'CMP As, imm16',       'compare',               CONSTANT),
  form('11100 nn aa 100 001 sd',    'OR Ad, As, imm16',    'or',                    CONSTANT),
  form('11100 nn aa 101 001 sd',    'AND Ad, As, imm16',   'and',                   CONSTANT,        '§4.15'),
  form('11100 nn aa 110 001 sd',    'XOR Ad, As, imm16',   'xor',                   CONSTANT),
  form('11100 nn xx 111 001 xx',    'MOV MR, imm16',       'loadMrSigned',          TWO),

  // Class 3: accumulators only
  form('11100 nn aa 00000 0 sd',    'NEGAC Ad, As',        'negate',                ALU,             'Table 4-20'),
  form('11100 nn aa 00001 0 sd',    'NOTAC Ad, As',        'not',                   ALU,             'Table 4-20'),
  form('11100 nn aa 00010 0 sd',    'MOV Ad, *As',         'load',                  LOOKUP,          'Table 4-20'),
  form('11100 nn aa 00011 0 xd',    'ZAC Ad',              'zero',                  ALU,             'Table 4-20'),
  form('11100 nn aa 00100 0 sd',    'SUB Ad, As, At',      'subtract',              ALU_PAIR,        'Table 4-20'),
  form('11100 nn aa 00101 0 xd',    'ADD Ad, An~, An',     'add',                   ALU_PAIR,        'Table 4-20'),
  form('11100 nn aa 00110 0 sd',    'SHLAC Ad, As',        'shiftLeft',             ALU,             'Table 4-20'),
  form('11100 nn aa 00111 0 sd',    'MOV Ad, As',          'load',                  ALU),
  form('11100 nn aa 01000 0 xd',    'XOR Ad, An~, An',     'xor',                   ALU),
  form('11100 nn aa 01001 0 xd',    'OR Ad, An~, An',      'or',                    ALU),
  form('11100 nn aa 01010 0 xd',    'AND Ad, An~, An',     'and',                   ALU,             '§4.15'),
  form('11100 nn aa 01011 0 sd',    'SHRAC Ad, As',        'shiftRight',            ALU),
  form('11100 nn aa 01100 0 sd',    'SUB Ad, As, PH',      'subtract',              ALU_SEQUENCE,    '§4.14.80'),
  form('11100 nn aa 01101 0 sd',    'ADD Ad, As, PH',      'add',                   ALU_SEQUENCE,    '§4.15'),
  form('11100 nn aa 01110 0 xd',    'MOV Ad, PH',          'load',                  ALU_SEQUENCE),
  form('11100 nn aa 01111 0 xd',    'EXTSGN Ad',           'extendSign',            ALU_SEQUENCE,    '§4.14.17'),
  form('11100 nn aa 10000 0 sx',    'CMP As, At',          'compare',               ALU),
  form('11100 nn aa 10100 0 sx',    'MOV SV, As',          'transfer',              REPEATABLE),
  form('11100 nn aa 10101 0 sx',    'MOV PH, As',          'transfer',              REPEATABLE),
  form('11100 nn aa 10110 0 sx',    'MOV MR, As',          'loadMrSigned',          REPEATABLE),
  form('11100 nn aa 10111 0 sx',    'MOVU MR, As',         'loadMrUnsigned',        REPEATABLE),
  form('11100 nn aa 11000 0 sd',    'MULSPL Ad, As',       'multiplySubtract',      ALU),
  form('11100 nn aa 11001 0 sd',    'MULAPL Ad, As',       'multiplyAdd',           ALU),
  form('11100 nn aa 11010 0 sd',    'SHLTPL Ad, As',       'shiftLoad',             ALU),
  form('11100 nn aa 11011 0 sd',    'MULTPL Ad, As',       'multiplyLoad',          ALU),
  form('11100 nn aa 11100 0 sd',    'SHLSPL Ad, As',       'shiftSubtract',         ALU),
  form('11100 nn aa 11101 0 sd',    'SHLAPL Ad, As',       'shiftAdd',              ALU),
  form('11100 nn aa 11110 0 sx',    'MUL As',              'multiplyRounded',       ALU),
  form('11100 nn aa 11111 0 sx',    'SHL As',              'shift',                 ALU),

  // Class 4: address registers. The constant of 4b is scattered: K holds its bits 4 to 2, k the others.
  form('11110 0 rrr mmmmmmmm',      'MOV adrs, Rx',        'transfer',              MEMORY),
  form('11110 1 rrr mmmmmmmm',      'MOV Rx, adrs',        'pointerLoad',           MEMORY),
  form('1011 00 KKK kkk rrr kk',    'ADDB Rx, imm8',       'pointerAdd',            ONE,             '§4.15'),
  form('1011 01 KKK kkk rrr kk',    'SUBB Rx, imm8',       'pointerSubtract',       ONE,             '§4.14.81'),
  form('1011 10 KKK kkk rrr kk',    'MOVB Rx, imm8',       'pointerLoad',           ONE),
  form('1011 11 KKK kkk rrr kk',    'CMPB Rx, imm8',       'pointerCompare',        ONE,             '§4.14.11'),
  form('1111111 000 00 rrr xx',     'ADD Rx, imm16',       'pointerAdd',            TWO,             '§4.15'),
  form('1111111 000 01 rrr xx',     'SUB Rx, imm16',       'pointerSubtract',       TWO,             '§4.14.80'),
  form('1111111 000 10 rrr xx',     'MOV Rx, imm16',       'pointerLoad',           TWO),
  form('1111111 000 11 rrr xx',     'CMP Rx, imm16',       'pointerCompare',        TWO),
  form('1111111 001 00 rrr xx',     'ADD Rx, R5',          'pointerAdd',            ONE,             '§4.15'),
  form('1111111 001 01 rrr xx',     'SUB Rx, R5',          'pointerSubtract',       ONE,             '§4.14.80'),
  form('1111111 001 10 rrr xx',     'MOV Rx, R5',          'pointerLoad',           ONE),
  form('1111111 001 11 rrr xx',     'CMP Rx, R5',          'pointerCompare',        ONE),

  // Class 5: memory with system registers. The m of RET and IRET should be STACK_POP.
  form('1101 00000 mmmmmmmm',       'MOV adrs, SV',        'transfer',              MEMORY),
  form('1101 00001 mmmmmmmm',       'MOV adrs, PH',        'transfer',              MEMORY),
  form('1101 00010 mmmmmmmm',       'MOV adrs, STAT',      'saveStatus',            MEMORY),
  form('1101 00011 mmmmmmmm',       'MOV adrs, STR',       'transfer',              MEMORY),
  form('1101 001aa mmmmmmmm',       'MOV adrs, APn',       'transfer',              MEMORY),
  form('1101 01000 mmmmmmmm',       'MOV adrs, MR',        'transfer',              MEMORY),
  form('1101 01010 mmmmmmmm',       'MOV adrs, DP',        'transfer',              MEMORY),
  form('1101 01011 mmmmmmmm',       'MOV adrs, TOS',       'transfer',              MEMORY),
  form('1101 01100 mmmmmmmm',       'STAG adrs',           'bitSet',                MEMORY),
  form('1101 01101 mmmmmmmm',       'RTAG adrs',           'bitClear',              MEMORY),
  form('1101 0111f mmmmmmmm',       'MOVT adrs, TFn',      'bitMove',               MEMORY),
  form('1101 10000 mmmmmmmm',       'MOV SV, adrs',        'transfer',              MEMORY),
  form('1101 10001 mmmmmmmm',       'MOV PH, adrs',        'transfer',              MEMORY),
  form('1101 10010 mmmmmmmm',       'MOV TOS, adrs',       'transfer',              MEMORY),
  form('1101 10011 mmmmmmmm',       'MOV STR, adrs',       'transfer',              MEMORY),
  form('1101 101aa mmmmmmmm',       'MOV APn, adrs',       'transfer',              MEMORY),
  form('1101 11000 mmmmmmmm',       'MOV MR, adrs',        'loadMrSigned',          MEMORY),
  form('1101 11001 mmmmmmmm',       'MOVU MR, adrs',       'loadMrUnsigned',        MEMORY),
  form('1101 11010 mmmmmmmm',       'MULR adrs',           'multiplyRounded',       MEMORY),
  form('1101 11011 mmmmmmmm',       'MUL adrs',            'multiply',              MEMORY),
  form('1101 11100 mmmmmmmm',       'RET',                 'return',                ONE),
  form('1101 11101 mmmmmmmm',       'IRET',                'returnFromInterrupt',   TWO),
  form('1101 11110 mmmmmmmm',       'RPT adrs',            'repeat',                ONE),
  form('1101 11111 mmmmmmmm',       'MOV STAT, adrs',      'restoreStatus',         MEMORY),

  // Class 6: ports
  form('1100 0 pppp mmmmmmmm',      'IN adrs, port4',      'transfer',              MEMORY),
  form('1100 1 pppp mmmmmmmm',      'OUT port4, adrs',     'transfer',              MEMORY),
  form('111011 S aa pppppp 0 d',    'IN Ad, port6',        'load',                  PORT,            'Table 4-30'),
  form('111011 S aa pppppp 1 s',    'OUT port6, As',       'transfer',              PORT,            'Table 4-30'),

  // Class 7: program control
  form('1111111 01 kkkkkkkk',       'VCALL vector8',       'call',                  TWO,             'Table 4-12'),
  form('100000 N ccccc rrr qq',     'Jcc pma16, Rmod',     'jump',                  TWO,             'Table 4-12'),
  form('100001 N ccccc xxxxx',      'Ccc pma16',           'call',                  TWO,             'Table 4-12'),
  form('100010 x aa xxxxxxxx',      'JMP *An',             'jump',                  TWO,             'Table 4-12'),
  form('100011 x aa xxxxxxxx',      'CALL *An',            'call',                  TWO,             'Table 4-12'),

  // Class 8: test flags
  form('10011 f N 000 ggggggg',     'MOV TFn, !flag',      'bitMove',               REPEATABLE),
  form('10011 f N 010 ggggggg',     'OR TFn, !flag',       'bitOr',                 REPEATABLE),
  form('10011 f N 100 ggggggg',     'AND TFn, !flag',      'bitAnd',                REPEATABLE,      '§4.15'),
  form('10011 f N 110 ggggggg',     'XOR TFn, !flag',      'bitXor',                REPEATABLE),
  form('10011 f x 001 ggggggg',     'MOV flag, TFn',       'bitMove',               REPEATABLE),
  form('10011 0 0 011 ggggggg',     'RFLAG flag',          'bitClear',              REPEATABLE,      'Table 4-32'),
  form('10011 1 0 101 ggggggg',     'SFLAG flag',          'bitSet',                REPEATABLE,      'Table 4-32'),
  form('10010 f N ccccc rrr 00',    'MOV TFn, cc',         'bitMove',               REPEATABLE),
  form('10010 f N ccccc rrr 01',    'OR TFn, cc',          'bitOr',                 REPEATABLE),
  form('10010 f N ccccc rrr 10',    'AND TFn, cc',         'bitAnd',                REPEATABLE,      '§4.15'),
  form('10010 f N ccccc rrr 11',    'XOR TFn, cc',         'bitXor',                REPEATABLE),

  // Class 9: filters, loops and modes
  form('1110100 aa 00 0 rrr 11',    'FIRK An, *Rx',        'filterRom',             FILTER,          '§4.14.19'),
  form('1110100 aa 01 0 rrr 11',    'FIR An, *Rx',         'filter',                FILTER,          '§4.14.18'),
  form('1110100 aa 10 0 rrr 11',    'CORK An, *Rx',        'correlateRom',          CORRELATION),
  form('1110100 aa 11 0 rrr 11',    'COR An, *Rx',         'correlate',             CORRELATION),
  form('1111110 00 kkkkkkkk',       'RPT imm8',            'repeat',                ONE),
  form('1111110 01 kkkkkkkk',       'MOV STR, imm8',       'transfer',              ONE),
  form('1111110 10 xxxxkkkk',       'MOV SV, imm4',        'transfer',              ONE),
  form('1111101 aa 0 0 x kkkkk',    'MOV APn, imm5',       'transfer',              ONE),
  form('1111101 aa 0 1 x kkkkk',    'ADD APn, imm5',       'accumulatorPointerAdd', ONE,             '§4.15'),
  form('11111111 0 0000 0000',      'BEGLOOP',             'beginLoop',             ONE,             '§4.15'),
  form('11111111 0 0001 000k',      'ENDLOOP loopStep',    'endLoop',               ONE,             'Table 4-12'),
  form('11111111 0 0010 0000',      'IDLE',                'idle',                  ONE),
  form('11111111 0 1000 0000',      'INTE',                'enableInterrupts',      ONE),
  form('11111111 0 1001 0000',      'INTD',                'disableInterrupts',     REPEATABLE),
  form('11111111 0 1010 0000',      'SXM',                 'setMode',               ONE),
  form('11111111 0 1011 0000',      'RXM',                 'clearMode',             ONE),
  form('11111111 0 1100 0000',      'SFM',                 'setMode',               ONE),
  form('11111111 0 1101 0000',      'RFM',                 'clearMode',             ONE),
  form('11111111 0 1110 0000',      'SOVM',                'setMode',               ONE),
  form('11111111 0 1111 0000',      'ROVM',                'clearMode',             ONE),
  form('11111111111111111',         'NOP',                 'nop',                   REPEATABLE,      'Table 4-12'),
];

/** The mode bit that each `setMode` and `clearMode` row names. */
export const MODE_OF: Readonly<Record<string, 'XM' | 'FM' | 'OM'>> = {
  SXM: 'XM',
  RXM: 'XM',
  SFM: 'FM',
  RFM: 'FM',
  SOVM: 'OM',
  ROVM: 'OM',
};
