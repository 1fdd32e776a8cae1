import type { Rewrite } from '@fortlift/engine';
import type { ConvertedSources } from '../converted-sources';

/** What the message of a compiler, a linker or a checker points to. Plain data, so that it can be stored. */
export interface Clues {
  /** The blocks whose modules it names, as `/name/`. */
  blocks: string[];
  /** The procedures at its lines, and each of its words, which may be a procedure's name. */
  procedures: string[];
  /** The files that it names and the blocks that they declare; then the same for the whole program. */
  circles: string[][];
}

const longestMessage = 4000;
const mostPlaces = 4;
/** `a.f90:12:5`, `a.f90(12)`, `At line 12 of file a.f90`, or a bare path. */
const place = /(?:line (\d+) of file )?([\w./+-]+\.\w+)(?:[:(](\d+))?/g;

/** `program` lists the sources of the program that failed, where the project has several. */
export function cluesIn(message: string, sources: ConvertedSources, program: string[] = []): Clues {
  const text = message.slice(0, longestMessage);
  const places = [...text.matchAll(place)]
    .flatMap(([, before, spelled, after]) =>
      sources.find(spelled).map((path) => ({ path, line: spelled.endsWith('.o') ? undefined : (before ?? after) })),
    )
    .slice(0, mostPlaces);
  const atLines = places.flatMap(({ path, line }) => (line && sources.procedureAt(path, Number(line))) || []);
  // Linker names: `step_`, `__step_mod_MOD_step`.
  const words = new Set(
    text
      .replace(/_MOD_/g, ' ')
      .toLowerCase()
      .match(/[a-z]\w*[a-z\d]|[a-z]/g),
  );
  const blocks = [...words].flatMap((word) => /^(\w+)_common(?:_\d+)?$/.exec(word)?.[1] ?? []);
  const outlines = new Map(sources.plan.sources.before.map((source) => [source.path, source]));
  const circle = (files: string[]): string[] =>
    files.flatMap((file) => {
      const { includes = [], commons = [] } = outlines.get(file) ?? {};
      return [file, ...includes, ...commons.map((name) => `/${name}/`)];
    });
  return {
    blocks: blocks.map((name) => (name === 'blank' ? '//' : `/${name}/`)),
    procedures: [...atLines, ...words],
    circles: [circle(places.map(({ path }) => sources.originOf(path))), circle(program)],
  };
}

/** Guesses at the rewrites that are at fault. Each holds the one before. */
export function suspectsOf({ blocks, procedures, circles }: Clues): ((rewrite: Rewrite) => boolean)[] {
  const named = new Set(procedures);
  const isBlock = ({ common = '' }: Rewrite): boolean => blocks.includes(common);
  const isNamed = (rewrite: Rewrite): boolean => isBlock(rewrite) || named.has(rewrite.procedure ?? '');
  const within = circles.map((circle) => new Set(circle));
  return [
    isBlock,
    isNamed,
    ...within.map(
      (circle) => (rewrite: Rewrite) => isNamed(rewrite) || circle.has(rewrite.common ?? rewrite.file ?? ''),
    ),
  ];
}
