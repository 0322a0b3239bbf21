const HIGH_PASS_HZ = 25;

/** Removes DC and rumble, which a vocoder cannot play. A recording that opens on an offset makes no click. */
export function highPass(samples: Int16Array, sampleRate: number): Float64Array {
  const leak = (2 * Math.PI * HIGH_PASS_HZ) / sampleRate;
  const opening = samples.subarray(0, Math.round(1 / leak));
  const signal = new Float64Array(samples.length);
  let mean = opening.reduce((sum, sample) => sum + sample, 0) / opening.length;
  for (let n = 0; n < samples.length; n++) {
    signal[n] = samples[n] - mean;
    mean += leak * signal[n];
  }
  return signal;
}
