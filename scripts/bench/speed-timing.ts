/** Taking times so that they can be compared within one run. */
import { spawnSync } from 'node:child_process';
import { pathToFileURL } from 'node:url';
import { packagePath } from '../../src/support/package-path.ts';

export function median(values: readonly number[]): number {
  return values.toSorted((a, b) => a - b)[values.length >> 1];
}

export function secondsOf(work: () => unknown): number {
  const start = performance.now();
  work();
  return (performance.now() - start) / 1000;
}

/** The median seconds of each piece of work. They take turns, so a slow spell of the host falls on all alike. */
export function race<Name extends string>(rounds: number, works: Record<Name, () => unknown>): Record<Name, number> {
  const names = Object.keys(works) as Name[];
  const times = Array.from({ length: rounds }, () => names.map((name) => secondsOf(works[name])));
  const medians = names.map((name, index) => [name, median(times.map((round) => round[index]))]);
  return Object.fromEntries(medians);
}

/** Runs Node and gives its standard error. Extra certificates would slow every start, and flatter a ratio to it. */
export function runNode(folder: string, args: readonly string[]): string {
  const env = { ...process.env, NODE_EXTRA_CA_CERTS: undefined, NODE_OPTIONS: undefined };
  const { status, stdout, stderr } = spawnSync(process.execPath, args, {
    cwd: folder,
    env,
    encoding: 'utf8',
    maxBuffer: 1 << 28,
  });
  if (status !== 0) throw new Error(`node ${args.join(' ')} failed:\n${stdout.slice(-2000)}${stderr}`);
  return stderr;
}

export const HARNESS = packagePath('dist', 'harness.js');

export function runHarness(folder: string, args: readonly string[]): void {
  runNode(folder, [HARNESS, ...args]);
}

/** Runs the built command and gives the most memory that its process held, in bytes. */
export function runForPeakMemory(folder: string, args: readonly string[]): number {
  const probe = pathToFileURL(packagePath('scripts', 'bench', 'speed-memory.js')).href;
  return Number(
    runNode(folder, ['--import', probe, HARNESS, ...args])
      .trim()
      .split('\n')
      .at(-1),
  );
}

/** Runs the built command in two processes side by side. */
export function runTwiceAtOnce(folder: string, args: readonly string[]): void {
  const start = "require('node:child_process').spawn(process.execPath, process.argv.slice(1), { stdio: 'ignore' })";
  const script = `for (const _ of [1, 2]) ${start}.on('exit', (status) => { process.exitCode ||= status ?? 1; });`;
  runNode(folder, ['-e', script, HARNESS, ...args]);
}

/** A line of the report. */
export interface Figure {
  readonly measure: string;
  readonly result: string;
}

/** A ratio of two times, with the times. */
export function against(seconds: number, base: number): string {
  const show = (time: number): string =>
    time < 1 ? `${Number((1000 * time).toPrecision(3))} ms` : `${time.toFixed(2)} s`;
  return `${(seconds / base).toFixed(2)}× (${show(seconds)} against ${show(base)})`;
}

export function megabytes(bytes: number): string {
  return `${Math.round(bytes / 1e6)} MB`;
}
