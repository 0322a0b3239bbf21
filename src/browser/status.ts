/** The readings and the findings beside the product. */
import type { SleepDepth } from '../chip/meter.ts';
import type { LiveRun } from '../simulation/live-run.ts';
import { describeFinding } from '../simulation/outcome.ts';
import { byId, setText } from './dom.ts';

const DEPTHS: Record<SleepDepth, string> = { none: 'Awake', light: 'Light', mid: 'Mid', deep: 'Deep' };
const WINDOW_MS = 250;

export class Status {
  /** The counts at the start of the window that is being measured. */
  private from = { milliseconds: 0, cycles: 0, awakeCycles: 0 };
  private shownFindings = '';

  clear(): void {
    this.from = { milliseconds: 0, cycles: 0, awakeCycles: 0 };
    setText('load', '–');
    setText('sleep', 'Off');
  }

  show({ chip: { machine }, milliseconds, findings, hasFaulted }: LiveRun, gaps: number): void {
    const { from } = this;
    setText('time', `${(milliseconds / 1000).toFixed(1)} s`);
    if (hasFaulted) {
      setText('load', '–');
      setText('sleep', 'Crashed');
    } else if (milliseconds - from.milliseconds >= WINDOW_MS) {
      const [{ cycles }, { awakeCycles }] = [machine, machine.measures];
      const load = (awakeCycles - from.awakeCycles) / (cycles - from.cycles || 1);
      setText('load', `${Math.round(100 * load)}%`);
      // A chip that speaks dozes between any two samples, so it shows as awake unless it mostly sleeps.
      setText('sleep', DEPTHS[load > 0.05 ? 'none' : machine.sleepDepth]);
      this.from = { milliseconds, cycles, awakeCycles };
    }
    const lines = findings.map((finding) => [finding.severity, `${finding.severity}: ${describeFinding(finding)}`]);
    if (JSON.stringify(lines) !== this.shownFindings) {
      this.shownFindings = JSON.stringify(lines);
      const items = lines.map(([className, textContent]) =>
        Object.assign(document.createElement('li'), { className, textContent }),
      );
      byId('findings').replaceChildren(...items);
    }
    setText(
      'gaps',
      gaps > 0 ? `Gaps in the sound because this computer was busy: ${gaps}. They are not the product's.` : '',
    );
  }
}
