/** The page of `harness preview --html`, for a product review: every phrase to hear and to see, and what it costs. */

import { basename, dirname } from 'node:path';
import { CLARITY_DESCRIPTION } from '../../audio/clarity.ts';
import {
  type Coding,
  formatClarity,
  formatCount,
  formatLength,
  formatShare,
  nameOf,
  type Preview,
  secondsThatFit,
  takeIn,
} from '../../preview/model.ts';
import type { PreviewRequest } from '../../preview/request.ts';
import { totalsOf } from '../../preview/review.ts';
import { shellWord } from '../../suite/accept-command.ts';
import { plural } from '../../support/plural.ts';
import { cellsOf } from '../../vocabulary/options.ts';
import { VOCABULARY_FILE } from '../../vocabulary/recordings.ts';
import type { Cells, Row } from '../../vocabulary/row.ts';
import { CSV_HEADER, formatAroundCoding } from '../../vocabulary/vocabulary-file.ts';
import { clearestThatFits, coderTable, fits, gauge, smallestOf } from './coder-table.ts';
import { asciiJson, type Html, html } from './markup.ts';
import { commandBox, page } from './page.ts';
import { namedTake, phraseTable } from './phrase-table.ts';

export function reviewPage(preview: Preview, request: PreviewRequest, title = 'Speech review'): Html {
  const { phrases, codings, totals, device, room, rows } = preview;
  const chosen = clearestThatFits(totals) ?? smallestOf(totals);
  const file = vocabularyPath(request);
  const vocabulary = codings && {
    name: basename(file),
    header: CSV_HEADER,
    rows: rows.map((row) => ({ label: row.label, ...formatAroundCoding(shownCells(row, request), dirname(file)) })),
  };
  const body = html`
    <header class="masthead">
      <p class="eyebrow">msp50-harness · ${codings ? 'coder comparison' : 'preview'}</p>
      <h1>${title}</h1>
      <p class="lede">${plural(phrases.length, 'phrase')}, ${formatLength(totals[0].seconds)} of speech, spoken by
        firmware on an emulated MSP50${device}${preview.conditions.map((condition) => `, ${condition}`)}.</p>
    </header>
    <main data-choice="${asciiJson({ room, vocabulary })}">
      ${codings ? comparison(preview, codings, chosen, request) : summary(preview)}
      <h2>Listen</h2>
      <p class="note needs-script">Click a phrase's name for its pictures, and a picture to play from that point.
        ${codings && 'Switch versions while a phrase plays, and it carries on from the same moment. Any phrase can have a coder of its own.'}</p>
      <div class="card">
        ${toolbar(preview, codings?.[chosen])}${phraseTable(preview, codings?.[chosen])}
        <p class="note no-match" hidden>No phrase matches the search.</p>
      </div>
      ${codings && handOver(file, codings[chosen], request)}
      ${glossary()}
    </main>`;
  return page('review', title, body, ['pictures.js']);
}

/** A row that names a coder gets its bit rate too, or it would take that of the command which encodes the download. */
function shownCells(row: Row, { encode }: PreviewRequest): Cells {
  const cells = cellsOf(row, encode);
  return cells.coder && row.coding.bitrate > 0 ? { ...cells, bitrate: `${row.coding.bitrate}` } : cells;
}

/** The file that a download should replace, or become. The paths in it lead from its folder. */
function vocabularyPath({ paths }: PreviewRequest): string {
  const isOneVocabulary = paths.length === 1 && VOCABULARY_FILE.test(paths[0]);
  return isOneVocabulary ? paths[0].replace(VOCABULARY_FILE, '.csv') : 'vocabulary.csv';
}

function toolbar({ phrases, codings, room }: Preview, overall?: Coding): Html {
  const { words, wordsFree } = totalsOf(
    phrases.map((phrase) => namedTake(phrase) ?? takeIn(phrase, overall)),
    room,
  );
  const remark = `${formatCount(words)} of ${formatCount(wordsFree)} ROM words`;
  return html`<div class="toolbar">
    <input type="search" class="search needs-script" placeholder="Search" aria-label="Search the phrases" autocomplete="off">
    <div class="rom" role="status">${gauge(formatShare(words / wordsFree), words / wordsFree, 'memory', remark)}</div>
    ${
      codings &&
      html`<button type="button" class="reset needs-script">Undo all picks</button>
        <button type="button" class="download needs-script">Download the vocabulary</button>
        <p class="note warning unsaved" hidden>This browser will not remember your picks; download them before you leave.</p>`
    }
  </div>`;
}

