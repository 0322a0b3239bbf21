const PROGRESS_STEPS = 1000;

/** Shows the share of the work that is done, unless standard error is a pipe. */
export async function withProgressBar<T>(work: (onProgress?: (share: number) => void) => Promise<T>): Promise<T> {
  if (!process.stderr.isTTY) return work();
  const { SingleBar, Presets } = (await import('cli-progress')).default;
  const bar = new SingleBar(
    { format: 'encoding {bar} {percentage}%', clearOnComplete: true, linewrap: true },
    Presets.shades_classic,
  );
  bar.start(PROGRESS_STEPS, 0);
  try {
    return await work((share) => bar.update(Math.floor(share * PROGRESS_STEPS)));
  } finally {
    bar.stop();
  }
}
