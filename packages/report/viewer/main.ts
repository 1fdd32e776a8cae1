import type { ReportData } from '../src/html/data';
import { callGraph } from './call-graph';
import { button, figure, html, route } from './dom';
import { evidence } from './evidence';
import { files } from './files';
import { findings, withheld } from './notes';
import { overview } from './overview';

const data = JSON.parse(document.getElementById('data')!.textContent) as ReportData;
const known = new Set(data.files.map((file) => file.path));
const withheldCount = data.notes.filter((note) => note.kind === 'withheld').length;

const codemod = html(
  'select',
  {},
  html('option', { value: '' }, 'all'),
  ...data.codemods.map(({ id }) => html('option', {}, id)),
);
const search = html('input', { type: 'search', placeholder: 'part of a name' });
const hideCosmetic = html('input', { type: 'checkbox' });
const filters = [
  html('label', {}, 'File ', search),
  html('label', {}, 'Codemod ', codemod),
  html('label', {}, hideCosmetic, ' Hide case and layout'),
];

/** `filters` is how many of the filters, from the first, apply to the view. */
const views = [
  { name: 'overview', title: 'Overview', draw: overview, filters: 0 },
  { name: 'files', title: 'Files', size: data.files.length, draw: files, filters: 3 },
  { name: 'withheld', title: 'Withheld', size: withheldCount, draw: withheld, filters: 2 },
  { name: 'findings', title: 'Findings', size: data.notes.length - withheldCount, draw: findings, filters: 1 },
  { name: 'graph', title: 'Call graph', draw: callGraph, filters: 1 },
  ...(data.evidence ? [{ name: 'evidence', title: 'Evidence', draw: evidence, filters: 0 }] : []),
];
const tabs = views.map(({ name, title, size }) =>
  html('a', { href: route(name) }, title, size !== undefined && html('span', { class: 'badge' }, figure(size))),
);
const main = html('main', { tabindex: -1 });

function draw(): void {
  const [name, item, line] = location.hash.slice(1).split('/').map(decodeURIComponent);
  const view = views.find((candidate) => candidate.name === name) ?? views[0];
  const wanted = search.value.trim().toLowerCase();
  const hadFocus = main.contains(document.activeElement);
  tabs.forEach((tab, n) => tab.setAttribute('aria-current', views[n] === view ? 'page' : 'false'));
  filters.forEach((filter, n) => (filter.hidden = n >= view.filters));
  const state = {
    data,
    known,
    item,
    line: line ? Number(line) : undefined,
    codemod: codemod.value,
    hideCosmetic: hideCosmetic.checked,
    matchesFile: (path?: string): boolean => path?.toLowerCase().includes(wanted) ?? false,
    clearFilters,
  };
  main.replaceChildren(view.draw(state));
  if (hadFocus) (main.querySelector<HTMLElement>('.pane') ?? main).focus();
}

function clearFilters(): void {
  search.value = codemod.value = '';
  hideCosmetic.checked = false;
  draw();
}

function step(by: number): void {
  const list = main.querySelector('select');
  if (!list?.options[list.selectedIndex + by]) return;
  list.selectedIndex += by;
  list.dispatchEvent(new Event('change'));
}

function findFile(): void {
  if (filters[0].hidden) {
    history.pushState(null, '', route('files'));
    draw();
  }
  search.focus();
}

const shortcuts = new Map<string, () => void>([
  ['/', findFile],
  ['j', () => step(1)],
  ['k', () => step(-1)],
  ['h', () => hideCosmetic.click()],
  ...tabs.map((tab, n): [string, () => void] => [String(n + 1), () => tab.click()]),
]);

function onKey(event: KeyboardEvent): void {
  if (event.ctrlKey || event.metaKey || event.altKey || event.target === codemod) return;
  const leaves = event.key === 'Enter' ? (): void => (main.querySelector('select') ?? main).focus() : undefined;
  const action = event.target === search ? leaves : shortcuts.get(event.key);
  if (!action) return;
  event.preventDefault();
  action();
}

const prefersDark = matchMedia('(prefers-color-scheme: dark)');
const setDark = (dark?: boolean): void => void document.documentElement.classList.toggle('dark', dark);
setDark(prefersDark.matches);
prefersDark.addEventListener('change', () => setDark(prefersDark.matches));

document.title = `${data.title}: fortlift report`;
document.body.prepend(
  html(
    'header',
    {},
    html('h1', {}, 'fortlift ', html('span', { class: 'quiet' }, data.title)),
    html('nav', { 'aria-label': 'Views' }, ...tabs),
    html(
      'div',
      { class: 'filters' },
      ...filters,
      button('Light / dark', () => setDark()),
    ),
  ),
  main,
);
main.addEventListener('click', ({ target }) => {
  const chosen = (target as HTMLElement).dataset.codemod;
  if (chosen) codemod.value = chosen;
});
for (const control of [codemod, search, hideCosmetic]) control.addEventListener('input', draw);
addEventListener('hashchange', draw);
addEventListener('keydown', onKey);
draw();
