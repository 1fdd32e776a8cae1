import type { Note } from '../src/html/data';
import { button, figure, html, spotLink } from './dom';
import { filterNotice } from './filter-notice';
import type { ViewState } from './view';

const pageSize = 50;

export function noteBody({ message, hint, related }: Note, known: Set<string>): (HTMLElement | string)[] {
  return [
    message,
    ...(related ?? []).map((other) => html('div', {}, spotLink(other, known), ` ${other.message}`)),
    ...(hint ? [html('div', { class: 'quiet' }, hint)] : []),
  ];
}

function group(notes: Note[], { data, known }: ViewState, open: boolean): HTMLElement {
  const { id, cause, kind } = notes[0];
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
  const summary = html(
    'summary',
    {},
    html('b', { class: 'amount' }, figure(notes.length)),
    ` ${data.causes[cause]} `,
    kind !== 'error' && html('span', { class: 'badge' }, id),
  );
  return html('details', { class: `note ${kind}`, ...(open && { open: '' }) }, summary, list, more);
}

/** Notes grouped by their reason, with errors and then the commonest first. */
function notesView(notes: Note[], state: ViewState, heading: string, none: string): HTMLElement {
  const shown = notes.filter(
    (note) =>
      (note.kind !== 'withheld' || ['', note.id].includes(state.codemod)) &&
      [note, ...(note.related ?? [])].some(({ file }) => state.matchesFile(file)),
  );
  const groups = new Map<string, Note[]>();
  for (const note of shown) {
    if (!groups.get(note.cause)?.push(note)) groups.set(note.cause, [note]);
  }
  const rank = (list: Note[]): number => (list[0].kind === 'error' ? shown.length : 0) + list.length;
  const sorted = [...groups.values()].sort((a, b) => rank(b) - rank(a));
  const sections = sorted.map((list) => group(list, state, shown.length <= pageSize || sorted.length === 1));
  return html(
    'div',
    { class: 'page' },
    html('h2', {}, heading),
    filterNotice(shown.length, notes.length, state),
    ...sections,
    notes.length === 0 && html('p', {}, none),
  );
}

export function withheld(state: ViewState): HTMLElement {
  const notes = state.data.notes.filter(({ kind }) => kind === 'withheld');
  return notesView(notes, state, 'Rewrites that could not be shown safe', 'Nothing was withheld.');
}

export function findings(state: ViewState): HTMLElement {
  const notes = state.data.notes.filter(({ kind }) => kind !== 'withheld');
  return notesView(
    notes,
    state,
    notes.some(({ kind }) => kind === 'error')
      ? 'Errors, and likely bugs in the original code'
      : 'Likely bugs in the original code',
    'None was found.',
  );
}
