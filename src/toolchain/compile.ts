/** Makes C-- files into sources for the assembler, and keeps what they ask of the linker. */
import { resolve } from 'node:path';
import type { Problem } from '../support/errors.ts';
import { type Origin, type Source, sourceOf } from './assembler/source.ts';
import type { Unit } from './assembler/unit.ts';
import { compileCmm } from './cmm/index.ts';
import type { Defines } from './firmware.ts';

export class Compilation {
  readonly inputs: string[] = [];
  readonly warnings: Problem[] = [];
  readonly libraries: string[] = [];
  /** Further sources to link, with the defines that the files passed to each. */
  readonly links = new Map<string, Defines>();
  private readonly signed = new Map<string, string[]>();

  /** `paths` are all the C-- files of the build, in link order. */
  constructor(
    readonly paths: readonly string[],
    private readonly includeDirs: string[],
    private readonly defines: Defines,
  ) {}

  compile(path: string): Source {
    const { paths, includeDirs, defines, links } = this;
    const output = compileCmm(path, {
      includeDirs,
      defines,
      position: { index: paths.indexOf(path), count: paths.length },
    });
    this.inputs.push(...output.inputs.map((input) => resolve(input)));
    this.warnings.push(...output.warnings);
    this.signed.set(path, output.signed);
    this.libraries.push(...output.libraries);
    for (const link of output.links) links.set(link.path, { ...links.get(link.path), ...link.defines });
    // A line that the compiler made up of its own accord counts as part of the C-- line before it.
    let last: Origin = { file: path, line: 1 };
    const origins = output.origins.map((origin) => {
      if (origin) last = origin;
      return last;
    });
    return sourceOf(path, output.assembly, origins);
  }

  /** Assembly has no types, so what the compiler knows of them is put on the symbols afterwards. */
  markSigned({ path, scope }: Unit): void {
    for (const label of this.signed.get(path) ?? []) {
      const definition = scope.get(label);
      if (definition) definition.signed = true;
    }
  }
}
