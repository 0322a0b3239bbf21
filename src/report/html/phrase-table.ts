/** The review page's table of phrases. Each is a row, with a second row that opens to show its versions. */
import { SPECTROGRAM_SCALE, spectrogramPalette } from '../../audio/spectrogram.ts';
import {
  type Coding,
  formatClarity,
  formatCount,
  formatShare,
  isSameCoding,
  nameOf,
  type Preview,
  type PreviewedPhrase,
  type Take,
  takeIn,
} from '../../preview/model.ts';
import { type Html, html } from './markup.ts';
import { reviewAttribute, trackElement } from './review-data.ts';

/** The take that the phrase's row names, if it names one and there is a choice. */
export function namedTake({ row, takes }: PreviewedPhrase): Take | undefined {
  return row && !row.isFree && takes.length > 1 ? takes.find((take) => isSameCoding(take, row.coding)) : undefined;
}

/** `overall` is the coding of the phrases that name none, in a comparison. */
export function phraseTable({ phrases, codings }: Preview, overall?: Coding): Html {
  const sorter = (key: string, name: string): Html =>
    html`<th scope="col" class="${key}"><button type="button" data-sort="${key}">${name}</button></th>`;
  const spectrogram = JSON.stringify({ ...SPECTROGRAM_SCALE, palette: [...spectrogramPalette()] });
  return html`<table class="phrases" data-spectrogram="${spectrogram}">
    <thead><tr>
      <td class="start"></td>
      ${sorter('label', 'Phrase')}${sorter('seconds', 'Length')}
      <th scope="col" class="coding">Coder</th>
      ${sorter('clarity', 'Clarity')}${sorter('words', 'Words')}
    </tr></thead>
    ${phrases.map((phrase, index) => phraseRows(phrase, `phrase-${index}`, namedTake(phrase) ?? takeIn(phrase, overall), codings))}
  </table>`;
}

function phraseRows(phrase: PreviewedPhrase, id: string, chosen: Take, codings: Coding[] | undefined): Html {
  const { label, origin, row, takes, tracks, remarks } = phrase;
  const caption = row && 'file' in row.source && row.cells.text;
  const warnings = remarks.filter((remark) => remark.startsWith('warning: '));
  const hasRecording = tracks.length > takes.length;
  const versions = [
    ...(hasRecording ? [{ name: 'Recording', caption: 'before coding', hint: 'original', kind: ' pinned' }] : []),
    ...takes.map((take) => ({
      name: nameOf(take),
      caption: describeTake(take),
      hint: `${formatCount(take.words)} words`,
      kind: take === chosen ? ' shown current' : '',
    })),
  ];
  const figures = versions.map(
    ({ name, caption, kind }, index) => html`<figure class="track${kind}">
      <figcaption><b>${name}</b> ${caption}</figcaption><div class="plots needs-script"></div>${trackElement(tracks[index])}
    </figure>`,
  );
  const chips = versions.map(
    ({ name, hint, kind }, index) => html`<label class="chip">
      <input type="radio" name="${id}" value="${index}" autocomplete="off" ${kind.endsWith('current') && 'checked'}>
      <b>${name}</b> <small>${hint}</small>
    </label>`,
  );
  const seconds = chosen.seconds;
  return html`<tbody class="phrase switcher" data-label="${label}" data-seconds="${seconds}" data-offset="0" ${reviewAttribute(phrase)}>
    <tr class="figures">
      <td class="start"><button type="button" class="play needs-script" aria-label="Play ${label}" aria-pressed="false"></button></td>
      <th scope="row" class="label">
        <button type="button" class="open" aria-expanded="false" aria-controls="${id}"><bdi>${label}</bdi></button>
        ${warnings.length > 0 && html`<span class="badge warning">Warning</span>`}
        <small>${caption && html`<bdi>“${caption}”</bdi> · `}<bdi>${origin}</bdi></small>
      </th>
      <td class="seconds">${seconds.toFixed(2)} s</td>
      <td class="coding">${codings && takes.length > 1 ? picker(phrase, chosen) : nameOf(chosen)}</td>
      <td class="clarity">${formatClarity(chosen.clarity)}</td>
      <td class="words">${formatCount(chosen.words)}</td>
    </tr>
    <tr class="versions" id="${id}"><td colspan="6">
      ${warnings.map((warning) => html`<p class="note warning">${warning}</p>`)}
      <div class="tracks">${figures}</div>
      <div class="transport needs-script">
        ${versions.length > 1 && html`<div class="chips" role="radiogroup" aria-label="Versions of ${label}">${chips}</div>`}
        <span class="clock"><span>0.00</span> s</span>
      </div>
    </td></tr>
  </tbody>`;
}

function picker(phrase: PreviewedPhrase, chosen: Take): Html {
  const named = namedTake(phrase);
  const options = phrase.takes.map(
    (take) =>
      html`<option value="${take.coder} ${take.bitrate}" ${take === named && 'selected'}>${nameOf(take)}</option>`,
  );
  return html`<span class="no-script">${nameOf(chosen)}</span><select class="needs-script" aria-label="Coder for ${phrase.label}" autocomplete="off">
    <option value="">As the rest: ${nameOf(chosen)}</option>${options}
  </select>`;
}

function describeTake({ words, load, clarity }: Take): string {
  const score = clarity === undefined ? [] : [`clarity ${formatClarity(clarity)}`];
  return [`${formatCount(words)} words`, ...score, `CPU ${formatShare(load)}`].join(' · ');
}
