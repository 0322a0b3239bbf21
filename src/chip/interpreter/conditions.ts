import type { Condition } from '../../isa/decode.ts';
import * as Cell from '../cells.ts';
import { CONDITION_TERMS } from '../condition-terms.ts';

export function holds(cells: Int32Array, condition: Condition): boolean {
  return passes(cells, condition) !== condition.inverted;
}

function passes(cells: Int32Array, { test, register }: Condition): boolean {
  switch (test) {
    case 'always':
      return true;
    case 'never':
      return false;
    case 'RZP':
      return cells[Cell.R + register] === 0;
    case 'RLZP':
      return cells[Cell.R + register] >= 0x8000;
    default:
      return CONDITION_TERMS[test].every((term) => cells[term[0]] === term[1]);
  }
}
