const CONFIRMATION_MS = 1500;

document.addEventListener('click', async ({ target }) => {
  if (!target.matches('.copy')) return;
  const code = target.previousElementSibling;
  try {
    await navigator.clipboard.writeText(code.textContent);
    target.textContent = 'Copied';
  } catch {
    // The clipboard is closed to some pages, such as a CI system's artifacts.
    getSelection().selectAllChildren(code);
    target.textContent = 'Selected';
  }
  setTimeout(() => {
    target.textContent = 'Copy';
  }, CONFIRMATION_MS);
});
