import { intrinsicFunctions } from '@fortlift/semantics';
import {
  dialectOf,
  type BuildFlags,
  macrosTested,
  readDocument,
  resolveDocument,
  withoutBreaks,
  type ForeignHeader,
  type Span,
  type Statement,
  type StatementNode,
} from '@fortlift/syntax';

/** What a header says, but for the values of its constants. */
export interface Shape {
  /** Each claim, with the names that it is about. One about no name, as an IMPLICIT rule is, bears on all. */
  claims: Map<string, string[]>;
  commons: string[];
  names: string[];
  /** False for a placeholder that is meant to stop a build for which no version was chosen, and for a C header. */
  parses: boolean;
}

function claimsOf({ node, text, syntax }: Statement, own: ReadonlySet<string>): [string, string[]][] {
  const squashed = ({ start, end }: Span): string =>
    withoutBreaks(text.slice(start, end)).replace(/\s/g, '').toLowerCase();
  const isListing = (node.kind === 'declaration' || node.kind === 'attributeStatement') && node.entities.length > 0;
  if (isListing) {
    const head = squashed({ start: node.start, end: node.entities[0].start });
    return node.entities.map((entity) => {
      const declared = squashed({ start: entity.start, end: entity.initializer?.start ?? entity.end });
      // A value that comes from elsewhere needs what stands before the include line.
      const within = syntax.names.filter(({ start }) => start >= entity.start && start < entity.end);
      const needs = within.flatMap(({ name }) => (own.has(name) || intrinsicFunctions.has(name) ? [] : [name]));
      return [`${head} ${declared} ${needs.join()}`, [entity.name.name]];
    });
  }
  if (node.kind === 'invalid' || node.kind === 'empty') return [];
  const isAboutNames = /^(?:common|equivalence|data|namelist)$/.test(node.kind);
  return [[squashed(node), isAboutNames ? syntax.names.map(({ name }) => name) : []]];
}

/** The COMMON blocks that a statement declares, saves or gives to threads. */
function blocksIn(node: StatementNode): string[] {
  if (node.kind === 'common') return node.groups.map(({ name }) => name?.name ?? '');
  const lists = node.kind === 'parallelDirective' ? node.clauses : node.kind === 'attributeStatement' ? [node] : [];
  return lists.flatMap(({ blocks }) => blocks.map(({ name }) => name));
}

/** Reads a header as `source` would, without what it includes in turn. */
export function shapeOf(bytes: Uint8Array, path: string, source: string, flags: BuildFlags): Shape {
  const document = readDocument(bytes, path, dialectOf(source, flags), flags);
  const { problems } = resolveDocument(document, flags, () => undefined);
  const statements = document.items.filter((item): item is Statement => item.kind === 'statement' && !item.dead);
  const commons = statements.flatMap(({ syntax }) => syntax.variants).flatMap(blocksIn);
  const names = statements.flatMap(({ syntax }) => syntax.names.map(({ name }) => name));
  const entities = statements.flatMap(({ node }) =>
    node.kind === 'declaration' || node.kind === 'attributeStatement' ? node.entities : [],
  );
  const own = new Set(entities.map(({ name }) => name.name));
  const claims = statements.flatMap((statement) =>
    claimsOf(statement, own).map(
      ([claim, names]) => [`${claim} ${macrosTested(statement.guard).join()}`, names] as const,
    ),
  );
  return { claims: new Map(claims), commons, names, parses: problems.length === 0 };
}

/** What the analysis of one version of a header cannot tell of the others. */
export function doubtsAmong(shapes: readonly Shape[]): ForeignHeader['doubts'] {
  const disputed = shapes.flatMap(({ claims }) =>
    [...claims].flatMap(([claim, names]) => (shapes.every((other) => other.claims.has(claim)) ? [] : [names])),
  );
  return disputed.some((names) => names.length === 0) ? 'all' : [...new Set(disputed.flat())].sort();
}
