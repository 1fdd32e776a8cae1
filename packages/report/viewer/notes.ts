import type { Note } from '../src/html/data';
import { button, figure, html, spotLink } from './dom';
import type { ViewState } from './view';

const pageSize = 50;

export function noteBody({ message, hint, related }: Note, known: Set<string>): (HTMLElement | string)[] {
  return [
    message,
    ...(related ?? []).map((other) => html('div', {}, spotLink(other, known), ` ${other.message}`)),
    ...(hint ? [html('div', { class: 'quiet' }, hint)] : []),
  ];
}

function group(notes: Note[], known: Set<string>, open: boolean): HTMLElement {
  const { id, messageId, kind } = notes[0];
  const list = html('ul');
  const more = button('', () => {
    const next = list.children.length;
    extend(10 * pageSize);
    list.children[next].querySelector('a')?.focus();
  });
  const extend = (size: number): void => {
    for (const note of notes.slice(list.children.length, list.children.length + size)) {
      list.append(html('li', {}, spotLink(note, known), ' ', ...noteBody(note, known)));
    }
    more.textContent = `Show more (${figure(notes.length - list.children.length)} left)`;
    more.hidden = list.children.length === notes.length;
  };
  extend(pageSize);
  const reason = messageId
    .replace(/([a-z])([A-Z])/g, '$1 $2')
    .replaceAll('-', ' ')
    .toLowerCase();
  const summary = html(
    'summary',
    {},
    html('b', {}, id),
    ` ${reason} `,
    html('span', { class: 'badge' }, figure(notes.length)),
  );
  return html('details', { class: `note ${kind}`, ...(open && { open: '' }) }, summary, list, more);
}

/** Notes grouped by their reason, with errors and then the commonest first. */
function notesView(notes: Note[], state: ViewState, heading: string, none: string): HTMLElement {
  const shown = notes.filter((note) => [note, ...(note.related ?? [])].some(({ file }) => state.matchesFile(file)));
  const groups = new Map<string, Note[]>();
  for (const note of shown) {
    const key = `${note.id} ${note.messageId}`;
    if (!groups.get(key)?.push(note)) groups.set(key, [note]);
  }
  const rank = (list: Note[]): number => (list[0].kind === 'error' ? shown.length : 0) + list.length;
  const sorted = [...groups.values()].sort((a, b) => rank(b) - rank(a));
  const sections = sorted.map((list) => group(list, state.known, shown.length <= pageSize || sorted.length === 1));
  return html(
    'div',
    { class: 'page' },
    html('h2', {}, heading),
    ...sections,
    sections.length === 0 && html('p', {}, none),
  );
}

export function withheld(state: ViewState): HTMLElement {
  const notes = state.data.notes.filter(({ kind, id }) => kind === 'withheld' && ['', id].includes(state.codemod));
  return notesView(notes, state, 'Rewrites that could not be shown safe', 'No withheld rewrite to show.');
}

export function findings(state: ViewState): HTMLElement {
  const notes = state.data.notes.filter(({ kind }) => kind !== 'withheld');
  return notesView(notes, state, 'Likely bugs in the original code', 'No finding to show.');
}
