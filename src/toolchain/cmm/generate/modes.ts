/**
 * Assembly code may call a function, or return to one, with any arithmetic modes. So wherever control comes from code
 * that the compiler has not seen, it sets those modes that will matter before the next such place, and only those.
 */
import { type Line, MODES } from './code.ts';
import { reachable, successors } from './flow.ts';

/** The functions of a file that cannot return with a mode spoilt: they neither use `#asm` nor lead to unseen code. */
export function findTrusted(routines: ReadonlyMap<string, readonly Line[]>): Set<string> {
  const callers = new Map([...routines.keys()].map((label) => [label, new Set<string>()]));
  const spoiling: string[] = [];
  for (const [label, lines] of routines) {
    for (const line of lines) {
      const isCall = line.kind === 'call' && !line.library;
      if (isCall) callers.get(line.label)?.add(label);
      if (line.kind === 'assembly' || (isCall && !routines.has(line.label))) spoiling.push(label);
    }
  }
  const untrusted = reachable(spoiling, (label) => callers.get(label) ?? []);
  return new Set([...routines.keys()].filter((label) => !untrusted.has(label)));
}

export function setModes(lines: readonly Line[], trusted: ReadonlySet<string>): Line[] {
  const spoils = (line: Line): boolean =>
    line.kind === 'assembly' ||
    (line.kind === 'control' && line.loadsStat) ||
    (line.kind === 'call' && !line.library && !trusted.has(line.label));
  const predecessors = lines.map((): number[] => []);
  for (const [index, following] of successors(lines).entries()) {
    if (!spoils(lines[index])) for (const next of following) predecessors[next].push(index);
  }
  const wanted = MODES.map((mode) => {
    const users = [...lines.entries()].filter(([, line]) => line.kind === 'instruction' && line.needs === mode);
    return reachable(
      users.map(([index]) => index),
      (index) => predecessors[index],
    );
  });
  return lines.flatMap((line, index): Line[] => {
    if (index > 0 && !spoils(lines[index - 1])) return [line];
    const at = lines[index - 1]?.kind === 'call' ? lines[index - 1].at : line.at;
    const modes = MODES.filter((_, order) => wanted[order].has(index));
    return [...modes.map((mnemonic): Line => ({ kind: 'instruction', at, mnemonic, operands: [] })), line];
  });
}
