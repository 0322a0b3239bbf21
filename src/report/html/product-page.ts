/** The page on which people play with a product. Its script is the bundle of `src/browser`. */
import { gzipSync } from 'node:zlib';
import type { PartDescription } from '../../board/kinds.ts';
import { type ProductData, stringifyProduct } from '../../simulation/product-data.ts';
import { type Html, html } from './markup.ts';
import { commandBox, page } from './page.ts';

function key(name: string | null): Html {
  if (name === null) return html`<span></span>`;
  return html`<button type="button" class="key${[...name].length <= 2 && ' short'}" data-key="${name}">${name}</button>`;
}

function drawBoard(parts: readonly PartDescription[]): Html {
  const [leds, buttons] = [parts.filter((part) => part.kind === 'led'), parts.filter((part) => part.kind === 'button')];
  const drawLed = ({ name, color }: (typeof leds)[number]): Html =>
    html`<span class="led ${color}" role="img" aria-label="${name}: dark">${name}</span>`;
  const keypads = parts
    .filter((part) => part.kind === 'keypad')
    .map(
      ({ columns, keys }) =>
        html`<div class="keypad" style="--columns: ${columns.length}">${keys.flat().map(key)}</div>`,
    );
  return html`
    ${parts.some(({ kind }) => kind === 'hd44780') && html`<canvas id="lcd" class="lcd" role="img" aria-label="Display"></canvas>`}
    ${leds.length > 0 && html`<div class="leds">${leds.map(drawLed)}</div>`}
    ${keypads}
    ${buttons.length > 0 && html`<div class="buttons">${buttons.map(({ name }) => key(name))}</div>`}
  `;
}

function hintFor(parts: readonly PartDescription[]): string {
  if (parts.some(({ kind }) => kind === 'keypad')) return 'Click, touch or type the keys.';
  return parts.some(({ kind }) => kind === 'button') ? 'Click or touch the buttons.' : 'This board has no keys.';
}

/** `parts` are those of the running board, so a display from the `display` setting is among them. */
export function productPage(data: ProductData, parts: readonly PartDescription[], title = data.name): Html {
  const body = html`
    <header class="masthead">
      <p class="eyebrow">Product review</p>
      <h1>${title}</h1>
      <p class="lede">The firmware runs here in your browser, on an emulated MSP50${data.program.device}.</p>
    </header>
    <main class="product">
      <section id="device" class="device" aria-label="The product">
        <div class="controls">
          <button type="button" id="power" aria-pressed="false" disabled>Power</button>
          <span class="grille"></span>
          <button type="button" id="reset" disabled>Reset</button>
        </div>
        ${drawBoard(parts)}
        <p id="hint" class="hint" data-on="${hintFor(parts)}"><noscript>This page needs scripts, so open it in a browser.</noscript></p>
      </section>
      <div class="panels">
        <section class="card panel">
          <h2 id="captions-title">What it says</h2>
          <div id="captions" role="log" aria-labelledby="captions-title" tabindex="0"></div>
        </section>
        <section class="card panel">
          <h2>The chip</h2>
          <dl class="readings">
            <div><dt>CPU load</dt><dd id="load">–</dd></div>
            <div><dt>Sleep</dt><dd id="sleep">Off</dd></div>
            <div><dt>Run time</dt><dd id="time">0.0 s</dd></div>
          </dl>
          <div id="speakers" class="chips" role="radiogroup" aria-label="Speaker model">
            <label class="chip"><input type="radio" name="speaker" ${!data.speaker && 'checked'}>Straight from the DAC</label>
            <label class="chip"><input type="radio" name="speaker" id="small-speaker" ${data.speaker && 'checked'}>Through a small speaker</label>
          </div>
          <ul id="findings" aria-label="Findings" aria-live="polite"></ul>
          <p id="gaps" class="note"></p>
        </section>
        <section class="card panel">
          <div class="save">
            <button type="button" id="save" class="action" disabled>Save as test</button>
            <p class="note">Keeps your presses since Power, so that the harness can repeat them exactly.</p>
          </div>
          <div id="saved" hidden>
            <p class="note">
              Put <b id="stimulus-file"></b> in ${data.folder} with these two lines as a suite beside it, or add the row to a
              suite that has these columns. Running it with --update then records its goldens.
            </p>
            ${commandBox('')}
          </div>
        </section>
      </div>
    </main>
    <script type="application/gzip" id="product">${gzipSync(stringifyProduct(data)).toString('base64')}</script>
  `;
  return page('product', title, body);
}
