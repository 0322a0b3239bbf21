/** Breakpoints and watches. Nobody is there to type "continue", so each prints the state and lets the run go on. */
import type { Machine, Observer, RamAccess } from '../chip/index.ts';
import { hex } from '../isa/memory-map.ts';
import type { Firmware } from '../toolchain/index.ts';
import { clockTime, counted, grouped, type PhraseNames, type Print, valueName, wordName } from './names.ts';
import type { Accessor } from './places.ts';
import { callStackLines, registerLines } from './state-dump.ts';

interface Point {
  readonly title: string;
  hits: number;
}

const MAX_CHANGES_SHOWN = 8;

export class Breakpoints {
  private readonly points: Point[] = [];
  /** For each breakpoint: counts a hit if the instruction about to run is one of its own. */
  private readonly arrivals: (() => void)[] = [];

  /** The first `maxShown` hits of each point are printed; the rest are only counted. */
  constructor(
    private readonly machine: Machine,
    private readonly firmware: Firmware,
    private readonly maxShown: number,
    private readonly print: Print,
    private readonly phrases?: PhraseNames,
  ) {}

  /** Shows the state before the instruction at any of `addresses`. All other code runs at full speed. */
  breakAt(name: string, addresses: readonly number[]): void {
    const { machine } = this;
    const point = this.addPoint(`break ${name}`);
    let hitAt = -1;
    const arrive = (): void => {
      if (!addresses.includes(machine.pc) || machine.cycles === hitAt) return;
      hitAt = machine.cycles;
      this.hit(point, machine.pc, () => '');
    };
    for (const address of addresses) machine.probes.onReach(address, arrive);
    this.arrivals.push(arrive);
  }

  /** Shows the state after an instruction that writes to the RAM of `place`, or that changes any other place. */
  watch(name: string, place: Accessor): void {
    const point = this.addPoint(`watch ${name}`);
    const { ram } = place;
    this.machine.observe(ram ? this.ramWatcher(point, ram.address, ram.end) : this.changeWatcher(point, place));
  }

  finish(): void {
    // A run that ends at a breakpoint never starts its instruction.
    if (!this.machine.asleep) for (const arrive of this.arrivals) arrive();
    for (const { title, hits } of this.points) {
      if (hits === 0) this.print(`${title}: never hit`);
      else if (hits > this.maxShown) this.print(`${title}: ${counted(hits, 'hit')}; --hits shows more of them`);
    }
  }

  private changeWatcher(point: Point, place: Accessor): Observer {
    let known = place.read();
    const compare = (pc: number): void => {
      const [old, value] = [known, place.read()];
      known = value;
      if (value !== old)
        this.hit(point, pc, () => `: ${valueName(old, this.phrases)} -> ${valueName(value, this.phrases)}`);
    };
    // An interrupt changes registers between instructions.
    return { beforeInstruction: (_, pc) => compare(pc), afterInstruction: (_, pc) => compare(pc) };
  }

  private ramWatcher(point: Point, address: number, end: number): Observer {
    const { ram } = this.machine.state;
    const known = ram.slice();
    const written = new Set<number>();
    const touches = (at: number, access: RamAccess): boolean =>
      access === 'byte' ? at >= address && at < end : access !== 'tag' && (at | 1) >= address && (at & ~1) < end;
    const show = (word: number): string =>
      end - address === 1 ? hex((word >> (address & 1 ? 0 : 8)) & 0xff, 2) : valueName(word, this.phrases);
    const nameOf = (word: number): string => (end - address > 2 ? `${wordName(this.firmware, word)} ` : '');
    const flush = (pc: number): void => {
      if (written.size === 0) return;
      this.hit(point, pc, () => {
        const changes = [...written].map((at) => `${nameOf(at)}${show(known[at])} -> ${show(ram[at])}`);
        const unshown = changes.splice(MAX_CHANGES_SHOWN).length;
        return `: ${changes.join(', ')}${unshown > 0 ? ` and ${unshown} more` : ''}`;
      });
      for (const word of written) known[word] = ram[word];
      written.clear();
    };
    return {
      ramWritten: (at, access) => {
        const word = at >> 1;
        if (touches(at, access)) written.add(word);
        else if (!written.has(word)) known[word] = ram[word];
      },
      valueSet: () => known.set(ram),
      beforeInstruction: (_, pc) => flush(pc),
      afterInstruction: (_, pc) => flush(pc),
    };
  }

  private addPoint(title: string): Point {
    const point = { title, hits: 0 };
    this.points.push(point);
    return point;
  }

  private hit(point: Point, pc: number, detail: () => string): void {
    if (++point.hits > this.maxShown) return;
    const { machine } = this;
    const when = `${clockTime(machine)} s (cycle ${grouped(machine.cycles)})`;
    this.print(`${point.title}, hit ${point.hits} at ${when}${detail()}`);
    for (const line of callStackLines(this.firmware, pc, machine.calls.frames)) this.print(`  ${line}`);
    for (const line of registerLines(machine, this.phrases)) this.print(`    ${line}`);
  }
}
