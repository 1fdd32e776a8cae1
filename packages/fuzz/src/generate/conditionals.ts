import type { Part } from './model';
import type { Project } from './project';

/** The line that opens a conditional on the program's macros. */
export function openingDirective({ random, macros }: Project): string {
  const [first, second] = random.shuffled(macros);
  return random.oneOf(
    () => `#ifdef ${first}`,
    () => `#ifndef ${first}`,
    () => `#if ${random.pick([first, `!${first}`, `defined(${first})`, `${first} > 0`])}`,
    second !== undefined && (() => `#if defined(${first}) ${random.pick(['&&', '||'])} !defined(${second})`),
  );
}

export function conditional(opening: string, taken: Part[], otherwise?: Part[]): Part[] {
  return [opening, ...taken, ...(otherwise ? ['#else', ...otherwise] : []), '#endif'];
}
