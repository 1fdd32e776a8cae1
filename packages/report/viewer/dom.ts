import type { Spot } from '../src/html/data';

type Child = Node | string | false | undefined;

function fill<E extends Element>(element: E, attributes: Record<string, string | number>, children: Child[]): E {
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, String(value));
  for (const child of children) if (child) element.append(child);
  return element;
}

/** Makes an element. Strings become text nodes, never markup. */
export function html<K extends keyof HTMLElementTagNameMap>(
  tag: K,
  attributes: Record<string, string | number> = {},
  ...children: Child[]
): HTMLElementTagNameMap[K] {
  return fill(document.createElement(tag), attributes, children);
}

export function svg(tag: string, attributes: Record<string, string | number>, ...children: Child[]): SVGElement {
  return fill(document.createElementNS('http://www.w3.org/2000/svg', tag), attributes, children);
}

export function button(label: string, action: () => void): HTMLButtonElement {
  const element = html('button', { type: 'button' }, label);
  element.addEventListener('click', action);
  return element;
}

export const figure = (n: number): string => n.toLocaleString('en');
export const count = (n: number, noun: string): string => `${figure(n)} ${noun}${n === 1 ? '' : 's'}`;

/** The address of a view, and of an item and a line in it. */
export function route(view: string, item?: string | number, line?: number): string {
  return `#${[view, item, line]
    .filter((part) => part !== undefined)
    .map(encodeURIComponent)
    .join('/')}`;
}

/** A list that arrow keys and typing move through, and that browsers keep quick with thousands of entries. */
export function listBox(
  label: string,
  entries: [value: string, text: string][],
  chosen: string,
  choose: (value: string) => void,
): HTMLSelectElement {
  const list = html('select', { size: 2, 'aria-label': label, class: 'list' });
  for (const [value, text] of entries) list.append(html('option', { value, title: text }, text));
  list.value = chosen;
  list.addEventListener('change', () => choose(list.value));
  return list;
}

export function spotLink({ file, line }: Spot, known: Set<string>): HTMLElement {
  const text = `${file}:${line}`;
  return known.has(file)
    ? html('a', { href: route('files', file, line), class: 'spot' }, text)
    : html('span', { class: 'spot' }, text);
}
