import { constantOf, spellType, typeOfSymbol, type FortranSymbol, type Located, type Unit } from '@fortlift/semantics';
import {
  always,
  and,
  given,
  macrosTested,
  withOpenMp,
  foreignHeaderOf,
  withoutBreaks,
  type Condition,
  type Entity,
  type Span,
  type Statement,
} from '@fortlift/syntax';
import { commentOf } from '../shared/entries';
import { flatText } from '../shared/text';

/** Code that moves to another scope: text, and the constants in it, which may need other names there. */
export type Snippet = (string | { name: string })[];

/** A PARAMETER, an imported name or the variable of an implied DO, which a snippet needs. Plain data. */
export interface Constant {
  spelling: string;
  /** The declarations, one for each preprocessor branch that has one. None for an imported name. */
  definitions: { guard: Condition; code: Snippet }[];
  origin: { module: string; name: string } | undefined;
  /** Equal for two constants that have the same definition. */
  signature: string;
  /** Of an integer. */
  value: number | undefined;
  comments: string[];
  /** Whether the unit can give up its own declaration. */
  isMovable: boolean;
  /** The include that declares it. */
  include: string | undefined;
}

export function render(snippet: Snippet, nameFor: (name: string) => string): string {
  return snippet.map((part) => (typeof part === 'string' ? part : nameFor(part.name))).join('');
}

/** The conditions that hold for a statement, but not for all of its unit. */
export function guardWithin(unit: Unit, { guard, sentinel }: Statement): Condition {
  return and(given(guard, unit.start.guard), sentinel ? withOpenMp : always);
}

function siblingsOf({ node }: Statement): readonly Entity[] {
  if (node.kind === 'common') return node.groups.flatMap(({ entities }) => entities);
  return 'entities' in node ? node.entities : [];
}

/** The comments on the lines that a symbol has to itself in its declarations. */
export function commentsOn({ declarations }: FortranSymbol): string[] {
  return declarations.flatMap(({ statement, node }) => {
    if (!statement.comment && !statement.text.includes('\n')) return [];
    const siblings = siblingsOf(statement);
    return commentOf(statement, siblings, siblings.indexOf(node))?.trimStart() ?? [];
  });
}

/** Cuts snippets out of one unit, and collects what they need. */
export class Cutter {
  readonly constants: Record<string, Constant> = Object.create(null) as Record<string, Constant>;
  /** The constants in what was cut. */
  readonly needs = new Set<string>();
  /** The words in what was cut that the preprocessor may replace or test. */
  macros = new Set<string>();
  /** A name in what was cut that cannot be had in another scope. */
  immovable: string | undefined;

  constructor(private readonly unit: Unit) {}

  /** `keepsLines` keeps line breaks and the comments at them. */
  cut(statement: Statement, span: Span, keepsLines = false): Snippet {
    const { names, macros } = statement.syntax;
    if (foreignHeaderOf(statement)) this.immovable = statement.file;
    const text = (start: number, end: number): string =>
      keepsLines || macros.length > 0 ? statement.text.slice(start, end) : flatText(statement, { start, end });
    const snippet: Snippet = [];
    let at = span.start;
    for (const macro of macros) {
      if (macro.start >= span.end || macro.end <= span.start) continue;
      const written = statement.text.slice(macro.start, macro.end);
      if (macro.start < span.start || macro.end > span.end) this.immovable = written;
      this.noteMacros(written);
    }
    for (const name of names) {
      if (name.start < at || name.end > span.end || !this.need(name.name)) continue;
      if (macros.some(({ start, end }) => start < name.end && name.start < end)) this.immovable = name.name;
      snippet.push(text(at, name.start), { name: name.name });
      at = name.end;
    }
    return [...snippet, text(at, span.end)];
  }

  noteMacros(text: string): void {
    for (const word of text.match(/[A-Za-z_]\w*/g) ?? []) this.macros.add(word);
  }

  noteTested(condition: Condition): void {
    for (const macro of macrosTested(condition)) this.macros.add(macro);
  }

  /** The type that a declaration or an implicit rule gives a symbol. */
  typeOf(symbol: FortranSymbol): Snippet {
    const { typeSpec } = symbol;
    if (typeSpec) return this.cut(typeSpec.statement, typeSpec.node);
    const type = typeOfSymbol(symbol);
    if (!type) this.immovable = symbol.spelling;
    return [type ? spellType(type, this.unit.flags) : ''];
  }

