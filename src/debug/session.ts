/** The tools that look inside one run. */

import { type Machine, TICKS_PER_SECOND } from '../chip/index.ts';
import { writeWhole } from '../support/files.ts';
import { forOption } from '../support/problems.ts';
import type { Firmware } from '../toolchain/index.ts';
import { describeAmbiguity, type Place, parsePlace } from '../toolchain/places.ts';
import { Breakpoints } from './breakpoints.ts';
import { type Fidelity, FidelityRecorder, fidelityLines } from './fidelity.ts';
import type { PhraseNames, Print } from './names.ts';
import { findCode, findData } from './places.ts';
import { type Profile, Profiler, profileLines } from './profile.ts';
import { type Moment, Tracer } from './trace.ts';
import { vcdPieces } from './vcd/format.ts';
import type { HeardPhrase } from './vcd/phrases.ts';
import { WaveRecorder } from './vcd/recorder.ts';

/** A time since power-up, or a place in the code. */
export type TraceBound = { seconds: number } | { cycles: number } | string;

export interface DebugRequest {
  trace?: { from?: TraceBound; to?: TraceBound; inside?: readonly string[] };
  breaks?: readonly string[];
  watches?: readonly string[];
  /** How many hits of each breakpoint and watch to print. */
  hits?: number;
  vcd?: { file: string; pulses?: boolean };
  profile?: boolean;
  fidelity?: boolean;
  /** Names the phrases, in breakpoints and in the VCD. */
  transcript?: { readonly phrases: PhraseNames; readonly entries: readonly HeardPhrase[] };
}

export interface DebugFindings {
  profile?: Profile;
  fidelity?: Fidelity;
}

export const DEFAULT_HITS = 10;

export class DebugSession {
  private readonly breakpoints: Breakpoints | undefined;
  private readonly waves: WaveRecorder | undefined;
  private readonly profiler: Profiler | undefined;
  private readonly opcodes: FidelityRecorder | undefined;

  /** Attaches the tools. Throws an `InputError` for a place that the firmware lacks. */
  constructor(
    private readonly machine: Machine,
    firmware: Firmware,
    private readonly request: DebugRequest,
    private readonly print: Print,
  ) {
    const { trace, breaks = [], watches = [], hits = DEFAULT_HITS } = request;
    const find = <T>(option: string, text: string, memory: 'ram' | 'rom', read: (place: Place) => T): T =>
      forOption(option, () => {
        const place = parsePlace(text);
        const ambiguity = describeAmbiguity(firmware, place, [memory]);
        if (ambiguity) print(`warning: --${option}: ${ambiguity}`);
        return read(place);
      });
    const code = (option: string, text: string): number[] => find(option, text, 'rom', () => findCode(firmware, text));
    const moment = (option: string, bound?: TraceBound): Moment | undefined =>
      typeof bound === 'string' ? { addresses: code(option, bound) } : bound;
    if (trace) {
      const inside = trace.inside?.flatMap((text) => code('trace-in', text));
      const limits = { from: moment('trace-from', trace.from), to: moment('trace-to', trace.to), inside };
      machine.observe(new Tracer(machine, firmware, limits, print));
    }
    if (breaks.length + watches.length > 0) {
      this.breakpoints = new Breakpoints(machine, firmware, hits, print, request.transcript?.phrases);
      for (const text of breaks) this.breakpoints.breakAt(text, code('break', text));
      for (const text of watches) {
        // A variable is watched even if a register has its name.
        const spelled = firmware.symbols.get(text)?.kind === 'ram' ? `ram:${text}` : text;
        const watched = find('watch', spelled, 'ram', (place) => findData(machine, firmware, place, false));
        this.breakpoints.watch(text, watched);
      }
    }
    if (request.vcd) this.waves = new WaveRecorder(machine);
    if (request.profile) this.profiler = new Profiler(machine, firmware);
    if (request.fidelity) this.opcodes = new FidelityRecorder(machine, firmware);
  }

  /** Prints and writes what is known only once the run is over. */
  finish(): DebugFindings {
    this.breakpoints?.finish();
    const profile = this.profiler?.profile;
    const fidelity = this.opcodes?.fidelity;
    for (const lines of [profile && profileLines(profile), fidelity && fidelityLines(fidelity)]) {
      for (const line of lines ? [...lines, ''] : []) this.print(line);
    }
    this.writeWaves();
    return { profile, fidelity };
  }

  private writeWaves(): void {
    const { waves, request } = this;
    if (!waves || !request.vcd) return;
    const { file, pulses = false } = request.vcd;
    writeWhole(file, vcdPieces(waves, this.machine.time, pulses, request.transcript?.entries ?? []));
    if (waves.fullAt === undefined) return;
    const seconds = (waves.fullAt / TICKS_PER_SECOND).toFixed(3);
    this.print(`${file}: warning: it ends at ${seconds} s, where it reached the limit on changes`);
  }
}
