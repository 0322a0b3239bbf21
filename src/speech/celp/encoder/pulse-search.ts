/** The fixed codebook search: how many pulses a subframe is worth, at what level, and where. */
import { LEVELS, MAX_PULSES, PULSE_COUNTS, SUBFRAME_SAMPLES, type Subframe, type Tables } from '../format.ts';
import { type BitCosts, POSITION_BITS } from './costs.ts';
import { correlate, dot, subframeVector } from './vectors.ts';

/** The smallest pulse worth trying has about this weighted energy, in units of lambda. */
const LEAST_PULSE_ENERGY = 4;
/** Pulses are too small if this many would be needed to reach the target's energy. */
const TOO_MANY_PULSES = 3 * MAX_PULSES;
const LEVELS_TRIED = 3;
const REFINEMENTS = 2;
/** The greedy search stops when its cost has risen this many bits above its best. */
const PATIENCE_BITS = 3;

export interface PulseProblem {
  /** What the pitch filter's memory leaves of the weighted speech. */
  target: Float64Array;
  /** Of the pitch filter and the weighted synthesis filter together. */
  response: Float64Array;
  previous: Subframe;
  lambda: number;
}

export interface PulseChoice extends Pick<Subframe, 'density' | 'level' | 'pulses'> {
  error: number;
  bits: number;
}

export class PulseSearch {
  private readonly amplitudes: Int16Array;
  private readonly costs: BitCosts;
  /** The correlations between the responses to pulses on any two samples, row by row. */
  private readonly covariance = new Float64Array(SUBFRAME_SAMPLES * SUBFRAME_SAMPLES);
  private readonly energies = subframeVector();
  private covarianceOf: Float64Array | undefined;
  private readonly targetCorrelation = subframeVector();
  private targetEnergy = 0;

  // The pulses placed so far, and what they leave.
  private readonly pulses = new Int8Array(SUBFRAME_SAMPLES);
  private readonly errorCorrelation = subframeVector();
  private amplitude = 0;
  private error = 0;
  private signs = 0;

  constructor(tables: Tables, costs: BitCosts) {
    this.amplitudes = tables.amplitudes;
    this.costs = costs;
  }

  search(problem: PulseProblem): PulseChoice {
    const { target, response, previous, lambda } = problem;
    const cheaper = (a: PulseChoice, b: PulseChoice): PulseChoice =>
      b.error - a.error < lambda * (a.bits - b.bits) ? b : a;
    this.targetEnergy = dot(target, target);
    this.begin(previous.level);
    const none = this.choice(0, previous.level, previous);
    if (this.targetEnergy < LEAST_PULSE_ENERGY * lambda) return none;

    if (response !== this.covarianceOf) this.computeCovariance(response);
    correlate(response, target, this.targetCorrelation);
    const tried = this.levelsToTry(lambda).map((level) => this.placeGreedily(level, problem));
    const refined = this.refine(tried.reduce(cheaper), problem);
    return cheaper(none, refined);
  }

  private computeCovariance(response: Float64Array): void {
    const { covariance } = this;
    const size = response.length;
    for (let distance = 0; distance < size; distance++) {
      for (let later = size - 1, n = 0, sum = 0; later >= distance; later--, n++) {
        sum += response[n] * response[n + distance];
        covariance[later * size + later - distance] = sum;
        covariance[(later - distance) * size + later] = sum;
      }
    }
    for (let n = 0; n < size; n++) this.energies[n] = covariance[n * size + n];
    this.covarianceOf = response;
  }

  private levelsToTry(lambda: number): number[] {
    const pulseEnergy = Math.max(LEAST_PULSE_ENERGY * lambda, this.targetEnergy / TOO_MANY_PULSES);
    const least = Math.sqrt(pulseEnergy / this.energies[SUBFRAME_SAMPLES >> 1]);
    let first = 1;
    while (first < LEVELS - LEVELS_TRIED && this.amplitudes[first] < least) first++;
    return Array.from({ length: LEVELS_TRIED }, (_, i) => first + i);
  }

  /** Adds the best pulse again and again, and returns the density at which that paid best. */
  private placeGreedily(level: number, { previous, lambda }: PulseProblem): PulseChoice {
    this.begin(level);
    let best: PulseChoice | undefined;
    let bestCost = Infinity;
    for (let density = 1; density < PULSE_COUNTS.length; density++) {
      for (let count = PULSE_COUNTS[density - 1]; count < PULSE_COUNTS[density]; count++) this.addBestPulse(lambda);
      const cost = this.error + lambda * this.bits(density, level, previous);
      if (cost > bestCost + PATIENCE_BITS * lambda) break;
      if (cost >= bestCost) continue;
      bestCost = cost;
      best = this.choice(density, level, previous);
    }
    return best as PulseChoice;
  }

  /** Lifts each pulse in turn and puts it where it does most good, given all the others. */
  private refine({ density, level, pulses }: PulseChoice, { previous, lambda }: PulseProblem): PulseChoice {
    this.begin(level);
    for (let n = 0; n < pulses.length; n++) if (pulses[n] !== 0) this.change(n, pulses[n]);
    for (let round = 0, moved = density > 1; moved && round < REFINEMENTS; round++) {
      moved = false;
      for (let n = 0; n < pulses.length; n++) {
        if (this.pulses[n] === 0) continue;
        this.change(n, -Math.sign(this.pulses[n]));
        if (this.addBestPulse(lambda) !== n) moved = true;
      }
    }
    return this.choice(density, level, previous);
  }

  private begin(level: number): void {
    this.pulses.fill(0);
    this.errorCorrelation.set(this.targetCorrelation);
    this.amplitude = this.amplitudes[level];
    this.error = this.targetEnergy;
    this.signs = 0;
  }

  /** Returns its position. A pulse on top of another shares its sign, and so saves a bit. */
  private addBestPulse(lambda: number): number {
    const { pulses, errorCorrelation, energies } = this;
    const halfAmplitude = this.amplitude / 2;
    const signCost = lambda / (2 * this.amplitude);
    let best = 0;
    let bestMerit = -Infinity;
    for (let n = 0; n < pulses.length; n++) {
      const correlation = errorCorrelation[n];
      const ceiling = Math.abs(correlation) - halfAmplitude * energies[n];
      if (ceiling <= bestMerit) continue;
      const loss = pulses[n] === 0 ? signCost : pulses[n] * correlation < 0 ? 2 * Math.abs(correlation) : 0;
      if (ceiling - loss <= bestMerit) continue;
      best = n;
      bestMerit = ceiling - loss;
    }
    this.change(best, (pulses[best] || errorCorrelation[best]) < 0 ? -1 : 1);
    return best;
  }

  private change(position: number, pulses: number): void {
    const { errorCorrelation, covariance } = this;
    const step = pulses * this.amplitude;
    this.error += step * (step * this.energies[position] - 2 * errorCorrelation[position]);
    if (this.pulses[position] === 0) this.signs++;
    this.pulses[position] += pulses;
    if (this.pulses[position] === 0) this.signs--;
    const row = position * errorCorrelation.length;
    for (let n = 0; n < errorCorrelation.length; n++) errorCorrelation[n] -= step * covariance[row + n];
  }

  private bits(density: number, level: number, previous: Subframe): number {
    return this.costs.densityAndLevel(density, level, previous) + POSITION_BITS[PULSE_COUNTS[density]] + this.signs;
  }

  private choice(density: number, level: number, previous: Subframe): PulseChoice {
    return {
      density,
      level,
      pulses: this.pulses.slice(),
      error: this.error,
      bits: this.bits(density, level, previous),
    };
  }
}
