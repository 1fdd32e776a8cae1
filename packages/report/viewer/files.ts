import type { FileContent, FileEntry } from '../src/html/data';
import { count, html, listBox, route } from './dom';
import { filterNotice } from './filter-notice';
import { noteBody } from './notes';
import { sideBySide } from './side-by-side';
import type { ViewState } from './view';

async function unpack(index: number): Promise<FileContent> {
  const bytes = Uint8Array.from(atob(document.getElementById(`file-${index}`)!.textContent), (char) =>
    char.charCodeAt(0),
  );
  return (await new Response(
    new Blob([bytes]).stream().pipeThrough(new DecompressionStream('gzip')),
  ).json()) as FileContent;
}

function remarksOn(
  file: FileEntry,
  content: FileContent,
  { data, known, codemod }: ViewState,
): Map<number, HTMLElement[]> {
  const remarks = new Map<number, HTMLElement[]>();
  const add = (line: number, kind: string, title: string, body: (HTMLElement | string)[]): void => {
    const remark = html('div', { class: `note ${kind}` }, html('b', {}, title), ' ', ...body);
    if (!remarks.get(line)?.push(remark)) remarks.set(line, [remark]);
  };
  for (const note of data.notes) {
    if (note.file !== file.path || (note.kind === 'withheld' && !['', note.id].includes(codemod))) continue;
    add(note.line, note.kind, `${note.kind}: ${note.id}`, noteBody(note, known));
  }
  for (const { id, line, message } of content.rewrites) if (id === codemod) add(line, 'change', id, [message]);
  return remarks;
}

async function drawFile(file: FileEntry, state: ViewState, line?: number): Promise<HTMLElement[]> {
  const content = await unpack(state.data.files.indexOf(file));
  const titles: [string, string] = [file.status === 'added' ? '(new file)' : file.path, file.newPath ?? '(deleted)'];
  const badges = (file.status === 'unchanged' ? ['unchanged'] : file.codemods).map((id) =>
    html('span', { class: 'badge' }, id),
  );
  const options = { hideCosmetic: state.hideCosmetic, remarks: remarksOn(file, content, state), line };
  return [
    html('div', { class: 'caption' }, html('h2', {}, file.path), ...badges),
    sideBySide(content, titles, options),
  ];
}

function passesFilters(state: ViewState): (file: FileEntry) => boolean {
  const { data, codemod, hideCosmetic } = state;
  const noted = new Set(data.notes.filter(({ id }) => ['', id].includes(codemod)).map((note) => note.file));
  const isCosmetic = (id: string): boolean => id === 'free-form' || id === 'layout';
  return ({ path, newPath, codemods }) =>
    (state.matchesFile(path) || state.matchesFile(newPath)) &&
    (noted.has(path) || ((!codemod || codemods.includes(codemod)) && !(hideCosmetic && codemods.every(isCosmetic))));
}

export function files(state: ViewState): HTMLElement {
  const passes = passesFilters(state);
  // A link to a line is followed whatever the filters say.
  const listed = state.data.files.filter(
    (file) => passes(file) || (file.path === state.item && state.line !== undefined),
  );
  const notice = filterNotice(listed.length, state.data.files.length, state);
  if (listed.length === 0) return html('div', { class: 'page' }, notice || html('p', {}, 'No file changes.'));

  const pane = html('div', { class: 'pane', tabindex: 0, role: 'region', 'aria-label': 'Before and after' });
  const open = async (path: string, line?: number): Promise<void> => {
    history.replaceState(null, '', route('files', path, line));
    const drawn = await drawFile(
      listed.find((file) => file.path === path)!,
      state,
      line,
    );
    if (list.value !== path) return;
    pane.replaceChildren(...drawn);
    pane.scrollTop = 0;
    pane.querySelector('.target')?.scrollIntoView({ block: 'center' });
  };
  const first = listed.find((file) => file.path === state.item) ?? listed[0];
  const entries = listed.map(({ path, status }): [string, string] => [
    path,
    status === 'renamed' || status === 'modified' ? path : `${path} (${status})`,
  ]);
  const list = listBox('Files', entries, first.path, (path) => void open(path));
  void open(first.path, first.path === state.item ? state.line : undefined);
  return html(
    'div',
    { class: 'split' },
    html(
      'div',
      { class: 'side' },
      notice || html('p', { class: 'quiet', role: 'status' }, count(listed.length, 'file')),
      list,
    ),
    pane,
  );
}
