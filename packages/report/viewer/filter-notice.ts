import { button, figure, html } from './dom';
import type { ViewState } from './view';

/** A filter stays set from view to view, so a short list must not pass for the whole. */
export function filterNotice(shown: number, all: number, state: ViewState): HTMLElement | false {
  const text = `Filters hide ${figure(all - shown)} of ${figure(all)}. `;
  return (
    shown < all && html('p', { class: 'note filtered', role: 'status' }, text, button('Show all', state.clearFilters))
  );
}
