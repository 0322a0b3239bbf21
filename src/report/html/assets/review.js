/** Switches every phrase, and the command for the engineer, to a row of the table of coders. */
function chooseCoding(button) {
  button.checked = true;
  const index = Number(button.value);
  // The first track of each phrase is its recording.
  for (const switcher of document.querySelectorAll('.switcher')) AudioSwitcher.of(switcher).choose(index + 1);
  for (const [each, order] of document.querySelectorAll('.order').entries()) order.hidden = each !== index;
}

// Arrow keys click a radio button too.
for (const row of document.querySelectorAll('.coders tbody tr')) {
  row.addEventListener('click', () => chooseCoding(row.querySelector('input')));
}
