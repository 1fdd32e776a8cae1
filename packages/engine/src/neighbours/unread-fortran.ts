import { languageOf } from '../project/languages';
import type { ProjectFiles } from '../read/files';

const TEMPLATE = /\.(?:f\w{0,2}\.(?:in|src|m4|j2|jinja2?|cmake|tmpl|tpl)|template|fypp|usr)$/i;
const stemOf = (path: string): string => path.replace(/^.*\/|(?:\.\w+)+$/g, '').toLowerCase();

const FORTRAN_LINE = /^[ \t]*(?:end[ \t]*$|(?:subroutine|call|common)[ \t/]+\w|include[ \t]*['"])/im;

/**
 * Fortran that may be built with the rest, and that is not a source to us: templates, sources that git ignores,
 * and those that the build was seen to take from elsewhere. A file with the name of a source is taken for a copy of that, as a preprocessor leaves.
 */
export function unreadFortran(files: ProjectFiles): ({ path: string; what: string } & Names)[] {
  const { files: all, record } = files.project;
  const stems = new Set(all.flatMap(({ path, language }) => (language === 'fortran' ? [stemOf(path)] : [])));
  const compiled = record?.configurations.flatMap(({ compiles }) => compiles.map(({ source }) => source)) ?? [];
  const isOther = (path: string): boolean => languageOf(path) === 'fortran' && !stems.has(stemOf(path));
  const found = new Map<string, string>();
  for (const path of compiled)
    if (!files.get(path) && isOther(path)) found.set(path, `${path}, which the build compiles,`);
  for (const { path, leftOut } of all) {
    if (leftOut === 'ignored' && isOther(path)) found.set(path, `${path}, which git ignores,`);
    else if (!leftOut && TEMPLATE.test(path) && FORTRAN_LINE.test(files.text(path)))
      found.set(path, `the template ${path}`);
  }
  return [...found].map(([path, what]) => ({ path, what, ...namesInFortran(files.text(path)) }));
}

interface Names {
  words: string[];
  commons: string[];
  includes: string[];
}

/** What Fortran text that need not parse may share with the project. Names are in lower case. */
export function namesInFortran(text: string): Names {
  const includes = [...text.matchAll(/^[ \t]*#?[ \t]*include[ \t]*["'<]([^"'>\n]+)/gim)].map(([, name]) => name);
  const code = text
    .toLowerCase()
    .replace(/^(?:c(?!all\b|ommon\b|\$|\w*\s*[=(])|\*).*|'[^'\n]*'|"[^"\n]*"|!(?!\$).*/gm, '')
    .replace(/&\s*\n\s*&?|\n {5}[^\s0]/g, ' ');
  const commons = [...code.matchAll(/^[\s\d]*common(.*)/gm)].flatMap(([, list]) => [
    ...(/^\s*\//.test(list) ? [] : ['']),
    ...[...list.matchAll(/\/\s*([\w$]*)\s*\//g)].map(([, name]) => name),
  ]);
  return { words: [...new Set(code.match(/[a-z][\w$]*/g))], commons, includes };
}
