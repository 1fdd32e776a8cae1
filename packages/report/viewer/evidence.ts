import { html } from './dom';
import type { ViewState } from './view';

/** What `migrate` built, ran, compared and repaired. */
export function evidence({ data }: ViewState): HTMLElement {
  const sections = (data.evidence ?? []).flatMap(({ title, entries }) => [
    html('h2', {}, title),
    ...entries.map(({ text, details, warning }) =>
      html(
        'div',
        { class: warning ? 'note withheld' : 'note' },
        html('p', {}, text),
        warning && html('p', {}, html('b', {}, warning)),
        details.length > 0 && html('ul', {}, ...details.map((detail) => html('li', {}, detail))),
      ),
    ),
  ]);
  return html('div', { class: 'page' }, ...sections);
}
