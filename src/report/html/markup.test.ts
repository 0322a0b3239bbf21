import { expect, test } from 'vitest';
import { html } from './markup.ts';

const render = (markup) => Buffer.concat([...markup.pieces()]).toString();

test('text is escaped once, in content and in attributes, however templates nest', () => {
  const name = `<b>"a" & 'b'`;
  const escaped = '&lt;b&gt;&quot;a&quot; &amp; &#39;b&#39;';
  expect(render(html`<p title="${name}">${[html`<i>${name}</i>`, name]}</p>`)).toBe(
    `<p title="${escaped}"><i>${escaped}</i>${escaped}</p>`,
  );
});

test('characters that would hide or reorder text are made visible', () => {
  expect(render(html`${'a\0\x1b\u202e\ud800é😀\n'}`)).toBe('a\uFFFD\uFFFD\uFFFD\uFFFDé😀\n');
});

test('absent parts leave nothing, and zero is shown', () => {
  expect(render(html`${false}${undefined}${0}`)).toBe('0');
});
