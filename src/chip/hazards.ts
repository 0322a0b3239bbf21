/** Uses of an instruction that TI's guide forbids and that depend on the chip's state. Every run checks them. */
import { isFilterOperation } from '../isa/form.ts';
import * as Cell from './cells.ts';
import type { Report } from './checks.ts';
import type { Instrument } from './instrument.ts';
import { greater } from './translator/wasm/expressions.ts';

/** User's Guide §4.2.11. */
const MAX_STR = 30;

/** Every machine registers `hazardReporter` first. */
const REPORT = 0;
const [SATURATING_FILTER, LONE_FILTER, LONG_STRING] = [0, 1, 2];

export const HAZARDS: Instrument = {
  name: 'hazards',
  beforeInstruction(site) {
    const { operation, shape } = site.instruction;
    if (isFilterOperation(operation)) {
      site.callIf(site.get(Cell.OM), REPORT, SATURATING_FILTER);
      site.callIf(Number(site.repeat === undefined), REPORT, LONE_FILTER);
    } else if (shape === 'string' && site.repeat === undefined) {
      const str = site.get(Cell.STR);
      site.callIf(greater(str, MAX_STR), REPORT, LONG_STRING, str);
    }
  },
};

export function hazardReporter(report: Report): (hazard: number, value: number) => void {
  return (hazard, value) => {
    if (hazard === SATURATING_FILTER) {
      report('filter-saturation', () => "a filter ran with OM set, which TI's guide forbids; put ROVM before it");
    } else if (hazard === LONE_FILTER) {
      report('filter-alone', () => "a filter ran without RPT, which TI's guide requires; put RPT taps - 2 before it");
    } else {
      report('string-length', () => `a string ran with STR = ${value}; TI's guide allows 0 to ${MAX_STR}`);
    }
  };
}
