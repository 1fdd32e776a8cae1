import { type BuildFlags, defaultFlags } from '@fortlift/syntax';
import { UserError } from '../errors';
import { joinValues } from './command-line';
import { isHarmless } from './harmless';

/** What one command line says. The sizes stay open until its end, because their flags interact in any order. */
interface Reading {
  flags: BuildFlags;
  /** Set by the -fdefault-real-N family, which widens DOUBLE PRECISION too unless that is pinned. */
  widensDouble?: boolean;
  pinnedDouble?: number;
  promotions: Record<string, number>;
}

type Rule = [spelling: RegExp, effect: Partial<BuildFlags> | ((reading: Reading, ...values: string[]) => void)];

const rules: Rule[] = [
  [/^-ffixed-line-length[-=](\d+|none)$/, ({ flags }, n) => (flags.fixedLineLength = lineLength(Number(n) || 0))],
  [/^-(?:extend[-_]source[=:]?|4L)?(72|80|132)$/, ({ flags }, n) => (flags.fixedLineLength = Number(n))],
  [/^-(extend[-_]source|Mextend)$/, { fixedLineLength: 132 }],
  [/^-noextend[-_]source$/, { fixedLineLength: 72 }],
  [/^-(ffixed-form|fixed|FI|nofree|Mfixed|Mnofree(form)?)$/, { form: 'fixed' }],
  [/^-(ffree-form|free|FR|nofixed|Mfree(form)?)$/, { form: 'free' }],
  [/^-(fno-pad-source|nopad[-_]source)$/, { unpadded: true }],
  [/^-(fpad-source|pad[-_]source)$/, { unpadded: false }],
  [/^-(cpp|Q?fpp|Mpreprocess|x=?f95-cpp-input)$/, { preprocess: true }],
  [/^-x=?f77-cpp-input$/, ({ flags }) => Object.assign(flags, { preprocess: true, form: flags.form ?? 'fixed' })],
  [/^-x=?f77$/, ({ flags }) => (flags.form ??= 'fixed')],
  [/^-(nocpp|nofpp)$/, { preprocess: false }],
  [/^-(fd-lines-as-code|d[-_]lines|DD|Mdlines)$/, { debugLines: true }],
  [/^-(fd-lines-as-comments|nod[-_]lines|Mnodlines)$/, { debugLines: false }],
  // PGI's pair reads the other way round: -Mbackslash makes it an ordinary character.
  [/^-(fbackslash|Mnobackslash|assume=bscc)$/, { backslash: true }],
  [/^-(fno-backslash|Mbackslash|nbs|assume=nobscc)$/, { backslash: false }],
  [/^-(fno-automatic|Q?save|noauto(matic)?|Msave|fmax-stack-var-size=0)$/, { staticLocals: true }],
  [/^-(fautomatic|Q?auto[-_]scalar|nosave|Mnosave)$/, { staticLocals: false }],
  [/^-(Q?auto(matic)?|4Ya)$/, { staticLocals: false, stackLocals: true }],
  [/^-[fM]?recursive$/, { stackLocals: true }],
  [/^-(fno-|M?no)recursive$/, ({ flags }) => delete flags.stackLocals],
  [/^-fmax-stack-var-size=(\d+)$/, ({ flags }, bytes) => (flags.stackLimit = Number(bytes))],
  [/^-((f|fi|[qQ]i?)?openmp|fopenacc|mp|acc)(=.*)?$/, { threaded: true }],
  [/^-(fno-open(mp|acc)|q?no-openmp|Qopenmp-)$/, ({ flags }) => delete flags.threaded],
  [/^-(finit-(local-zero|(real|integer|logical|character)=.*)|Q?zero|Q?init=(?!no).*)$/, { presetLocals: true }],
  [/^-(fno-underscoring|assume=nounderscore|nus)$/, { underscoring: 'none' }],
  [/^-(fsecond-underscore|assume=2underscores|Msecond_underscore)$/, ({ flags }) => (flags.underscoring ??= 'second')],
  [
    /^-(funderscoring|assume=underscore|us)$/,
    ({ flags }) => flags.underscoring === 'none' && delete flags.underscoring,
  ],
  [
    /^-(fno-second-underscore|assume=no2underscores|Mnosecond_underscore)$/,
    ({ flags }) => flags.underscoring === 'second' && delete flags.underscoring,
  ],
  [/^-(fno-align-commons|align=(nod?commons|none)|noalign|Mnodalign)$/, { packedCommons: true }],
  [/^-(falign-commons|align(=(dcommons|all))?|Mdalign)$/, ({ flags }) => delete flags.packedCommons],
  [/^-(fallow-argument-mismatch|std=legacy)$/, { lenientCalls: true }],
  [/^-fno-allow-argument-mismatch$/, ({ flags }) => delete flags.lenientCalls],
  [/^-(fno-init-local-zero|nozero|Qzero-|Q?init=no.*)$/, {}],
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
  [/^-(Q?autodouble|4R8)$/, { realBytes: 8 }],
  [/^-real[-_]size[=:]?(32|64|128)$/, ({ flags }, bits) => (flags.realBytes = Number(bits) / 8)],
  [/^-double[-_]size[=:]?(64|128)$/, (reading, bits) => (reading.pinnedDouble = Number(bits) / 8)],
  [/^-fdefault-integer-8$/, { integerBytes: 8 }],
  [/^-finteger-4-integer-8$/, ({ promotions }) => (promotions['integer:4'] = 8)],
  [/^-(?:M?i|4I)(2|4|8)$/, ({ flags }, bytes) => (flags.integerBytes = Number(bytes))],
  [/^-integer[-_]size[=:]?(16|32|64)$/, ({ flags }, bits) => (flags.integerBytes = Number(bits) / 8)],
  [/^-I(.+)$/s, ({ flags }, folder) => flags.includeDirs.push(folder)],
  [/^-(?:D=?|define:)(.+)$/s, ({ flags }, macro) => defineMacro(flags, macro)],
  [/^-(?:U=?|undefine:)(.+)$/s, ({ flags }, name) => undefineMacro(flags, name)],
];

