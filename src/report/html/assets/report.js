const filter = document.querySelector('.filter');
const cases = [...document.querySelectorAll('.case')].map((row) => ({
  row,
  text: [...row.querySelectorAll('summary, .findings')].map((part) => part.textContent.toLowerCase()).join(' '),
}));

/** Shows the cases of the chosen status that hold every word of the search. */
filter.addEventListener('input', () => {
  const words = filter.querySelector('[type="search"]').value.toLowerCase().split(/\s+/);
  const status = filter.querySelector(':checked').value;
  for (const { row, text } of cases) {
    row.hidden = (status !== '' && !row.classList.contains(status)) || !words.every((word) => text.includes(word));
  }
  for (const group of document.querySelectorAll('.group')) group.hidden = !group.querySelector('.case:not([hidden])');
  document.querySelector('.no-match').hidden = cases.some(({ row }) => !row.hidden);
});

/** On a narrow screen a time line scrolls, and starts at the difference that is least likely to be meant. */
function showDifference(row) {
  const lanes = row.querySelector('.lanes');
  const phrase = lanes?.querySelector('.differs:not(.data, .pause)') ?? lanes?.querySelector('.differs');
  if (phrase) lanes.scrollLeft = phrase.offsetLeft + (phrase.offsetWidth - lanes.clientWidth) / 2;
}

for (const { row } of cases) {
  if (row.open) showDifference(row);
  row.addEventListener('toggle', () => showDifference(row));
}
