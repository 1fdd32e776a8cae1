import type { BuildFlags } from '@fortlift/syntax';
import { UserError } from '../errors';

export { splitWords } from '../flags/command-line';

/** What one command line says. The sizes stay open until its end, because their flags interact in any order. */
interface Reading {
  flags: BuildFlags;
  resolveFolder: (folder: string) => string;
  /** Set by the -fdefault-real-N family, which widens DOUBLE PRECISION too unless that is pinned. */
  widensDouble?: boolean;
  pinnedDouble?: number;
  /** Those of this command line alone, as the sizes that it starts from are promoted already. */
  promotions: Record<string, number>;
}

type Rule = [spelling: RegExp, effect: Partial<BuildFlags> | ((reading: Reading, ...values: string[]) => void)];

/** Options whose value may be the next word. They are joined to it with `=` before the rules see them. */
const takesValue = /^-(I|D|U|J|isystem|module|module-dir|x|real[-_]size|integer[-_]size|double[-_]size|assume|o)$/;

const rules: Rule[] = [
  [/^-ffixed-line-length[-=](\d+|none)$/, ({ flags }, n) => (flags.fixedLineLength = lineLength(Number(n) || 0))],
  [/^-(?:extend[-_]source[=:]?)?(72|80|132)$/, ({ flags }, n) => (flags.fixedLineLength = Number(n))],
  [/^-(extend[-_]source|Mextend)$/, { fixedLineLength: 132 }],
  [/^-noextend[-_]source$/, { fixedLineLength: 72 }],
  [/^-(ffixed-form|fixed|FI|nofree|Mfixed|Mnofree(form)?)$/, { form: 'fixed' }],
  [/^-(ffree-form|free|FR|nofixed|Mfree(form)?)$/, { form: 'free' }],
  [/^-(fno-pad-source|nopad[-_]source)$/, { unpadded: true }],
  [/^-(fpad-source|pad[-_]source)$/, { unpadded: false }],
  [/^-(cpp|fpp|Mpreprocess|x=?f\d\d-cpp-input)$/, { preprocess: true }],
  [/^-(nocpp|nofpp)$/, { preprocess: false }],
  [/^-(fd-lines-as-code|d[-_]lines|DD|Mdlines)$/, { debugLines: true }],
  [/^-(fd-lines-as-comments|nod[-_]lines|Mnodlines)$/, { debugLines: false }],
  // PGI's pair reads the other way round: -Mbackslash makes it an ordinary character.
  [/^-(fbackslash|Mnobackslash|assume[=:](.*,)?bscc(,.*)?)$/, { backslash: true }],
  [/^-(fno-backslash|Mbackslash|nbs|assume[=:](.*,)?nobscc(,.*)?)$/, { backslash: false }],
  [/^-(fno-automatic|Q?save|noauto(matic)?|Msave|fmax-stack-var-size=0)$/, { staticLocals: true }],
  [/^-(fautomatic|auto(matic)?|auto[-_]scalar|nosave|Mnosave)$/, { staticLocals: false }],
  [
    /^-fdefault-real-(8|10|16)$/,
    (reading, bytes) => {
      reading.flags.realBytes = Number(bytes);
      reading.widensDouble = true;
    },
  ],
  [/^-fdefault-double-8$/, (reading) => (reading.pinnedDouble = 8)],
  [/^-freal-(4|8)-real-(4|8|10|16)$/, ({ promotions }, from, to) => (promotions[`real:${from}`] = Number(to))],
  [/^-M?r(4|8|16)$/, ({ flags }, bytes) => (flags.realBytes = Number(bytes))],
  [/^-autodouble$/, { realBytes: 8 }],
  [/^-real[-_]size[=:]?(32|64|128)$/, ({ flags }, bits) => (flags.realBytes = Number(bits) / 8)],
  [/^-double[-_]size[=:]?(64|128)$/, (reading, bits) => (reading.pinnedDouble = Number(bits) / 8)],
  [/^-fdefault-integer-8$/, { integerBytes: 8 }],
  [/^-finteger-4-integer-8$/, ({ promotions }) => (promotions['integer:4'] = 8)],
  [/^-M?i(2|4|8)$/, ({ flags }, bytes) => (flags.integerBytes = Number(bytes))],
  [/^-integer[-_]size[=:]?(16|32|64)$/, ({ flags }, bits) => (flags.integerBytes = Number(bits) / 8)],
  [/^-(?:I|isystem)=?(.+)$/s, ({ flags, resolveFolder }, folder) => flags.includeDirs.push(resolveFolder(folder))],
  [/^-D=?(.+)$/s, ({ flags }, macro) => defineMacro(flags, macro)],
  [/^-U=?(.+)$/s, ({ flags }, name) => undefineMacro(flags, name)],
];

/** `base` as changed by a compiler's command line. Flags that do not bear on meaning are passed over. */
export function withCompilerFlags(
  base: BuildFlags,
  words: string[],
  resolveFolder: (folder: string) => string,
): BuildFlags {
  const reading: Reading = { flags: structuredClone(base), resolveFolder, promotions: {} };
  for (const option of joinValues(words)) {
    for (const [spelling, effect] of rules) {
      const match = spelling.exec(option);
      if (!match) continue;
      if (typeof effect === 'function') effect(reading, ...match.slice(1));
      else Object.assign(reading.flags, effect);
      break;
    }
  }
  const { flags, pinnedDouble, widensDouble, promotions } = reading;
  if (Object.keys(promotions).length > 0) flags.promotions = { ...flags.promotions, ...promotions };
  if (flags.promotions?.['real:4'] && flags.promotions['real:8'] === 4)
    throw new UserError('with -freal-8-real-4 and a -freal-4-real flag together, no source can name the 4-byte kind');
  const doubleBytes = pinnedDouble ?? (widensDouble ? 16 : flags.doubleBytes);
  flags.doubleBytes = promotions[`real:${doubleBytes}`] ?? doubleBytes;
  flags.realBytes = promotions[`real:${flags.realBytes}`] ?? flags.realBytes;
  flags.integerBytes = promotions[`integer:${flags.integerBytes}`] ?? flags.integerBytes;
  return flags;
}

function joinValues(words: string[]): string[] {
  const options: string[] = [];
  for (let index = 0; index < words.length; index++) {
    const word = words[index];
    const next = words[index + 1] ?? '';
    if (takesValue.test(word) || (/^-extend[-_]source$/.test(word) && /^\d+$/.test(next))) {
      options.push(`${word}=${next}`);
      index++;
    } else if (word.startsWith('-Wp,')) options.push(...word.split(',').slice(1));
    // Intel on Windows writes /real-size:64.
    else options.push(/^\/[\w-]+([:=].*)?$/.test(word) ? `-${word.slice(1)}` : word);
  }
  return options;
}

export function lineLength(columns: number): number {
  if (columns === 0) return Infinity;
  if (Number.isInteger(columns) && columns >= 7) return columns;
  throw new UserError('the fixed line length must be a whole number from 7 up, or 0 for no limit');
}

export function defineMacro(flags: BuildFlags, definition: string): void {
  const match = /^([A-Za-z_]\w*)(\([^)]*\))?(?:=(.*))?$/s.exec(definition);
  if (!match) throw new UserError(`"${definition}" does not define a macro`, 'write NAME or NAME=VALUE');
  const [, name, parameters = '', value = '1'] = match;
  flags.defines[name + parameters] = value;
  flags.undefines = flags.undefines.filter((other) => other !== name);
}

export function undefineMacro(flags: BuildFlags, name: string): void {
  delete flags.defines[name];
  if (!flags.undefines.includes(name)) flags.undefines.push(name);
}
