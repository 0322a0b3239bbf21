import * as Cell from '../../chip/cells.ts';
import type { Machine } from '../../chip/index.ts';

/** `late-intd`: a lone INTD lets one more interrupt in, whose INTE then undoes it (User's Guide §5.7.1). */
export function checkLateDisable(machine: Machine): void {
  machine.calls.observe({
    frameLeft() {},
    frameEntered({ level }) {
      if (level === undefined || machine.state.cells[Cell.LAST_STEP] !== Cell.AFTER_LATE_INTD) return;
      const message = `INT${level} was taken just after this INTD, so the code that follows runs with interrupts on`;
      machine.report('late-intd', () => `${message}; write RPT 0 before the INTD`, machine.pc - 1);
    },
  });
}
