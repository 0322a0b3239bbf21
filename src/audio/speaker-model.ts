/**
 * The equations of a small 32 Ω speaker wired straight across DAC_P and DAC_M.
 * The figures are our choice for a toy's speaker of some 30 mm; they are not measured from any part.
 */

const COIL_OHMS = 32;
const COIL_HENRIES = 0.2e-3;
/** Below its resonance a cone moves little air: a second-order high-pass. */
const RESONANCE_HZ = 500;
const RESONANCE_Q = 1;
/** Above this the cone no longer follows the coil: a second-order low-pass. */
const ROLL_OFF_HZ = 5000;
const ROLL_OFF_Q = 0.7;

/**
 * A state is the coil's current, the cone's displacement and velocity, the sound pressure and its slope, and last the
 * sum of the pressure over the slots so far.
 */
export const STATE_SIZE = 6;
export const PRESSURE_SUM = STATE_SIZE - 1;

/** The state after a slot of +1, 0 or −1 times the supply. A slot is so short that one Euler step is accurate. */
export function afterSlot(state: readonly number[], drive: number, pdmRate: number): number[] {
  let [current, displacement, velocity, pressure, slope, sum] = state;
  const [resonance, rollOff] = [RESONANCE_HZ, ROLL_OFF_HZ].map((hertz) => (2 * Math.PI * hertz) / pdmRate);
  // At the slowest clocks the current settles within a slot.
  current += Math.min(1, COIL_OHMS / COIL_HENRIES / pdmRate) * (drive - current);
  const acceleration = current - displacement - velocity / RESONANCE_Q;
  velocity += resonance * acceleration;
  displacement += resonance * velocity;
  slope += rollOff * (acceleration - pressure - slope / ROLL_OFF_Q);
  pressure += rollOff * slope;
  return [current, displacement, velocity, pressure, slope, sum + pressure];
}

/**
 * The equations are linear, so the state after many slots is the sum of what is left of the old state and of each pulse.
 * Adding those up is several times faster than stepping, which a page that plays in real time needs.
 */
export class SpeakerResponse {
  /** For each count of slots, and each variable, the state that a unit of it has become. */
  private readonly ofState: Float64Array;
  /** The state that a pulse leaves, for each count of slots after its own. */
  private readonly ofPulse: Float64Array;
  private readonly before = new Float64Array(STATE_SIZE);

  constructor(
    readonly pdmRate: number,
    mostSlots: number,
  ) {
    this.ofState = new Float64Array((mostSlots + 1) * STATE_SIZE ** 2);
    this.ofPulse = new Float64Array((mostSlots + 1) * STATE_SIZE);
    const rest: number[] = Array(STATE_SIZE).fill(0);
    const follow = (start: number[], table: Float64Array, offset: number, stride: number): void => {
      for (let state = start, at = offset; at < table.length; at += stride, state = afterSlot(state, 0, pdmRate)) {
        table.set(state, at);
      }
    };
    follow(afterSlot(rest, 1, pdmRate), this.ofPulse, 0, STATE_SIZE);
    for (let unit = 0; unit < STATE_SIZE; unit++)
      follow(rest.with(unit, 1), this.ofState, unit * STATE_SIZE, STATE_SIZE ** 2);
  }

  /** Lets `slots` pass with no drive. */
  coast(state: Float64Array, slots: number): void {
    const { ofState, before } = this;
    for (let to = 0; to < STATE_SIZE; to++) before[to] = state[to];
    for (let to = 0; to < STATE_SIZE; to++) {
      let sum = 0;
      for (let from = 0, at = slots * STATE_SIZE ** 2 + to; from < STATE_SIZE; from++, at += STATE_SIZE) {
        sum += before[from] * ofState[at];
      }
      state[to] = sum;
    }
  }

  /** Adds to the state at slot `end` the pulses before it, from `pulses[first]` on. Gives the index of the next. */
  addPulses(state: Float64Array, end: number, pulses: Uint16Array, first: number, drive: number): number {
    const { ofPulse } = this;
    let current = 0;
    let displacement = 0;
    let velocity = 0;
    let pressure = 0;
    let slope = 0;
    let sum = 0;
    let next = first;
    for (; next < pulses.length && pulses[next] < end; next++) {
      const at = (end - 1 - pulses[next]) * STATE_SIZE;
      current += ofPulse[at];
      displacement += ofPulse[at + 1];
      velocity += ofPulse[at + 2];
      pressure += ofPulse[at + 3];
      slope += ofPulse[at + 4];
      sum += ofPulse[at + 5];
    }
    state[0] += drive * current;
    state[1] += drive * displacement;
    state[2] += drive * velocity;
    state[3] += drive * pressure;
    state[4] += drive * slope;
    state[5] += drive * sum;
    return next;
  }
}
