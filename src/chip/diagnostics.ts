import type { Cause, CheckCode, Diagnostic } from './checks.ts';

const MOST_CAUSES_PER_CODE = 20;

/** Keeps the first finding of each cause, and counts the rest. */
export class DiagnosticLog {
  readonly list: Diagnostic[] = [];
  private readonly causes = new Map<CheckCode, Map<Cause, { diagnostic: Diagnostic; lastCycle: number }>>();

  /** `make` is called only if the finding is new. An instruction counts once, however many accesses it makes. */
  note(
    code: CheckCode,
    cause: Cause,
    cycle: number,
    make: () => Omit<Diagnostic, 'code' | 'cause' | 'cycle' | 'count'>,
  ): void {
    const causes = this.causes.get(code) ?? new Map();
    const known = causes.get(cause);
    if (known) {
      if (known.lastCycle !== cycle) known.diagnostic.count++;
      known.lastCycle = cycle;
    } else if (causes.size < MOST_CAUSES_PER_CODE) {
      const diagnostic = { code, cause, cycle, ...make(), count: 1 };
      this.causes.set(code, causes.set(cause, { diagnostic, lastCycle: cycle }));
      this.list.push(diagnostic);
    }
  }
}
