/** Where each register and flag lies among the core's 32-bit cells. Both engines work on the same cells. */

export const AC = 0;
export const AP = 32;
export const R = 36;
export const R4 = 40;
export const R5 = 41;
export const R6 = 42;
export const R7 = 43;
export const MR = 44;
export const PH = 45;
export const SV = 46;
export const DP = 47;
export const STR = 48;
export const TOS = 49;
export const PC = 50;

// STAT has a cell per bit: bit n is at STAT + n. All positions but XM's are inferred. Bit 5 is reserved.
export const STAT = 51;
export const XM = 51;
export const UM = 52;
export const OM = 53;
export const FM = 54;
export const IM = 55;
export const XZF = 57;
export const XSF = 58;
export const RCF = 59;
export const RZF = 60;
export const OF = 61;
export const SF = 62;
export const ZF = 63;
export const CF = 64;
export const TF1 = 65;
export const TF2 = 66;
export const TAG = 67;

// State that no instruction can name. The whole model of it is inferred.
/** The accumulator last written, above which a special sequence continues. */
export const HP = 68;
/** 1 once a special sequence has used PH and goes on with its extension word. */
export const PH_SPENT = 69;
export const LOOP_START = 70;
export const IN_LOOP = 71;
/** The operand of an RPT whose instruction is yet to run, or `NO_REPEAT`. */
export const REPEAT = 72;
/** One of the `AFTER_` values below. */
export const LAST_STEP = 73;

// Lines from the peripherals into the core.
export const IN1 = 74;
export const IN2 = 75;
/** The interrupt flags that are set and unmasked. */
export const PENDING = 76;

export const COUNT = 77;

/** Cells that instruments may take for their own. */
export const FIRST_SHADOW = 96;
export const SHADOW_END = 128;

export const NO_REPEAT = -1;

export const AFTER_OTHER = 0;
/** A call, an interrupt entry or a RET: a RET now would stall the chip. */
export const AFTER_STACK_STEP = 1;
/** No interrupt is taken here, so that INTE, IRET does not nest. */
export const AFTER_INTE = 2;
/** A lone INTD acts late: an interrupt can still be taken here. */
export const AFTER_LATE_INTD = 3;
/** The chip is about to fall asleep. */
export const AFTER_IDLE = 4;