  /** The bounds and length that follow a symbol's name. */
  sizeOf({ bounds, declarations }: FortranSymbol): Snippet {
    const star = declarations.find(({ node }) => node.star);
    const cut = (part: Located<Span> | undefined): Snippet => (part ? this.cut(part.statement, part.node) : []);
    return [...cut(bounds), ...cut(star?.node.star && { statement: star.statement, node: star.node.star })];
  }

  signatureOf(snippet: Snippet): string {
    const text = render(snippet, (name) => `{${this.constants[name].value ?? this.constants[name].signature}}`);
    return text.includes("'") || text.includes('"') ? text : withoutBreaks(text).replace(/[ \t]/g, '').toLowerCase();
  }

  /** Collects a name's definition. False for a name that needs none. */
  need(name: string): boolean {
    const symbol = this.unit.lookup(name);
    if (symbol?.category === 'intrinsic') return false;
    const isCounter = symbol?.category === 'variable' && symbol.rank === 0 && typeOfSymbol(symbol)?.base === 'integer';
    const isImported =
      symbol?.imported !== undefined && symbol.imported.module !== '' && symbol.category !== 'variable';
    if (!symbol || !(isCounter || isImported || symbol.category === 'parameter')) {
      this.immovable = symbol?.spelling ?? name;
      return false;
    }
    if (this.needs.has(name)) return true;
    this.needs.add(name);
    // Made again for each block, so that each learns of the macros and names that it depends on.
    const constant: Constant = {
      spelling: symbol.spelling,
      definitions: [],
      origin: undefined,
      signature: '',
      value: typeOfSymbol(symbol)?.base === 'integer' ? constantOf(symbol) : undefined,
      comments: [],
      isMovable: false,
      include: undefined,
    };
    this.constants[name] = constant;
    if (isCounter) constant.definitions.push({ guard: always, code: ['integer, private :: ', { name }] });
    else if (symbol.imported) constant.origin = { module: symbol.imported.module, name: symbol.imported.name };
    else this.define(constant, symbol);
    constant.signature ||= constant.origin ? `${constant.origin.module}:${constant.origin.name}` : 'counter';
    return true;
  }

  /** Starts on what another block needs. */
  reset(): void {
    this.needs.clear();
    this.macros = new Set();
    this.immovable = undefined;
  }

  private define(constant: Constant, symbol: FortranSymbol): void {
    const { unit } = this;
    const { declarations, name } = symbol;
    const typings = declarations.filter(({ statement }) => statement.node.kind === 'declaration');
    for (const { statement, node } of declarations) {
      if (!node.initializer) continue;
      const declared = statement.node.kind === 'declaration' ? statement.node.type : undefined;
      const isTypeless = statement.node.kind === 'attributeStatement' && statement.node.attribute.detail === 'typeless';
      if ((typings.length > 1 && !declared) || statement.sentinel || statement.syntax.variants.length > 1 || isTypeless)
        this.immovable = symbol.spelling;
      const type = declared ? this.cut(statement, declared) : this.typeOf(symbol);
      const rest = [...this.sizeOf(symbol), ' = ', ...this.cut(statement, node.initializer)];
      const guard = guardWithin(unit, statement);
      this.noteTested(guard);
      constant.definitions.push({ guard, code: [...type, ', parameter :: ', { name }, ...rest] });
      constant.signature += `${guard}:${constant.value === undefined ? this.signatureOf(type) : typeOfSymbol(symbol)?.kind}${this.signatureOf(rest)};`;
    }
    if (constant.definitions.length === 0) this.immovable = symbol.spelling;
    constant.comments = commentsOn(symbol);
    constant.include = declarations.find(({ statement }) => statement.parent !== unit.start.parent)?.statement.file;
    constant.isMovable =
      symbol.unit === unit &&
      unit.kind !== 'module' &&
      declarations.every(
        ({ statement }) =>
          statement.guard === unit.start.guard &&
          statement.syntax.macros.length === 0 &&
          statement.parent === declarations[0].statement.parent,
      );
  }
}