/** What a compiler's command line means. It is read whole, since the flags of sizes act on each other. */
export function meaningOf(words: string[]): BuildFlags {
  const reading: Reading = { flags: structuredClone(defaultFlags), promotions: {} };
  for (const option of joinValues(words).flatMap(spellingsOf)) {
    for (const [spelling, effect] of rules) {
      const match = spelling.exec(option);
      if (!match) continue;
      if (typeof effect === 'function') effect(reading, ...match.slice(1));
      else Object.assign(reading.flags, effect);
      break;
    }
  }
  const { flags, pinnedDouble, widensDouble, promotions } = reading;
  if (Object.keys(promotions).length > 0) flags.promotions = promotions;
  if (flags.promotions?.['real:4'] && flags.promotions['real:8'] === 4)
    throw new UserError('with -freal-8-real-4 and a -freal-4-real flag together, no source can name the 4-byte kind');
  const doubleBytes = pinnedDouble ?? (widensDouble ? 16 : flags.doubleBytes);
  flags.doubleBytes = promotions[`real:${doubleBytes}`] ?? doubleBytes;
  flags.realBytes = promotions[`real:${flags.realBytes}`] ?? flags.realBytes;
  flags.integerBytes = promotions[`integer:${flags.integerBytes}`] ?? flags.integerBytes;
  return flags;
}

/** The options that one word stands for, each with its dash and joined to its value. */
function spellingsOf(option: string[]): string[] {
  // Intel on Windows writes /real-size:64.
  const word = option.join('=').replace(/^\/(?=[\w-]+([:=].*)?$)/s, '-');
  if (word.startsWith('-Wp,')) return word.split(',').filter((part) => /^-[DUI]./.test(part));
  const [, name, keywords] = /^(-(?:assume|align|Q?init))[=:](.*)$/.exec(word) ?? [];
  return name ? keywords.split(',').map((keyword) => `${name}=${keyword}`) : [word];
}

/** Whether we follow what an option does to the code's meaning, know that it does nothing to it, or neither. */
export function classifyFlag(option: string[]): 'modelled' | 'harmless' | 'unknown' {
  const spellings = spellingsOf(option).filter((word) => /^[-@]/.test(word));
  const unmodelled = spellings.filter((word) => !rules.some(([spelling]) => spelling.test(word)));
  if (!unmodelled.every(isHarmless)) return 'unknown';
  return unmodelled.length < spellings.length ? 'modelled' : 'harmless';
}

export function lineLength(columns: number): number {
  if (columns === 0) return Infinity;
  if (Number.isInteger(columns) && columns >= 7) return columns;
  throw new UserError('the fixed line length must be a whole number from 7 up, or 0 for no limit');
}

function defineMacro(flags: BuildFlags, definition: string): void {
  const match = /^([A-Za-z_]\w*)(\([^)]*\))?(?:=(.*))?$/s.exec(definition);
  if (!match) throw new UserError(`"${definition}" does not define a macro`, 'write NAME or NAME=VALUE');
  const [, name, parameters = '', value = '1'] = match;
  flags.defines[name + parameters] = value;
  flags.undefines = flags.undefines.filter((other) => other !== name);
}

function undefineMacro(flags: BuildFlags, name: string): void {
  delete flags.defines[name];
  if (!flags.undefines.includes(name)) flags.undefines.push(name);
}
