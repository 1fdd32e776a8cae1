import { UserError } from './errors';

/** How the owner likes new code to look: the `[style]` table. */
export interface Style {
  /** A name such as `wp` for the 8-byte real kind, in place of `real64`. */
  precision?: string;
  /** The module that defines `precision`. */
  kindsModule: string;
  indent: number;
  lineWidth: number;
  keywordCase: 'lower' | 'upper';
  /** Patterns in which `{name}` stands for a file, a COMMON block and an include. */
  procedureModule: string;
  commonModule: string;
  includeModule: string;
}

export const defaultStyle: Style = {
  kindsModule: 'working_precision',
  indent: 2,
  lineWidth: 100,
  keywordCase: 'lower',
  procedureModule: '{name}_mod',
  commonModule: '{name}_common',
  includeModule: '{name}_inc',
};

export function moduleName(pattern: string, name: string): string {
  return pattern.replace('{name}', name).toLowerCase();
}

const isName = (text: string): boolean => /^[a-z]\w{0,30}$/i.test(text);

/** The defaults, with what a configuration sets. */
export function styleFrom(given: Partial<Style> = {}): Style {
  const style = { ...defaultStyle, ...given };
  const require = (holds: boolean, key: string, what: string): void => {
    if (!holds) throw new UserError(`"${key}" under [style] must be ${what}`);
  };
  require(style.indent >= 1 && style.indent <= 8, 'indent', 'from 1 to 8');
  require(style.lineWidth >= 60 && style.lineWidth <= 132, 'line-width', 'from 60 to 132');
  require(/^(?:lower|upper)$/.test(style.keywordCase), 'keyword-case', '"lower" or "upper"');
  require(isName(style.precision ?? 'wp'), 'precision', 'a Fortran name');
  require(isName(style.kindsModule), 'kinds-module', 'a Fortran name');
  for (const kind of ['procedure', 'common', 'include'] as const) {
    const pattern = style[`${kind}Module`];
    // The underscore keeps a module's name apart from those of FORTRAN 77.
    const isPattern = pattern.includes('{name}') && pattern.includes('_') && isName(moduleName(pattern, 'a'));
    require(isPattern, `${kind}-module`, 'a name with {name} and an underscore, such as "m_{name}"');
  }
  return { ...style, precision: style.precision?.toLowerCase(), kindsModule: style.kindsModule.toLowerCase() };
}
