import type { ConditionName } from '../isa/conditions.ts';
import { CF, IN1, IN2, OF, RCF, RZF, SF, TAG, TF1, TF2, XSF, XZF, ZF } from './cells.ts';

/** A flag's cell, and the value that it must have. */
export type Term = readonly [cell: number, value: 0 | 1];

/**
 * What each condition on flags asks for; it holds when all its terms do. Only the X conditions are documented.
 * Table 4-31 has XZ test XSF and XS test XZF; we follow their names.
 */
// biome-ignore format: a condition to a line
export const CONDITION_TERMS: Readonly<Record<Exclude<ConditionName, 'RZP' | 'RLZP'>, readonly Term[]>> = {
  Z: [[ZF, 1]],
  S: [[SF, 1]],
  C: [[CF, 1]],
  B: [[ZF, 0], [CF, 0]],
  A: [[ZF, 0], [CF, 1]],
  G: [[ZF, 0], [SF, 0]],
  E: [[ZF, 1], [OF, 0]],
  O: [[OF, 1]],
  RC: [[RCF, 1]],
  RA: [[RZF, 0], [RCF, 1]],
  RE: [[RZF, 1]],
  L: [[ZF, 0], [SF, 1]],
  TF1: [[TF1, 1]],
  TF2: [[TF2, 1]],
  TAG: [[TAG, 1]],
  IN1: [[IN1, 1]],
  IN2: [[IN2, 1]],
  XZ: [[XZF, 1]],
  XS: [[XSF, 1]],
  XG: [[XSF, 0], [XZF, 0]],
};
