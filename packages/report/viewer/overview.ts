import { count, figure, html, route } from './dom';
import type { ViewState } from './view';

function card({ label, before, after }: ViewState['data']['totals'][number]): HTMLElement {
  const most = Math.max(before, after, 1);
  const bar = (name: string, value: number): HTMLElement => {
    const fill = html('span', { class: name });
    fill.style.width = `${(100 * value) / most}%`;
    return html(
      'div',
      { class: 'bar' },
      html('span', {}, name),
      html('span', { class: 'track' }, fill),
      html('b', {}, figure(value)),
    );
  };
  return html('section', { class: 'card' }, html('h3', {}, label), bar('before', before), bar('after', after));
}

export function overview({ data }: ViewState): HTMLElement {
  const notes = (kind: string): number => data.notes.filter((note) => note.kind === kind).length;
  const changed = data.files.filter((file) => file.status !== 'unchanged').length;
  const unread = new Set(data.notes.filter((note) => note.kind === 'error').map((note) => note.file)).size;
  const link = (view: string, id: string, n: number): HTMLElement =>
    html('td', {}, n > 0 ? html('a', { href: route(view), 'data-codemod': id }, figure(n)) : '0');
  const rows = data.codemods.map(({ id, files, withheld }) =>
    html('tr', {}, html('th', { scope: 'row' }, id), link('files', id, files), link('withheld', id, withheld)),
  );
  const heads = ['Codemod', 'Files changed', 'Withheld'].map((text) => html('th', { scope: 'col' }, text));
  return html(
    'div',
    { class: 'page' },
    html('h2', {}, `${count(changed, 'file')} ${data.evidence ? 'changed' : 'would change'}`),
    html(
      'p',
      {},
      `${count(notes('withheld'), 'rewrite')} withheld, ${count(notes('finding'), 'finding')}. `,
      data.evidence
        ? html('a', { href: route('evidence') }, 'See how the result was tried.')
        : 'Nothing has been written.',
    ),
    notes('error') > 0 &&
      html(
        'p',
        { class: 'note error' },
        html('a', { href: route('findings') }, `${count(unread, 'file')} did not parse`),
        `, with ${count(notes('error'), 'error')}. Such a file stays as it is, and the totals below leave it out.`,
      ),
    data.renamedSymbols > 0 &&
      html(
        'p',
        {},
        `${count(data.renamedSymbols, 'linker name')} ${data.evidence ? 'changed' : 'would change'}. That matters to callers outside the project: see --external-wrappers.`,
      ),
    html('div', { class: 'cards' }, ...data.totals.map(card)),
    rows.length > 0 &&
      html('table', { class: 'figures' }, html('thead', {}, html('tr', {}, ...heads)), html('tbody', {}, ...rows)),
    html(
      'p',
      { class: 'quiet' },
      `Keys: 1 to ${data.evidence ? 6 : 5} choose a view, / finds a file, j and k go to the next and previous file, h hides case and layout.`,
    ),
  );
}
