import type { ProjectFile } from '../project';
import { languageOf } from '../project/languages';

const TEMPLATE = /\.(?:f\w{0,2}\.(?:in|src|m4|j2|jinja2?|cmake|tmpl|tpl)|template|fypp|usr)$/i;
const stemOf = (path: string): string => path.replace(/^.*\/|(?:\.\w+)+$/g, '').toLowerCase();

/**
 * Fortran that may be built with the rest, and that is not a source to us: templates, and sources that git ignores.
 * An ignored file with the name of a source is taken for a copy of that, as a preprocessor leaves.
 */
export function unreadFortran(files: readonly ProjectFile[]): { path: string; what: string }[] {
  const stems = new Set(files.flatMap(({ path, language }) => (language === 'fortran' ? [stemOf(path)] : [])));
  return files.flatMap(({ path, leftOut }) => {
    if (leftOut === 'omitted') return [];
    if (leftOut !== 'ignored') return TEMPLATE.test(path) ? [{ path, what: `the template ${path}` }] : [];
    const isOwnSource = languageOf(path) === 'fortran' && !stems.has(stemOf(path));
    return isOwnSource ? [{ path, what: `${path}, which git ignores,` }] : [];
  });
}

/** What Fortran text that need not parse may share with the project. Names are in lower case. */
export function namesInFortran(text: string): { words: string[]; commons: string[]; includes: string[] } {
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
