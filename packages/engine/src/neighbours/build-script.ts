import path from 'node:path';
import { addTo } from '@fortlift/semantics';

const BUILD_FILE =
  /^(?:(?:gnu)?makefile.*|make[._].+|.+\.(?:mk|mak|make|cmake|sh|bash|csh|bat|ac)|cmakelists\.txt|meson\.build|setup\.py|makevars.*)$/i;
const MAKEFILE = /^(?:(?:gnu)?makefile.*|make[._](?!sh$|bat$).+|.+\.(?:mk|mak|make)|makevars.*)$/i;
const ASSIGNMENT =
  /^\s*(?:(?:export|override|set)\s+)?([\w.]+)\s*[:+?!]*=|^\s*(?:set\s*\(|list\s*\(\s*append|file\s*\(\s*glob\w*)\s*(\w+)|\b([\w.]+)\.(?:append|extend)\(|^\s*for(?:each)?[\s(]+(\w+)/gi;

export const isBuildScript = (file: string): boolean => BUILD_FILE.test(path.posix.basename(file));

/** A logical line, or a command whose brackets span several. */
export interface Command {
  text: string;
  /** For a line of a recipe, the head of its rule. */
  rule?: string;
}

/**
 * A build file of any kind, read loosely: as commands, and the file names that can flow into each through variables.
 * It finds too many names rather than too few, so it suits questions for which yes is the safe answer.
 */
export class BuildScript {
  readonly commands: Command[];
  private readonly assignments = new Map<string, string[]>();

  constructor(
    readonly path: string,
    text: string,
  ) {
    const code = text.replace(/(^|[ \t])#.*/gm, '').replace(/\\\r?\n/g, ' ');
    const lines = code.split(/\r?\n/).filter((line) => line.trim() !== '');
    this.commands = MAKEFILE.test(baseName(path)) ? withRules(lines) : joinBrackets(lines);
    for (const { text: command } of this.commands) {
      for (const found of command.matchAll(ASSIGNMENT)) addTo(this.assignments, found.slice(1).join(''), command);
    }
  }

  /** A text, and all assignments to the variables that it mentions. */
  textsReaching(text: string): string[] {
    const texts = new Set([text]);
    for (const one of texts)
      for (const name of one.match(/\w+/g) ?? [])
        for (const value of this.assignments.get(name) ?? []) texts.add(value);
    return [...texts];
  }

  /** A word may be a glob. */
  wordsReaching(text: string): string[] {
    return this.textsReaching(text).flatMap(wordsOf);
  }

  /** Whether a word may name a file. What variables add in front is unknown, so only the end of the path counts. */
  names(word: string, file: string): boolean {
    if (word.startsWith('=')) return file === word.slice(1);
    const tail = word.replace(/^(?:\.{0,2}\/)+/, '');
    if (!/[*%]/.test(tail)) return `/${file}`.endsWith(`/${tail}`);
    const folder = path.posix.dirname(this.path);
    if (tail === word && !tail.includes('/') && folder !== '.' && !file.startsWith(`${folder}/`)) return false;
    const pattern = tail.replace(/[.+]/g, '\\$&').replace(/[*%]+/g, '[^/]*');
    return /\w/.test(tail) && new RegExp(`(?:^|/)${pattern}$`).test(file);
  }
}

const baseName = (file: string): string => path.posix.basename(file);

/** Of `$(DIR)/grid.h` that leaves `DIR` and `/grid.h`. */
export const wordsOf = (text: string): string[] => text.match(/[\w./*%+-]+/g) ?? [];

function withRules(lines: string[]): Command[] {
  let rule: string | undefined;
  return lines.map((text) => {
    if (text.startsWith('\t')) return { text, rule };
    if (/^[^=]*:(?!:?=)/.test(text)) rule = text;
    return { text };
  });
}

function joinBrackets(lines: string[]): Command[] {
  const commands: Command[] = [];
  let depth = 0;
  for (const line of lines) {
    if (depth > 0) commands[commands.length - 1].text += ` ${line}`;
    else commands.push({ text: line });
    const bare = line.replace(/"[^"]*"|'[^']*'/g, '');
    depth = Math.max(0, depth + (bare.match(/[([]/g)?.length ?? 0) - (bare.match(/[)\]]/g)?.length ?? 0));
  }
  return commands;
}
