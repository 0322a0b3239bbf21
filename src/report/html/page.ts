import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { BUNDLE_FOLDER, packagePath } from '../../support/package-path.ts';
import { Html, html } from './markup.ts';

/** Browsers turn CRLF into LF before they check a script's hash. */
function readAssets(names: string[]): string {
  return names
    .map((name) => readFileSync(packagePath('src/report/html/assets', name), 'utf8').replaceAll('\r', ''))
    .join('\n');
}

/**
 * A whole page, with the shared assets and those named `kind` inside it. Its policy lets the browser fetch nothing
 * and run no script but ours. Without scripts, as in a mail program, every sound keeps the browser's own player.
 */
export function page(kind: 'review' | 'report' | 'product', title: string, body: Html, scripts: string[] = []): Html {
  const isProduct = kind === 'product';
  const style = readAssets(['base.css', ...(isProduct ? [] : ['audio-switcher.css']), `${kind}.css`]);
  const script = isProduct
    ? `${readAssets(['copy.js'])}\n${readFileSync(join(BUNDLE_FOLDER, 'product-page.js'), 'utf8')}`
    : readAssets(['audio-switcher.js', 'copy.js', ...scripts, `${kind}.js`]);
  const hash = createHash('sha256').update(script).digest('base64');
  // The emulator compiles the firmware to WebAssembly.
  const allowed = `'sha256-${hash}'${isProduct ? " 'wasm-unsafe-eval'" : ''}`;
  const policy = `default-src 'none'; img-src data:; media-src data:; style-src 'unsafe-inline'; script-src ${allowed}`;
  return html`<!doctype html>
    <html lang="en">
    <head>
      <meta charset="utf-8">
      <meta http-equiv="Content-Security-Policy" content="${policy}">
      <meta name="viewport" content="width=device-width, initial-scale=1">
      <meta name="generator" content="msp50-harness">
      <title>${title}</title>
      <link rel="icon" href="data:,">
      <style>${new Html([style])}</style>
      <noscript><style>${new Html([readAssets(['no-script.css'])])}</style></noscript>
    </head>
    <body>
      ${body}
      <script type="module">${new Html([script])}</script>
    </body>
    </html>
  `;
}

/** A shell command with a button that copies it. */
export function commandBox(command: string): Html {
  return html`<div class="command"><code>${command}</code><button type="button" class="copy needs-script">Copy</button></div>`;
}
