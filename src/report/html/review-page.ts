/** The page of `harness preview --html`, for a product review: every phrase to hear and to see, and what it costs. */
import { basename } from 'node:path';
import { resample } from '../../audio/resample.ts';
import { type Pcm, toPcm } from '../../audio/sound.ts';
import {
  type Coding,
  formatCount,
  formatLength,
  formatShare,
  formatStoi,
  nameOf,
  type Preview,
  type PreviewedPhrase,
  secondsThatFit,
  type Take,
} from '../../preview/model.ts';
import type { PreviewRequest } from '../../preview/request.ts';
import { shellWord } from '../../suite/accept-command.ts';
import { plural } from '../wording.ts';
import { audioSwitcher, type Track } from './audio-switcher.ts';
import { clearestThatFits, coderTable, fits, LOWEST_STOI, smallestOf } from './coder-table.ts';
import { type Html, html } from './markup.ts';
import { commandBox, page } from './page.ts';

/** Higher rates would only make the page too large to mail. */
const MAX_SAMPLE_RATE = 16_000;

export async function reviewPage(preview: Preview, request: PreviewRequest, title = 'Speech review'): Promise<Html> {
  const { phrases, codings, totals, device } = preview;
  const chosen = clearestThatFits(totals) ?? smallestOf(totals);
  const cards: Html[] = [];
  for (const [index, phrase] of phrases.entries()) cards.push(await phraseCard(phrase, `phrase-${index}`, chosen));

  const body = html`
    <header class="masthead">
      <p class="eyebrow">msp50-harness · ${codings ? 'coder comparison' : 'preview'}</p>
      <h1>${title}</h1>
      <p class="lede">${plural(phrases.length, 'phrase')}, ${formatLength(totals[0].seconds)} of speech, spoken by
        firmware on an emulated MSP50${device}${preview.conditions.map((condition) => `, ${condition}`)}.</p>
    </header>
    <main>
      ${codings ? comparison(preview, codings, chosen, request) : summary(preview)}
      <h2>Listen</h2>
      <p class="note needs-script">Click a picture to play from that point.
        ${codings && 'Switch versions while a phrase plays, and it carries on from the same moment.'}</p>
      <div class="phrases${phrases.some(({ recording }) => recording) && ' beside-recordings'}">${cards}</div>
      ${glossary()}
    </main>`;
  return page('review', title, body);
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
    <div class="card">${coderTable(codings, totals, chosen)}${commands}</div>`;
}

function encodeCommand({ coder, bitrate, sampleRate }: Coding, { paths, encode }: PreviewRequest): string {
  const words = [
    `harness encode ${paths.map(shellWord).join(' ')} -o speech.qfm --coder ${coder} --bitrate ${bitrate}`,
    encode.sampleRate !== undefined && `--sample-rate ${sampleRate}`,
    encode.trim && '--trim',
    encode.normalize && '--normalize',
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
    ${total.stoi !== undefined && tile('Clarity', formatStoi(total.stoi), 'STOI; 1 is perfect')}
  </dl>`;
}

async function forPage(sound: Pcm): Promise<Pcm> {
  return toPcm(sound.sampleRate > MAX_SAMPLE_RATE ? await resample(sound, MAX_SAMPLE_RATE) : sound);
}

function describeTake({ words, load, stoi }: Take): string {
  const clarity = stoi === undefined ? [] : [`clarity ${formatStoi(stoi)}`];
  return [`${formatCount(words)} words`, ...clarity, `CPU ${formatShare(load)}`].join(' · ');
}

async function phraseCard(
  { label, file, recording, takes }: PreviewedPhrase,
  id: string,
  chosen: number,
): Promise<Html> {
  const tracks: Track[] = [];
  if (recording) {
    tracks.push({
      name: 'Recording',
      caption: 'before coding',
      hint: 'original',
      sound: await forPage(recording),
      pinned: true,
    });
  }
  const firstCoded = tracks.length;
  for (const take of takes) {
    const hint = `${formatCount(take.words)} words`;
    tracks.push({ name: nameOf(take), caption: describeTake(take), hint, sound: await forPage(take.sound) });
  }
  const heading = html`<h3><bdi>${label}</bdi> <small><bdi>${basename(file)}</bdi></small></h3>`;
  return html`<section class="phrase card">${audioSwitcher({ id, name: label, heading, tracks, chosen: firstCoded + chosen })}</section>`;
}

function glossary(): Html {
  return html`<h2>Reading this page</h2>
    <dl class="glossary">
      <div><dt>Clarity</dt><dd>STOI, a standard estimate of how well speech is understood, measured against the
        recording; its bars run from ${LOWEST_STOI} to 1. It does not judge how pleasant a voice is, so let your ears decide.</dd></div>
      <div><dt>Memory</dt><dd>Speech is stored in words of ROM, beside the program that plays it. Your product's own
        program needs some of the same room.</dd></div>
      <div><dt>CPU load</dt><dd>The share of the processor that speaking takes at its busiest. The rest is free for
        buttons, lights and games.</dd></div>
      <div><dt>The pictures</dt><dd>Time runs from left to right. The upper picture shows loudness. The lower shows low
        tones at the bottom and high ones at the top, brighter where they are stronger.</dd></div>
    </dl>`;
}
