/** The flow of control through a function's lines, and the tidying of its jumps. */
import { RELATIONS } from '../check/fold.ts';
import type { Relation } from '../check/program.ts';
import type { Jump, Line } from './code.ts';

/** Chains of jumps are short in practice; a bound also ends the walk round `a: goto a;`. */
const LONGEST_CHAIN = 16;

function targetsOf(line: Line): string[] {
  if (line.kind === 'jump') return [line.label];
  return line.kind === 'dispatch' ? line.targets : [];
}

function fallsThrough(line: Line): boolean {
  return line.kind === 'jump' ? line.conditional !== undefined : line.kind !== 'dispatch' && line.kind !== 'exit';
}

/** For each label, the index of the first line after it that is not a label. */
function landings(lines: readonly Line[]): Map<string, number> {
  const found = new Map<string, number>();
  let landing = lines.length;
  for (let index = lines.length - 1; index >= 0; index--) {
    const line = lines[index];
    if (line.kind === 'label') found.set(line.label, landing);
    else landing = index;
  }
  return found;
}

/** For each line, the indices of the lines that may run next. */
export function successors(lines: readonly Line[]): number[][] {
  const places = new Map(lines.flatMap((line, index) => (line.kind === 'label' ? [[line.label, index] as const] : [])));
  return lines.map((line, index) => [
    ...(fallsThrough(line) && index + 1 < lines.length ? [index + 1] : []),
    ...targetsOf(line).map((label) => places.get(label) as number),
  ]);
}

/** All that can be reached from `starts` by following `next`. */
export function reachable<T>(starts: Iterable<T>, next: (from: T) => Iterable<T>): Set<T> {
  const found = new Set(starts);
  for (const item of found) for (const neighbour of next(item)) found.add(neighbour);
  return found;
}

export function tidyJumps(lines: Line[]): Line[] {
  const live = dropUnusedLabels(dropUnreachable(shortenChains(lines)));
  return dropUnusedLabels(dropIdleJumps(live));
}

/** A jump to a jump goes straight to the end of the chain. */
function shortenChains(lines: Line[]): Line[] {
  const landing = landings(lines);
  return lines.map((line) => {
    if (line.kind !== 'jump') return line;
    let { label } = line;
    for (let hops = 0; hops < LONGEST_CHAIN; hops++) {
      const next = lines[landing.get(label) as number];
      if (next.kind !== 'jump' || next.conditional) break;
      label = next.label;
    }
    return { ...line, label };
  });
}

/** `#asm` lines always stay: they may hold labels of their own. */
function dropUnreachable(lines: Line[]): Line[] {
  const next = successors(lines);
  const entries = [...lines.keys()].filter((index) => index === 0 || lines[index].kind === 'assembly');
  const live = reachable(entries, (index) => next[index]);
  return lines.filter((_, index) => live.has(index));
}

function dropUnusedLabels(lines: Line[]): Line[] {
  const used = new Set(lines.flatMap(targetsOf));
  return lines.filter((line) => line.kind !== 'label' || used.has(line.label));
}

/** Drops a jump to the next line, and turns a conditional jump over a jump into one of the opposite sense. */
function dropIdleJumps(lines: Line[]): Line[] {
  const landing = landings(lines);
  const comesAfter = ({ label }: Jump, index: number): boolean => {
    const next = lines[index + 1];
    return next?.kind === 'label' && landing.get(next.label) === landing.get(label);
  };
  const result: Line[] = [];
  for (let index = 0; index < lines.length; index++) {
    const [line, next] = [lines[index], lines[index + 1]];
    if (line.kind !== 'jump') {
      result.push(line);
    } else if (line.conditional && next.kind === 'jump' && !next.conditional && comesAfter(line, index + 1)) {
      result.push({ ...line, label: next.label, conditional: opposite(line.conditional) });
      index++;
    } else if (!comesAfter(line, index)) {
      result.push(line);
    }
  }
  return result;
}

function opposite(conditional: string): string {
  if (conditional === 'z' || conditional === 'nz') return conditional === 'z' ? 'nz' : 'z';
  return RELATIONS[conditional as Relation].opposite;
}
