import { conditionOf } from './conditions/condition';
import type { Dialect, Document } from './document';
import type { BuildFlags } from './flags';
import { isPreprocessorLine, newComments, type Directive, type Inclusion, type Item, type Statement } from './items';
import { parseStatement } from './parse';
import { Branches } from './preprocess/branches';
import { absorbFragments, fragmentOf, includedName, includesWithin } from './preprocess/fragments';
import { includeGuardOf, isDeliberateError } from './preprocess/guards';
import { MacroTable } from './preprocess/macros';
import { splitPrologue } from './prologue';

/** Finds the file that `from` includes as `name`, and gives its items, which are not changed. */
export type IncludeFinder = (
  name: string,
  from: string,
  dialect: Dialect,
) => (Document & Pick<Inclusion, 'foreign'>) | undefined;

export interface Problem {
  item: Statement | Directive;
  offset: number;
  message: string;
}

export interface Resolution {
  /** Why the document cannot be understood. Empty if it can. */
  problems: Problem[];
  /** Include lines whose file was not found, with the name that they give. */
  missing: { item: Statement | Directive; name: string }[];
  macros: MacroTable | undefined;
}

const HEADERS = new Set(['program', 'subroutine', 'function', 'blockData']);
const MAX_INCLUDE_DEPTH = 100;
const MAX_INCLUDED_ITEMS = 5_000_000;

class Resolver {
  readonly resolution: Resolution;
  private readonly branches: Branches;
  private readonly open: string[] = [];
  private unitExpected = true;
  private itemCount = 0;

  constructor(
    private readonly document: Document,
    private readonly flags: BuildFlags,
    private readonly find: IncludeFinder,
  ) {
    this.branches = new Branches(flags);
    this.resolution = { problems: [], missing: [], macros: document.preprocessed ? new MacroTable(flags) : undefined };
  }

  /** `macros` is undefined in a file that a Fortran INCLUDE brings in: the preprocessor never sees it. */
  run(items: Item[], path: string, parent: Item['parent'], macros: MacroTable | undefined): void {
    this.open.push(path);
    const includeGuard = parent && macros ? includeGuardOf(items)?.[0] : undefined;
    for (let index = 0; index < items.length; index++) {
      const item = items[index];
      item.parent = parent;
      this.branches.visit(item, includeGuard);
      if (macros && item.form === 'fixed')
        absorbFragments(items, index, (line) => Boolean(this.fragment(includedName(line), path)?.match(/^[^\u0101]/m)));
      if (item.kind === 'directive') this.directive(item, path, macros);
      else if (item.kind === 'statement') items[index] = this.statement(item, path, macros);
      const next = item.kind === 'statement' && HEADERS.has(item.node.kind) ? items.at(index + 1) : undefined;
      if (next?.kind === 'comments') items.splice(index + 1, 1, ...splitPrologue(next, items.at(index + 2)));
    }
    this.open.pop();
  }

  private statement(statement: Statement, path: string, macros: MacroTable | undefined): Item {
    statement.macros = macros?.here(statement.guard);
    for (const name of macros && !statement.dead ? includesWithin(statement) : []) {
      const fragment = this.fragment(name, path);
      if (fragment !== undefined) macros?.fragments.set(name, fragment);
      else {
        const message = `${name} is included within this statement, but was not found or holds more than lines of it`;
        this.resolution.problems.push({ item: statement, offset: 0, message });
        return statement;
      }
    }
    parseStatement(statement, { unitExpected: this.unitExpected, backslash: this.flags.backslash });
    const { node } = statement;
    if (node.kind === 'invalid' && statement.sentinel === '$' && statement.raw !== undefined) {
      // Plenty of comments start with a dollar sign.
      const { raw, guard, dead, parent } = statement;
      return { ...newComments(raw, statement.form, statement.file, statement.line), raw, guard, dead, parent };
    }
    if (node.kind === 'invalid' && isDeliberateError(statement)) statement.dead = true;
    if (statement.dead) return statement;
    if (node.kind === 'invalid')
      this.resolution.problems.push({ item: statement, offset: node.start, message: node.message });
    else if (node.kind === 'include') this.include(statement, node.path, path, undefined);
    else if (node.kind === 'end')
      this.unitExpected = /^(?:|subroutine|function|program|module|blockdata)$/.test(node.construct);
    else if (node.kind !== 'empty') this.unitExpected = node.kind === 'contains' || node.kind === 'interface';
    return statement;
  }

  private directive(directive: Directive, path: string, macros: MacroTable | undefined): void {
    const { name, argument } = directive;
    if (directive.dead || !isPreprocessorLine(directive)) return;
    if (name === 'if' || name === 'elif') macros?.noteTested(conditionOf(name, argument));
    else if (name === 'define') macros?.define(argument, directive.guard);
    else if (name === 'undef') macros?.undefine(argument, directive.guard);
    else if (name === 'error') macros?.noteError(directive.guard);
    else if (name === 'include') this.include(directive, includedName(directive), path, macros);
  }

  private fragment(name: string, from: string): string | undefined {
    const { form } = this.document;
    const found = this.find(name, from, { form, preprocessed: true });
    return found && fragmentOf(found.items, form);
  }

  private include(item: Statement | Directive, name: string, from: string, macros: MacroTable | undefined): void {
    item.included = undefined;
    const found = this.find(name, from, { form: this.document.form, preprocessed: macros !== undefined });
    if (!found) {
      this.resolution.missing.push({ item, name });
      return;
    }
    const guard = macros && includeGuardOf(found.items);
    if (guard && this.open.includes(found.path)) return;
    this.itemCount += found.items.length;
    const refusal = this.open.includes(found.path)
      ? `${name} includes itself, by way of ${this.open.join(', ')}`
      : this.open.length > MAX_INCLUDE_DEPTH
        ? `includes are nested more than ${MAX_INCLUDE_DEPTH} deep`
        : this.itemCount > MAX_INCLUDED_ITEMS && `includes bring in more than ${MAX_INCLUDED_ITEMS} statements`;
    if (refusal) {
      this.resolution.problems.push({ item, offset: 0, message: refusal });
      return;
    }
    item.included = {
      path: found.path,
      foreign: found.foreign,
      items: found.items.map((included) => ({ ...included })),
    };
    if (this.resolution.problems.length < 100) this.run(item.included.items, found.path, item, macros);
  }
}

/** Parses every statement of a document, follows its includes, and notes under which conditions each item is compiled. */
export function resolveDocument(document: Document, flags: BuildFlags, find: IncludeFinder): Resolution {
  const resolver = new Resolver(document, flags, find);
  document.macros = resolver.resolution.macros;
  resolver.run(document.items, document.path, undefined, resolver.resolution.macros);
  return resolver.resolution;
}
