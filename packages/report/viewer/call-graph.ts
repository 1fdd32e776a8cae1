import type { Procedure } from '../src/html/data';
import { count, html, listBox, route, spotLink, svg } from './dom';
import type { ViewState } from './view';

const box = { width: 150, height: 26, columnGap: 70, rowGap: 10 };
/** Indirect callees are drawn only while the picture stays readable. */
const most = { depth: 4, nodes: 60 };

/** The procedure's callers, itself, and its callees by depth. */
function columnsAround(procedures: Procedure[], focus: number): number[][] {
  const callers = procedures.flatMap(({ callees }, n) => (n !== focus && callees.includes(focus) ? n : []));
  const columns = [[focus]];
  const placed = new Set([focus]);
  while (columns.length <= most.depth) {
    const next = [...new Set(columns.at(-1)!.flatMap((n) => procedures[n].callees))].filter((n) => !placed.has(n));
    if (next.length === 0 || (columns.length > 1 && placed.size + next.length > most.nodes)) break;
    for (const n of next) placed.add(n);
    columns.push(next);
  }
  return [callers, ...columns];
}

function picture(procedures: Procedure[], focus: number): SVGElement {
  const [callers, ...columns] = columnsAround(procedures, focus);
  const at = (column: number, row: number): { x: number; y: number } => ({
    x: 2 + column * (box.width + box.columnGap),
    y: 2 + row * (box.height + box.rowGap),
  });
  const offset = callers.length > 0 ? 1 : 0;
  const places = new Map(columns.flatMap((column, c) => column.map((n, row) => [n, at(c + offset, row)] as const)));
  type Point = ReturnType<typeof at>;
  const edge = (from: Point, to: Point): SVGElement => {
    const [x1, y1, y2] = [from.x + box.width, from.y + box.height / 2, to.y + box.height / 2];
    const forward = to.x > from.x;
    // A call to the same or an earlier column arrives from the right.
    const [x2, turn] = forward ? [to.x, -1] : [to.x + box.width, 1];
    const bend = box.columnGap / 2;
    const curve = `M${x1} ${y1 - (from === to ? 8 : 0)}C${x1 + bend} ${y1} ${x2 + turn * bend} ${y2} ${x2} ${y2}`;
    return svg('path', {
      d: `${curve}m${turn * 6} -3L${x2} ${y2}l${turn * 6} 3`,
      class: forward ? 'edge' : 'edge back',
    });
  };
  const node = (n: number, { x, y }: Point): SVGElement => {
    const { label, kind } = procedures[n];
    return svg(
      'a',
      { href: route('graph', n), class: `node ${kind}${n === focus ? ' focus' : ''}` },
      svg('title', {}, label),
      svg('rect', { x, y, width: box.width, height: box.height, rx: 5 }),
      svg('text', { x: x + 8, y: y + 17 }, label.length > 18 ? `${label.slice(0, 17)}…` : label),
    );
  };
  const corner = at(columns.length + offset, Math.max(callers.length, ...columns.map((column) => column.length)));
  return svg(
    'svg',
    { width: corner.x, height: corner.y, role: 'group', 'aria-label': 'Callers on the left, callees on the right' },
    ...callers.map((_, row) => edge(at(0, row), places.get(focus)!)),
    ...[...places].flatMap(([n, from]) =>
      procedures[n].callees.filter((to) => places.has(to)).map((to) => edge(from, places.get(to)!)),
    ),
    ...callers.map((n, row) => node(n, at(0, row))),
    ...[...places].map(([n, point]) => node(n, point)),
  );
}

function sharedData({ data }: ViewState, focus: number): HTMLElement | undefined {
  const used = data.variables.filter(({ readers, writers }) => readers.includes(focus) || writers.includes(focus));
  if (used.length === 0) return undefined;
  const links = (nodes: number[]): HTMLElement => {
    const listed = [...nodes].sort((a, b) => Number(b === focus) - Number(a === focus)).slice(0, 12);
    const names = listed.flatMap((n) => [
      html(n === focus ? 'b' : 'a', n === focus ? {} : { href: route('graph', n) }, data.procedures[n].label),
      ' ',
    ]);
    return html('td', {}, ...names, nodes.length > listed.length && `and ${nodes.length - listed.length} more`);
  };
  const heads = ['Shared variable', 'Written by', 'Read by'].map((text) => html('th', { scope: 'col' }, text));
  const rows = used.map(({ owner, name, readers, writers }) =>
    html('tr', {}, html('th', { scope: 'row' }, `${owner} ${name}`), links(writers), links(readers)),
  );
  return html(
    'table',
    { class: 'figures wordy' },
    html('thead', {}, html('tr', {}, ...heads)),
    html('tbody', {}, ...rows),
  );
}

export function callGraph(state: ViewState): HTMLElement {
  const { procedures } = state.data;
  const listed = procedures
    .map((procedure, n) => ({ ...procedure, value: String(n) }))
    .filter(
      ({ label, spot, value }) => value === state.item || state.matchesFile(label) || state.matchesFile(spot?.file),
    )
    .sort((a, b) => a.label.localeCompare(b.label));
  if (listed.length === 0) return html('div', { class: 'page' }, html('p', {}, 'No procedure to show.'));

  const pane = html('div', {
    class: 'pane padded',
    tabindex: 0,
    role: 'region',
    'aria-label': 'Calls and shared data',
  });
  const open = (value: string): void => {
    const focus = Number(value);
    const { label, kind, spot } = procedures[focus];
    const caption = html(
      'div',
      { class: 'caption' },
      html('h2', {}, label),
      html('span', { class: 'badge' }, spot ? kind : 'no source'),
      spot && spotLink(spot, state.known),
    );
    pane.replaceChildren(caption, picture(procedures, focus), sharedData(state, focus) ?? '');
  };
  const first =
    listed.find(({ value }) => value === state.item) ?? listed.find(({ kind }) => kind === 'program') ?? listed[0];
  const list = listBox(
    'Procedures',
    listed.map(({ value, label }) => [value, label]),
    first.value,
    (value) => {
      history.replaceState(null, '', route('graph', value));
      open(value);
    },
  );
  open(first.value);
  return html(
    'div',
    { class: 'split' },
    html(
      'div',
      { class: 'side' },
      html('p', { class: 'quiet', role: 'status' }, count(listed.length, 'procedure')),
      list,
    ),
    pane,
  );
}
