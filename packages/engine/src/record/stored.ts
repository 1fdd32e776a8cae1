import { UserError } from '../errors';
import type { BuildRecord, Compile, Configuration } from './record';

export const recordName = 'fortlift-build.json';
const recordVersion = 1;

/** Most files are compiled alike, so each list of flags is stored once, and a compile holds its index. */
interface StoredConfiguration extends Omit<Configuration, 'compiles'> {
  flagSets: string[][];
  compiles: (Omit<Compile, 'flags'> & { flags: number })[];
}

/** JSON with one compile or target to a line, so that a change in the build is a small diff. */
export function recordText({ configurations }: BuildRecord): string {
  const stored = configurations.map(({ command, compiles, ...rest }): StoredConfiguration => {
    const sets = new Map<string, number>();
    const indexed = compiles.map((compile) => {
      const key = JSON.stringify(compile.flags);
      if (!sets.has(key)) sets.set(key, sets.size);
      return { ...compile, flags: sets.get(key) ?? 0 };
    });
    return {
      command,
      flagSets: [...sets.keys()].map((key) => JSON.parse(key) as string[]),
      compiles: indexed,
      ...rest,
    };
  });
  return `${spread({ version: recordVersion, configurations: stored }, 0)}\n`;
}

function spread(value: unknown, depth: number): string {
  if (depth > 3 || typeof value !== 'object' || value === null || Object.keys(value).length === 0)
    return JSON.stringify(value);
  const isList = Array.isArray(value);
  const indent = '  '.repeat(depth);
  const lines = Object.entries(value).map(
    ([key, inner]) => `${indent}  ${isList ? '' : `${JSON.stringify(key)}: `}${spread(inner, depth + 1)}`,
  );
  return `${isList ? '[' : '{'}\n${lines.join(',\n')}\n${indent}${isList ? ']' : '}'}`;
}

type Test = (value: unknown) => boolean;
const isText: Test = (value) => typeof value === 'string';
const isTable = (value: unknown): value is Record<string, unknown> => typeof value === 'object' && value !== null;
const listOf =
  (test: Test): Test =>
  (value) =>
    Array.isArray(value) && value.every(test);
const optional =
  (test: Test): Test =>
  (value) =>
    value === undefined || test(value);
const shaped =
  (fields: Record<string, Test>): Test =>
  (value) =>
    isTable(value) && Object.entries(fields).every(([key, test]) => test(value[key]));
const texts = listOf(isText);

const isConfiguration = shaped({
  command: isText,
  flagSets: listOf(texts),
  compiles: listOf(
    shaped({
      source: isText,
      through: optional(isText),
      language: isText,
      compiler: isText,
      flags: Number.isInteger,
      object: isText,
      defines: optional(texts),
      needs: optional(texts),
    }),
  ),
  targets: listOf(shaped({ kind: isText, output: isText, inputs: texts, libraries: texts, imports: texts })),
  generated: listOf(shaped({ path: isText, how: isText, from: optional(isText), text: optional(isText) })),
  outsideHeaders: texts,
  buildFiles: (value) => isTable(value) && texts(Object.values(value)),
});

export function parseRecord(text: string | undefined): BuildRecord | undefined {
  if (text === undefined) return undefined;
  const damaged = new UserError(`${recordName} is not a record of a build`, 'delete it, and run `fortlift init`');
  let stored: unknown;
  try {
    stored = JSON.parse(text);
  } catch {
    throw damaged;
  }
  if (!isTable(stored) || typeof stored.version !== 'number') throw damaged;
  if (stored.version !== recordVersion) {
    throw new UserError(
      `${recordName}: this fortlift reads record version ${recordVersion}, not ${stored.version}`,
      'update fortlift',
    );
  }
  if (!listOf(isConfiguration)(stored.configurations)) throw damaged;
  const configurations = (stored.configurations as StoredConfiguration[]).map(({ flagSets, compiles, ...rest }) => {
    if (compiles.some(({ flags }) => !(flags in flagSets))) throw damaged;
    return { ...rest, compiles: compiles.map((compile) => ({ ...compile, flags: flagSets[compile.flags] })) };
  });
  return { configurations };
}