function handOver(file: string, { coder, bitrate }: Coding, { encode: { sampleRate } }: PreviewRequest): Html {
  const rate = sampleRate === undefined ? '' : ` --sample-rate ${shellWord(sampleRate)}`;
  return html`<div class="needs-script"><h2>Hand your choice over</h2>
    <p class="note">The download holds your picks. An engineer saves it as <b><bdi>${file}</bdi></b> and runs this command.
      Its coder is for the phrases that you left open; the option <code>--fit</code> in its place would fill the ROM.</p>
    ${commandBox(`harness encode ${shellWord(file)} -o speech.qfm --coder ${coder} --bitrate ${bitrate}${rate}`)}</div>`;
}

function comparison({ totals, device }: Preview, codings: Coding[], chosen: number, request: PreviewRequest): Html {
  const fitting = totals.filter(fits).length;
  const verdict =
    fitting === 0
      ? `No coder makes this vocabulary fit the ${device}: shorten it, or choose a chip with more memory.`
      : `This vocabulary fits the ${device} with ${fitting === totals.length ? 'every one' : fitting} of these ${totals.length} settings.`;
  const commands = codings.map(
    (coding, index) => html`<div class="order" ${index !== chosen && 'hidden'}>
      <p class="note">To build the vocabulary in <b>${nameOf(coding)}</b>, an engineer runs:</p>
      ${commandBox(encodeCommand(coding, request))}
    </div>`,
  );
  return html`<h2>Choose a coder</h2>
    <p class="note">A coder shrinks speech to fit the chip: fewer bits hold more speech, but less of the voice.<br>
      ${verdict} <span class="needs-script">Pick a row to hear every phrase that way.</span></p>
    <div class="card">${coderTable(codings, totals, chosen)}${!request.texts?.length && commands}</div>`;
}

function encodeCommand({ coder, bitrate }: Coding, { paths, encode }: PreviewRequest): string {
  const words = [
    `harness encode ${paths.map(shellWord).join(' ')} -o speech.qfm --coder ${coder} --bitrate ${bitrate}`,
    encode.sampleRate !== undefined && `--sample-rate ${shellWord(encode.sampleRate)}`,
    encode.trim && '--trim',
    encode.normalize && '--normalize',
    encode.loudness && '--loudness',
    encode.split && '--split',
    encode.gain !== undefined && `--gain=${shellWord(encode.gain)}`,
    encode.voice !== undefined && `--voice ${shellWord(encode.voice)}`,
  ];
  return words.filter(Boolean).join(' ');
}

function summary({ totals: [total], device }: Preview): Html {
  const tile = (name: string, value: string, remark: string, isBad = false): Html =>
    html`<div class="card${isBad && ' too-large'}"><dt>${name}</dt><dd><b>${value}</b> <small>${remark}</small></dd></div>`;
  const memory = `${formatCount(total.words)} of ${formatCount(total.wordsFree)} ROM words`;
  return html`<dl class="tiles">
    ${tile('Memory', formatShare(total.words / total.wordsFree), fits(total) ? memory : `${memory}: does not fit`, !fits(total))}
    ${tile('Speech that fits', formatLength(secondsThatFit(total, total.wordsFree)), `in the ${device}, at this bit rate`)}
    ${tile('CPU load', formatShare(total.load), 'at its peak')}
    ${total.clarity !== undefined && tile('Clarity', formatClarity(total.clarity), '1 is perfect')}
  </dl>`;
}

function glossary(): Html {
  return html`<h2>Reading this page</h2>
    <dl class="glossary">
      <div><dt>Clarity</dt><dd>${CLARITY_DESCRIPTION}</dd></div>
      <div><dt>Memory</dt><dd>Speech is stored in words of ROM, beside the program that plays it. Your product's own
        program needs some of the same room.</dd></div>
      <div><dt>CPU load</dt><dd>The share of the processor that speaking takes at its busiest. The rest is free for
        buttons, lights and games.</dd></div>
      <div><dt>The pictures</dt><dd>Time runs from left to right. The upper picture shows loudness. The lower shows low
        tones at the bottom and high ones at the top, brighter where they are stronger.</dd></div>
    </dl>`;
}
