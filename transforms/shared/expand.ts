import { insertAfter, relabel, splice, type Edit, type NewItem } from '@fortlift/engine';
import { actionOf, addTo, type Unit } from '@fortlift/semantics';
import type { Do, Statement } from '@fortlift/syntax';
import { FreshLabels, targetsOf } from './labels';

/** Puts several statements where one action stands, which may be in a logical IF or end a labelled DO. */
export class Expander {
  private readonly labels: FreshLabels;
  private readonly targets = new Set<number>();
  private readonly loops = new Map<number, { statement: Statement; node: Do }[]>();

  constructor(unit: Unit) {
    this.labels = new FreshLabels(unit);
    for (const statement of unit.statements) {
      const { node } = statement;
      if (node.kind === 'do' && node.label) addTo(this.loops, node.label.value, { statement, node });
      else for (const { value } of targetsOf(statement)) this.targets.add(value);
    }
  }

  expand(statement: Statement, texts: readonly string[]): Edit[] {
    const { node, label, sentinel } = statement;
    const action = actionOf(node);
    if (texts.length === 1) return [splice(statement, action, texts[0])];
    const [first, ...others] = action === node ? texts : ['then', ...texts, 'end if'];
    const added: NewItem[] = others.map((text) => ({ text, sentinel }));
    const edits = [splice(statement, action, first)];
    const loops = this.loops.get(label) ?? [];
    if (loops.length > 0) {
      // A jump to the label must still run the action, so then the loops get another.
      const end = this.targets.has(label) ? this.labels.take(label) : label;
      added.push({ text: 'continue', label: end, sentinel });
      if (end === label) edits.push(relabel(statement, 0));
      else for (const loop of loops) edits.push(splice(loop.statement, loop.node.label ?? loop.node, String(end)));
    }
    return [...edits, insertAfter(statement, added)];
  }
}
