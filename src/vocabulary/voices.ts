/** Those of the built-in synthesiser. The first, a woman's, is the default; the others are men's. */
export const VOICES: readonly string[] = ['slt', 'rms', 'awb', 'kal16', 'kal'];
