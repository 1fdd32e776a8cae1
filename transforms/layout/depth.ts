import { nestingOf, type Directive, type Statement } from '@fortlift/syntax';

/** Follows how deeply the statements of a file are nested. */
export class Depth {
  /** For each open unit or construct, the label that ends it if it is a labelled DO, else 0. */
  private open: number[] = [];
  private readonly branches: number[][] = [];
  private inInterface = 0;

  get current(): number {
    return this.open.length;
  }

  /** Each branch of a conditional starts from the same depth. */
  directive({ name }: Directive): void {
    if (name.startsWith('if')) this.branches.push([...this.open]);
    else if (name.startsWith('el')) this.open = [...(this.branches.at(-1) ?? this.open)];
    else if (name === 'endif') this.branches.pop();
  }

  /** The depth at which to print the next statement. */
  statement({ node, label }: Statement): number {
    if (node.kind === 'interface') this.inInterface++;
    else if (node.kind === 'end' && node.construct === 'interface') this.inInterface--;
    const nesting = node.kind === 'moduleProcedure' && this.inInterface === 0 ? 'opens' : nestingOf(node);
    const endsLoop = label > 0 && this.open.at(-1) === label;
    if (nesting === 'closes' && !endsLoop) this.open.pop();
    let depth = this.current - Number(nesting === 'divides' || node.kind === 'entry');
    while (label > 0 && this.open.at(-1) === label) this.open.pop();
    if (endsLoop && (node.kind === 'continue' || nesting === 'closes')) depth = this.current;
    if (nesting === 'opens') this.open.push(node.kind === 'do' ? (node.label?.value ?? 0) : 0);
    return Math.max(0, depth);
  }
}
