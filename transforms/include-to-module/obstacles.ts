import { buildHint, type Message } from '@fortlift/engine';
import type { Position } from '@fortlift/semantics';

/** Why an include, or part of it, stays. `{what}` is `grid.inc does not become a module` or the like. */
export const reasons = {
  executable: {
    text: '{what}, because it holds executable code',
    hint: 'make the code a procedure, or give the declarations a file of their own',
  },
  statementFunction: { text: '{what}, because it holds a statement function, which sees the names of each includer' },
  data: {
    text: '{what}, because it gives variables initial values',
    hint: 'move the values to the unit that needs them, or make them PARAMETERs',
  },
  statement: { text: '{what}, because it holds more than declarations of variables and constants' },
  pointer: {
    text: '{what}, because {name} is a Cray pointer, which a unit cannot take from a module',
    hint: 'use a Fortran pointer, or move the POINTER statement into a module with the block',
  },
  local: {
    text: '{what}, because {name} is a local or a dummy argument, of which each includer has its own',
    hint: 'declare {name} in the units that use it',
  },
  includer: {
    text: '{what}, because it depends on how the includer declares {name}',
    hint: 'declare {name} in the include, or in another that comes before it',
  },
  implicit: {
    text: '{what}, because its includers have different implicit types for the letter {name}',
    hint: 'declare the types in the include',
  },
  disagree: {
    text: '{what}, because its includers differ in {name}',
    hint: 'give each group of includers its own copy',
  },
  redeclared: {
    text: '{what}, because includers add to what it says of /{name}/',
    hint: 'move their declarations of the block into the include',
  },
  depends: { text: '{what}, because it needs {name}, which stays an include' },
  cycle: { text: '{what}, because it needs the module {name}, which would then need it' },
  conditional: {
    text: '{what}, because the declaration of {name} differs between configurations',
    hint: 'settle the condition with -D or -U',
  },
  macro: {
    text: '{what}, because a module could not be given the meaning that the macro {name} has there',
    hint: 'define {name} in a header that holds only macros, and include that at the top of each file',
  },
  tangled: {
    text: '{what}, because a statement with preprocessor lines in it declares names that would have to part',
    hint: 'split the statement',
  },
  irregular: {
    text: '{what}, because the preprocessor gives this includer several starts, so a USE has no one place',
    hint: 'give the unit one header, or settle the conditions with -D and -U',
  },
  unseen: { text: '{what}, because {name}', hint: 'add the file to the project, or pass its folder with -I' },
  build: { text: '{what}, because {name}', hint: buildHint },
  foreign: { text: '{what}, because {name}' },
  closed: {
    text: '{what}, because one of its includers may not be edited, or they differ in source form',
    hint: 'name all its includers in the paths',
  },
} satisfies Record<string, Message>;

export type Reason = keyof typeof reasons;

export interface Obstacle {
  reason: Reason;
  at: Position;
  name: string;
  /** The place in the includer. */
  other: Position | undefined;
}

export type Id = Reason | 'convert' | 'inline' | 'emptied';
