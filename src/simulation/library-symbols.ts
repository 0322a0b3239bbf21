import type { Firmware } from '../toolchain/firmware.ts';

/** The values of these names in the bundled `file`, if it has them all. The program may have such names too. */
export function librarySymbols({ symbols }: Firmware, file: string, names: readonly string[]): number[] | undefined {
  const values = names.flatMap(
    (name) => [symbols.get(name), symbols.get(`${name}@${file}`)].find((symbol) => symbol?.bundled)?.value ?? [],
  );
  return values.length === names.length ? values : undefined;
}
