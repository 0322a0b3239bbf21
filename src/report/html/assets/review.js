/** Switches every phrase, and the command for the engineer, to a row of the table of coders. */
function chooseCoding(button) {
  button.checked = true;
  const index = Number(button.value);
  // The first take of each phrase is its recording.
  for (const deck of document.querySelectorAll('.deck')) Deck.of(deck).choose(index + 1);
  for (const [each, order] of document.querySelectorAll('.order').entries()) order.hidden = each !== index;
}

// Arrow keys click a radio button too.
for (const row of document.querySelectorAll('.coders tbody tr')) {
  row.addEventListener('click', () => chooseCoding(row.querySelector('input')));
}
