/** What the command hands to the page. */
import type { BoardDescription } from '../board/board-file.ts';
import type { RunSettings } from './chip-run.ts';
import type { Program } from './program.ts';

export interface ProductData {
  /** The stem of the files that the page saves. */
  name: string;
  /** Where the saved test belongs, such as `vectors/`. The paths in `cells` lead from there. */
  folder: string;
  program: Omit<Program, 'attach'>;
  board?: BoardDescription;
  settings: RunSettings;
  /** The page opens with the model of a small speaker chosen. */
  speaker: boolean;
  /** The cells with which a suite's row sets up the same run. */
  cells: Record<string, string>;
}

const COLLECTIONS = { Map, Uint8Array, Uint32Array };

export function stringifyProduct(data: ProductData): string {
  return JSON.stringify(data, (_, value) => {
    const kind = Object.entries(COLLECTIONS).find(([, type]) => value instanceof type)?.[0];
    return kind ? { collection: kind, items: [...value] } : value;
  });
}

export function parseProduct(json: string): ProductData {
  return JSON.parse(json, (_, value) => {
    const type = value?.collection && Reflect.get(COLLECTIONS, value.collection);
    return type ? new type(value.items) : value;
  });
}
