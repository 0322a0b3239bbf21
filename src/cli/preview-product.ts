/** `harness preview` of a firmware: a page on which to play with it, or the sound of some presses. */
import type { Options } from 'yargs';
import type { PreviewOptions } from '../preview/options.ts';
import type { PreviewRequest } from '../preview/request.ts';
import { printable, warningLines } from '../report/wording.ts';
import { SETTING_LIST, type SettingCells } from '../simulation/settings/settings.ts';
import { InputError } from '../support/errors.ts';
import { type Content, writeTogether } from '../support/files.ts';
import { isHexPath } from '../toolchain/files/image-names.ts';
import { extensionOf } from '../toolchain/files/paths.ts';
import { repeatable, single } from './options.ts';

/** What the product is, and what is done with it. */
const SET_UP = ['board', 'display', 'speech', 'floating'];
const SCRIPT = ['press', 'stimulus', 'duration'];
/** The options of `preview` that serve a product as well as phrases. */
const COMMON = ['_', '$0', 'files', 'output', 'o', 'html', 'title', 'rate', 'speaker', 'device', 'engine'];

export const productOptions: Record<string, Options> = Object.fromEntries(
  SETTING_LIST.filter(({ column }) => [...SET_UP, ...SCRIPT].includes(column)).map(({ option, help, isList }) => [
    option,
    (isList ? repeatable : single)(help),
  ]),
);

function cellsOf(options: object, columns: readonly string[]): SettingCells {
  const given = columns.filter((column) => Reflect.get(options, column) !== undefined);
  return Object.fromEntries(given.map((column) => [column, [Reflect.get(options, column)].flat().join(';')]));
}

/** An `.asm` or a `.bin` may also hold nothing but speech. */
export async function isProduct(options: PreviewOptions): Promise<boolean> {
  const { files = [] } = options;
  const extensions = files.map(extensionOf);
  if (Object.keys(productOptions).some((name) => name in options)) return true;
  if (files.some(isHexPath) || extensions.some((extension) => ['.rpj', '.cmm'].includes(extension))) return true;
  if (files.length !== 1 || !['.asm', '.bin'].includes(extensions[0])) return false;
  return !(await import('../preview/product.ts')).holdsPhrases(files[0]);
}

function checkOptions(options: PreviewOptions, { paths, output }: PreviewRequest): void {
  const known = [...COMMON, ...SET_UP, ...SCRIPT];
  const stray = Object.keys(options).find((name) => !known.includes(name) && name.length > 1 && !/[A-Z]/.test(name));
  if (stray) throw new InputError(`--${stray} is for a preview of phrases, and does nothing to a firmware`);
  if (paths.length !== 1) throw new InputError('name one firmware; a .rpj project can list several sources');
  const unheard = [...SCRIPT, 'rate'].find((name) => name in options);
  if (unheard && output === undefined) throw new InputError(`--${unheard} does nothing to the page; add -o X.wav`);
}

export async function previewProduct(options: PreviewOptions, request: PreviewRequest): Promise<void> {
  const { ProductPreview } = await import('../preview/product.ts');
  const { checkOutput, wavContent, wavFileOf } = await import('../preview/outputs.ts');
  const { output, page } = request;
  checkOptions(options, request);
  if (output !== undefined) checkOutput(output);
  const setUp = { firmware: request.paths[0], ...cellsOf(options, [...SET_UP, 'device']) };
  const product = new ProductPreview(setUp, cellsOf(options, SCRIPT), request.play.engine);
  const files: [string, Content][] = [];
  const lines: string[] = [];
  const remarks = [...product.run.warnings];

  if (page !== undefined) {
    const { productPage } = await import('../report/html/product-page.ts');
    const markup = productPage(product.pageData(request.speaker), product.parts, options.title);
    files.push([page, markup.pieces()]);
    lines.push(
      `${page}: ${Math.ceil(markup.length / 1000)} kB. It contains the whole ROM and its symbols, so whoever gets the page can read them.`,
    );
    if (product.parts.length === 0) remarks.push(`${page}: warning: it has no keys; name the board with --board`);
  }
  if (output !== undefined) {
    const { deliver } = await import('../preview/player.ts');
    const { recording, isCutOff, ...outcome } = product.play();
    const sound = await deliver(recording, request);
    const file = wavFileOf(output, product.name);
    const said = product.run.said.flatMap(({ label }) => label ?? []).join(' ');
    files.push([file, wavContent(file, sound, request)]);
    lines.push(
      `${file}: ${(sound.samples.length / sound.sampleRate).toFixed(2)} s at ${sound.sampleRate} Hz${said && ` (said ${said})`}`,
    );
    remarks.push(...warningLines(outcome), ...outcome.failures.map(({ message }) => `✗ ${message}`));
    if (sound.samples.length === 0) remarks.push(`${file}: warning: the DAC never ran, so it holds no sound`);
    if (isCutOff) remarks.push(`${file}: warning: it ends while the product still makes sound; give --duration`);
    process.exitCode = outcome.failures.length > 0 ? 1 : 0;
  }
  writeTogether(files);
  for (const line of lines) console.log(printable(line));
  for (const line of remarks) console.error(printable(line));
}
