import path from 'node:path';
import { wordsOf, type BuildScript, type Command } from './build-script';

/** The part of a command that names what it writes, in CMake, Meson, Autoconf and the shell. */
const WRITES = [
  /\bconfigure_file\s*\(\s*(?!\w+\s*:)\S+\s+([^\s)]+)/gi,
  /\b(?:OUTPUT|BYPRODUCTS)\s+((?:(?![A-Z_]{4,}\s)[^\s)]+\s*)+)/g,
  /\bfile\s*\(\s*(?:WRITE|APPEND)\s+(\S+)/gi,
  /\boutput\s*:\s*(\[[^\]]*\]|[^\s,]+)/g,
  /\bAC_CONFIG_(?:FILES|HEADERS?|LINKS)\s*\(([^)]*)/g,
  />\s*([^\s;&|]+)/g,
  /(?:^|[\s;&|@-])(?:cp|ln|mv)\s[^;&|]*\s([^\s;&|]+)\s*(?=$|[;&|])/g,
];
const REMOVES = /(?:^|[\s;&|@-])(?:rm|\$[({]RM[)}])\s([^;&|]*)/g;
const INSTALLS =
  /^\s*install\s*\(\s*(?:FILES|DIRECTORY)|\bPUBLIC_HEADER\b|\bFILE_SET\b|\binstall_(?:headers|data|subdir)\s*\(|^(?!noinst|EXTRA|check)(?!\w*_noinst)\w+_(?:HEADERS|DATA)\s*\+?=|\bheaders\s*=/i;
const OWN_FOLDER = /\$[({](?:srcdir|CURDIR|CMAKE_CURRENT_(?:SOURCE|LIST)_DIR)[)}]\//g;
const ROOT_FOLDER = /\$[({](?:top_srcdir|(?:CMAKE|PROJECT)_SOURCE_DIR)[)}]\//g;
/** Ways to put a folder before a name that is written elsewhere: in one command, and in a whole script. */
const MOVES_NAME = /\/["']?[$@%]|(?<!DESTDIR)[)}][$\w]|\b(?:cd|pushd|addprefix|join_paths)\b|\s\/\s/;
const MOVES_NAMES = /\b(?:VPATH|vpath|TRANSFORM|ONESHELL)\b|^ *(?:cd|pushd)\s/;

const targetsOf = (rule: string): string => rule.slice(0, rule.indexOf(':'));
const isInstalling = ({ rule }: Command): boolean => rule !== undefined && /(?<!un)install/.test(targetsOf(rule));
const captured = (text: string, pattern: RegExp): string[] => [...text.matchAll(pattern)].map(([, part]) => part);

/** Words for the files that a script makes: those that it writes, has a recipe for, or cleans away. */
export function generatedBy(script: BuildScript): string[] {
  const named = (text: string): string[] =>
    /^\s*\$[({]\w+[)}]\s*$/.test(text) ? script.wordsReaching(text) : wordsOf(text);
  return script.commands.flatMap((command) => {
    const { text, rule } = command;
    if (rule !== undefined && /install/.test(targetsOf(rule))) return [];
    const parts = [...WRITES, REMOVES].flatMap((pattern) => captured(text, pattern));
    return [...parts, ...(rule === undefined ? [] : [targetsOf(rule)])]
      .flatMap(named)
      .filter((word) => !/[*%]/.test(word));
  });
}

/** Words for the files that a script copies to another name, under which other sources may include them. */
export function renamedBy({ commands }: BuildScript): string[] {
  const copy = /\b(?:cp|ln)\s+(?:-\w+\s+)*((?:\S*\/)?([\w.-]+))\s+(?:\S*\/)?(?!\2(?![\w.-]))[\w-]+\.\w+(?![\w./])/g;
  return commands.flatMap(({ text }) => captured(text, copy)).flatMap(wordsOf);
}

/** Words for the files that a script installs. A folder stands for all that it holds, and `=path` for one file. */
export function installedBy(script: BuildScript, exists: (file: string) => boolean = () => false): string[] {
  const folder = path.posix.dirname(script.path);
  const isMoving = script.commands.some(({ text }) => MOVES_NAMES.test(text));
  const fromHere = (text: string): string =>
    folder === '.' ? text.replace(OWN_FOLDER, '').replace(ROOT_FOLDER, '') : text.replace(OWN_FOLDER, '');
  return script.commands.flatMap((command) => {
    const { text, rule = '' } = command;
    const copiesFolder = /\binstall\s*\(\s*DIRECTORY|\binstall_subdir|\bcp\s+-\w*[rRa]/i.test(text);
    if (!INSTALLS.test(text) && !isInstalling(command) && !/^\s*install\s+-/.test(text)) return [];
    const given = text.replace(/\bDESTINATION\s+\S+|\binstall_dir\s*:[^,)]*/g, '');
    const texts = script.textsReaching(/\$[<^?]/.test(text) ? `${given} ${rule}` : given).map(fromHere);
    const isPlain = !isMoving && !texts.some((one) => MOVES_NAME.test(one));
    return texts.flatMap(wordsOf).flatMap((word) => {
      // A name that nothing is put before means the file beside the script, and none of its namesakes.
      const beside = path.posix.join(folder, word);
      if (isPlain && !word.startsWith('/') && exists(beside)) return `=${beside}`;
      const whole = word.replace(/\/\*?$/, '');
      return copiesFolder || word.endsWith('/*') ? [word, `${whole}/*`, `${whole}/*/*`] : [word];
    });
  });
}
