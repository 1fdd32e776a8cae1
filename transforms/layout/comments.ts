import { commentInFreeForm, linesOf, type Comments } from '@fortlift/syntax';

/** What follows the `!` of each line, or undefined for a blank line. */
function bodiesOf(comments: Comments): (string | undefined)[] {
  return linesOf(comments.text).map((written) => {
    const line = commentInFreeForm(written, comments);
    const mark = line.indexOf('!');
    return mark < 0 ? undefined : line.slice(mark + 1);
  });
}

function leadingBlanks(body: string): number {
  let count = 0;
  while (body.charCodeAt(count) === 32 || body.charCodeAt(count) === 9) count++;
  return count;
}

/**
 * Comment lines at an indentation. Lines keep their alignment with each other. A bare mark before or after the text
 * was fixed form's blank line, and becomes one.
 */
export function layOutComments(comments: Comments, indent: string, eol: string): string {
  const bodies = bodiesOf(comments);
  let text = '';
  for (let from = 0; from < bodies.length;) {
    if (!bodies[from]) {
      text += eol;
      from++;
      continue;
    }
    let to = from;
    let margin = Infinity;
    for (let at = from; at < bodies.length && bodies[at] !== undefined; at++) {
      const body = bodies[at];
      if (!body) continue;
      to = at + 1;
      if (margin > 0) margin = Math.min(margin, leadingBlanks(body));
    }
    const lead = margin > 0 ? `${indent}! ` : `${indent}!`;
    for (; from < to; from++) {
      const body = bodies[from];
      text += body ? lead + (margin > 0 ? body.slice(margin) : body) + eol : `${indent}!${eol}`;
    }
  }
  return text;
}
