import type { Message } from '@fortlift/engine';

const stays = (because: string, hint: string): Message => ({ text: `{name} stays external, because ${because}`, hint });

export const messages = {
  move: { text: '{names} will be in the module {module}' },
  use: { text: '{unit} gets the procedures that it calls from their modules, and declares those that stay external' },
  repair: { text: 'arguments and dummies in {unit} are made to agree, as an explicit interface requires' },
  split: { text: '{names} will be in a file of its own' },
  pinned: stays('{reason}', 'give it BIND(C) by hand, or pass --external-wrappers to keep all linker names'),
  replaced: stays(
    'the link step chooses between this and another procedure of that name',
    'convert the two apart, or rename one',
  ),
  supplied: stays(
    'it is a routine that each program may supply for itself at link time',
    'pass it to its callers as an argument, or move it beside them',
  ),
  entry: stays('it has an ENTRY', 'run the entry codemod, or see why that left it'),
  irregular: stays(
    'the preprocessor gives it more than one header, end or declaration part',
    'give it one header and one END, or settle the conditions with -D and -U',
  ),
  included: stays('it stands in an include', 'compile it as a source of its own'),
  unseen: stays('{reason}', 'add the file to the project, or pass its folder with -I'),
  caller: stays(
    '{caller} cannot be given a USE statement: {reason}',
    'convert it together with all its callers, or pass --external-wrappers',
  ),
  bound: stays('a procedure pointer or a generic interface names it', 'move it into a module by hand'),
  mismatch: stays(
    'a call disagrees with it: {detail}',
    'make the call and the procedure agree, for instance with a work array of each type',
  ),
  doubt: stays(
    'we cannot tell whether a call agrees with it: {detail}',
    'settle the macros in the declarations with -D, or pass a variable',
  ),
  assumedLength: stays(
    'its result takes its length from each caller, which a module procedure cannot do',
    'give the result one length, and declare it so in all callers',
  ),
  wrongIntent: stays(
    'it does not keep to the intent of {dummy}, and with an interface the optimiser would rely on that',
    'correct the intent',
  ),
  cycle: stays(
    'it is in a cycle of calls and modules that gives no order of compilation',
    'move it into the module that calls it',
  ),
  macros: stays(
    'it would have to move past a #define or #undef',
    'put the macro definitions before the first unit of the file',
  ),
  wrapper: stays(
    'a wrapper could not repeat the declarations of its dummies',
    'write the wrapper by hand, or leave out --external-wrappers',
  ),
  callback: {
    text: 'the dummy procedure {dummy} of {name} gets no interface, because {reason}',
    hint: 'declare the arguments alike in all procedures that are passed for it, or write the interface by hand',
  },
  unchecked: {
    text: '{unit} calls {name} through a procedure pointer, because a compiler would reject the calls in this file for their arguments',
    hint: 'make all calls of {name} agree, then call it directly again',
  },
} satisfies Record<string, Message>;

export type Id = keyof typeof messages;
