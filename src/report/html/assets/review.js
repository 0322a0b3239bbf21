/** The choice of coders: it sets each row's figures and the gauge, is remembered, and becomes a vocabulary file. */
const { room, vocabulary } = JSON.parse(document.querySelector('main').dataset.choice);
const storageKey = `msp50-harness review 1 ${location.pathname}`;
const codingButtons = [...document.querySelectorAll('.coders input')];
const formatCount = (count) => Math.round(count).toLocaleString('en-US');
const nameOfCoding = ({ coder, bitrate }) => `${coder} ${bitrate}`;

const phrases = [...document.querySelectorAll('.phrase')].map((element) => {
  const picker = element.querySelector('select');
  const { takes } = JSON.parse(atob(element.getAttribute('data-review-1')));
  // `written` is what the vocabulary says, and `take` what is chosen now.
  return { element, picker, takes, label: element.dataset.label, written: picker?.value, take: undefined };
});
/** The coding that the reader picked for all the phrases that have none of their own. */
let overall;

function showTake(phrase, take) {
  const { element, takes } = phrase;
  if (take === phrase.take) return;
  phrase.take = take;
  element.querySelector('.clarity').textContent = take.clarity?.toFixed(3) ?? '–';
  element.querySelector('.words').textContent = formatCount(take.words);
  // The recording, if there is one, comes before the takes.
  AudioSwitcher.of(element).choose(element.querySelectorAll('.track').length - takes.length + takes.indexOf(take));
}

function showGauge() {
  const words = phrases.reduce((sum, { take }) => sum + take.words, 0);
  const coders = [...new Set(phrases.map(({ take }) => take.coder))];
  const free = Math.max(
    room.withAll,
    coders.reduce((left, coder) => left - room.decoders[coder], room.withNone),
  );
  const gauge = document.querySelector('.rom');
  const excess = words > free ? `: ${formatCount(words - free)} too many` : '';
  gauge.classList.toggle('too-large', words > free);
  gauge.querySelector('b').textContent = `${formatCount((100 * words) / free)}%`;
  gauge.querySelector('i').style.width = `${Math.min(100, (100 * words) / free)}%`;
  gauge.querySelector('small').textContent = `${formatCount(words)} of ${formatCount(free)} ROM words${excess}`;
}

function showChoice() {
  const button = codingButtons.find(({ value, defaultChecked }) => (overall ? value === overall : defaultChecked));
  if (button) button.checked = true;
  for (const [index, order] of document.querySelectorAll('.order').entries())
    order.hidden = codingButtons[index] !== button;
  for (const phrase of phrases) {
    const { picker, takes } = phrase;
    showTake(phrase, takes.find((take) => nameOfCoding(take) === (picker?.value || button?.value)) ?? takes[0]);
    if (!picker) continue;
    picker.options[0].textContent = `As the rest: ${button.nextElementSibling.textContent}`;
    picker.classList.toggle('picked', picker.value !== '');
  }
  showGauge();
}

function rememberChoice() {
  const changed = phrases.filter(({ picker, written }) => picker?.value !== written);
  const picks = changed.map(({ label, written, picker }) => ({ label, written, picked: picker.value }));
  try {
    localStorage.setItem(storageKey, JSON.stringify({ overall, picks }));
  } catch {
    document.querySelector('.unsaved').hidden = false;
  }
}

/** A pick is dropped if the vocabulary has changed that row since, because then somebody has decided later. */
function recallChoice() {
  try {
    const stored = JSON.parse(localStorage.getItem(storageKey)) ?? { picks: [] };
    overall = codingButtons.find(({ value }) => value === stored.overall)?.value;
    for (const { label, written, picked } of stored.picks) {
      const phrase = phrases.find((each) => each.label === label && each.written === written);
      if ([...(phrase?.picker.options ?? [])].some(({ value }) => value === picked)) phrase.picker.value = picked;
    }
  } catch {
    // Storage is closed to some pages. The first pick says so.
  }
}

/** Each row comes as a line of CSV, cut around its cells for the coder and the bit rate. */
function vocabularyFile() {
  const lines = vocabulary.rows.map(({ label, before, coding, after }) => {
    const { picker, written } = phrases.find((phrase) => phrase.label === label) ?? {};
    const isAsWritten = !picker || (picker.value === written && (written !== '' || !overall));
    return before + (isAsWritten ? coding : (picker.value || overall || ' ').replace(' ', ',')) + after;
  });
  return new Blob([vocabulary.header, ...lines], { type: 'text/csv' });
}

function sortBy(button) {
  const heading = button.parentElement;
  const direction = heading.ariaSort === 'ascending' ? -1 : 1;
  for (const other of heading.parentElement.children) other.ariaSort = null;
  heading.ariaSort = direction > 0 ? 'ascending' : 'descending';
  const key = button.dataset.sort;
  const compare = (a, b) => {
    if (key === 'label') return direction * a.label.localeCompare(b.label, 'en', { numeric: true });
    const [first, second] = [a.take[key], b.take[key]];
    // A phrase with no score goes last, either way.
    return (first === undefined) - (second === undefined) || direction * (first - second) || 0;
  };
  phraseTable.append(...phrases.toSorted(compare).map(({ element }) => element));
}

function search(query) {
  const fold = (text) => text.normalize('NFKD').replace(/\p{M}/gu, '').toLowerCase();
  const words = fold(query).split(/\s+/);
  for (const { element } of phrases) {
    const text = fold(element.querySelector('.label').textContent);
    element.hidden = !words.every((word) => text.includes(word));
  }
  document.querySelector('.no-match').hidden = phrases.some(({ element }) => !element.hidden);
}

function on(selector, type, handle) {
  for (const element of document.querySelectorAll(selector))
    element.addEventListener(type, (event) => handle(element, event));
}

function changeChoice(coding) {
  overall = coding;
  showChoice();
  rememberChoice();
}

// Arrow keys click a radio button too.
on('.coders tbody tr', 'click', (row) => changeChoice(row.querySelector('input').value));
on('.phrase select', 'change', (_, event) => {
  // The switcher would take it for one of its own buttons.
  event.stopPropagation();
  changeChoice(overall);
});
on('.reset', 'click', () => {
  for (const { picker, written } of phrases) if (picker) picker.value = written;
  changeChoice(undefined);
});
on('.download', 'click', () => {
  const href = URL.createObjectURL(vocabularyFile());
  Object.assign(document.createElement('a'), { href, download: vocabulary.name }).click();
});
on('[data-sort]', 'click', sortBy);
on('.search', 'input', ({ value }) => search(value));

recallChoice();
showChoice();
