import { languageOf } from '../project/languages';
import type { ProjectFiles } from '../read/files';

const TEMPLATE = /\.(?:f\w{0,2}\.(?:in|src|m4|j2|jinja2?|cmake|tmpl|tpl)|template|fypp|usr)$/i;
const stemOf = (path: string): string => path.replace(/^.*\/|(?:\.\w+)+$/g, '').toLowerCase();

const FORTRAN_LINE = /^[ \t]*(?:end[ \t]*$|(?:subroutine|call|common)[ \t/]+\w|include[ \t]*['"])/im;

/**
 * Fortran that may be built with the rest, and that is not a source to us: templates, and sources that git ignores.
 * An ignored file with the name of a source is taken for a copy of that, as a preprocessor leaves.
 */
export function unreadFortran(files: ProjectFiles): ({ path: string; what: string } & Names)[] {
  const all = files.project.files;
  const stems = new Set(all.flatMap(({ path, language }) => (language === 'fortran' ? [stemOf(path)] : [])));
  return all.flatMap(({ path, leftOut }) => {
    const isIgnored = leftOut === 'ignored' && languageOf(path) === 'fortran' && !stems.has(stemOf(path));
    const text = isIgnored || (!leftOut && TEMPLATE.test(path)) ? files.text(path) : '';
    const what = isIgnored ? `${path}, which git ignores,` : `the template ${path}`;
    return isIgnored || FORTRAN_LINE.test(text) ? [{ path, what, ...namesInFortran(text) }] : [];
  });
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
