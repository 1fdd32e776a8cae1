import path from 'node:path';
import { UserError } from '../errors';
import type { Repair } from '../repairs';
import { didYouMean } from '../spelling';
import type { Style } from '../style';
import type { ProjectOptions, SourceOptions } from './options';

export const configName = 'fortlift.toml';
const configVersion = 1;

export interface Config extends ProjectOptions {
  /** What the paths and patterns in it are relative to. */
  folder: string;
  overrides: (SourceOptions & { files: string[] })[];
  repairs: Repair[];
  style?: Partial<Style>;
  /** The `[verify]` table, which only `verify` and `migrate` read. */
  verify: { build?: string; run?: string | string[]; stdin?: string; ignore?: string[]; timeout?: number };
}

type Table = Record<string, unknown>;

interface ValueType {
  expected: string;
  accepts(value: unknown): boolean;
}

const isTable = (value: unknown): value is Table =>
  typeof value === 'object' && value !== null && !Array.isArray(value);
const text: ValueType = { expected: 'a string', accepts: (value) => typeof value === 'string' };
const truth: ValueType = { expected: 'true or false', accepts: (value) => typeof value === 'boolean' };
const whole: ValueType = { expected: 'a whole number', accepts: Number.isInteger };
const list: ValueType = {
  expected: 'a list of strings, such as ["a", "b"]',
  accepts: (value) => Array.isArray(value) && value.every(text.accepts),
};

const tables = (name: string): ValueType => ({
  expected: `tables headed [[${name}]]`,
  accepts: (value) => Array.isArray(value) && value.every(isTable),
});

const sourceKeys: Record<string, ValueType> = {
  fflags: text,
  'fixed-line-length': whole,
  form: { expected: '"fixed" or "free"', accepts: (value) => value === 'fixed' || value === 'free' },
  'include-dirs': list,
  define: list,
  undefine: list,
};

export const configKeys: Record<string, ValueType> = {
  version: whole,
  ...sourceKeys,
  only: list,
  skip: list,
  exclude: list,
  omit: list,
  'compile-commands': text,
  'build-flags': truth,
  jobs: whole,
  cache: truth,
  'external-wrappers': truth,
  'keep-symbols': list,
  'f2py-sources': list,
  'interface-files': list,
  baseline: text,
  override: tables('override'),
  repair: tables('repair'),
  style: { expected: 'a table headed [style]', accepts: isTable },
  verify: { expected: 'a table headed [verify]', accepts: isTable },
};

const commands: ValueType = {
  expected: 'a string or a list of strings',
  accepts: (value) => list.accepts([value].flat()),
};
const verifyKeys = { build: text, run: commands, stdin: text, ignore: list, timeout: whole };
const styleKeys = {
  precision: text,
  'kinds-module': text,
  indent: whole,
  'line-width': whole,
  'keyword-case': text,
  'procedure-module': text,
  'common-module': text,
  'include-module': text,
};
const repairKeys = { common: text, codemod: text, file: text, procedure: text, reason: text };

export function emptyConfig(folder: string): Config {
  return { folder, overrides: [], repairs: [], verify: {} };
}

export async function readConfig(file: string, source: string | undefined): Promise<Config> {
  if (source === undefined) throw new UserError(`${file}: no such configuration file`);
  const table = await parseToml(file, source);
  if (typeof table.version === 'number' && table.version !== configVersion) {
    throw new UserError(
      `${file}: this fortlift reads configuration version ${configVersion}, not ${table.version}`,
      'update fortlift',
    );
  }
  const locate = (key: string): string => {
    const line = source.split('\n').findIndex((text) => text.split('=')[0].replace(/[\s"'[\]]/g, '') === key);
    return line < 0 ? file : `${file}:${line + 1}`;
  };
  const { override = [], repair = [], ...options } = checked(table, configKeys, locate);
  if (options.verify) checked(options.verify as Table, verifyKeys, locate);
  if (options.style) options.style = checked(options.style as Table, styleKeys, locate);
  const overrides = (override as Table[]).map((entry) => {
    if (!entry.files) throw new UserError(`${locate('override')}: each [[override]] needs "files", a list of patterns`);
    return checked(entry, { files: list, ...sourceKeys }, locate) as unknown as Config['overrides'][number];
  });
  const repairs = (repair as Table[]).map((entry) => repairOf(checked(entry, repairKeys, locate), locate('repair')));
  return { ...emptyConfig(path.dirname(file)), ...options, overrides, repairs };
}

function repairOf({ common, codemod, file, procedure, reason = '' }: Partial<Repair>, place: string): Repair {
  if (common === undefined ? (codemod ?? file ?? procedure) === undefined : (codemod ?? procedure) !== undefined) {
    throw new UserError(`${place}: a [[repair]] names either "common", or any of "codemod", "file" and "procedure"`);
  }
  if (common !== undefined) return { common: `/${common.replace(/[/\s]/g, '').toLowerCase()}/`, file, reason };
  return { codemod, file, procedure: procedure?.toLowerCase(), reason };
}

async function parseToml(file: string, source: string): Promise<Table> {
  const { parse, TomlError } = await import('smol-toml');
  try {
    return parse(source);
  } catch (error) {
    if (!(error instanceof TomlError)) throw error;
    throw new UserError(`${file}:${error.line}:${error.column}: ${error.message.trimEnd()}`);
  }
}

/** The table with its keys in camel case, once every key and value is known to be right. */
function checked(table: Table, types: Record<string, ValueType>, locate: (key: string) => string): Table {
  const options: Table = {};
  for (const [key, value] of Object.entries(table)) {
    if (!Object.hasOwn(types, key)) {
      throw new UserError(`${locate(key)}: unknown key "${key}"`, didYouMean(key, Object.keys(types), 'the keys'));
    }
    if (!types[key].accepts(value)) throw new UserError(`${locate(key)}: "${key}" must be ${types[key].expected}`);
    options[key.replace(/-(.)/g, (_, letter: string) => letter.toUpperCase())] = value;
  }
  return options;
}
