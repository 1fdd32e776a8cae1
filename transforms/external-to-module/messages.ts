import { buildHint, type Message } from '@fortlift/engine';

export const messages = {
  move: { text: '{names} will be in the module {module}' },
  use: { text: '{unit} gets the procedures that it calls from their modules, and declares those that stay external' },
  repair: { text: 'arguments and dummies in {unit} are made to agree, as an explicit interface requires' },
  split: { text: '{names} will be in a file of its own' },
  f2py: {
    text: '{name} stays external, and gets no intents, because {reason}, and Python would see another signature',
    hint: 'give f2py a signature file, made with `f2py -h`, and move the directives there',
  },
  pinned: {
    text: '{name} stays external, because {reason}',
    hint: 'if it is code in another language that needs the name, pass --external-wrappers, which keeps all linker names',
  },
  build: { text: '{name} stays external, because {reason}', hint: buildHint },
  replaced: {
    text: '{name} stays external, because the link step chooses between this and another procedure of that name',
    hint: 'if no program may take the one for the other, rename one; converting them apart would end that choice without any error',
  },
  library: {
    text: '{name} stays external, because some build takes it from a library instead',
    hint: 'if that build no longer matters, record the others with fortlift init --reset',
  },
  supplied: {
    text: '{name} stays external, because it is a routine that each program may supply for itself at link time',
    hint: 'pass it to its callers as an argument',
  },
  absent: {
    text: '{name} stays external, because some configurations call it without compiling it, and get it from elsewhere',
    hint: 'put its calls under its own condition, or settle that with -D or -U',
  },
  entry: {
    text: '{name} stays external, because it has an ENTRY',
    hint: 'run the entry codemod, or see why that left it',
  },
  irregular: {
    text: '{name} stays external, because the preprocessor gives it more than one header, end or declaration part',
    hint: 'give it one header and one END, or settle the conditions with -D and -U',
  },
  included: {
    text: '{name} stays external, because it stands in an include',
    hint: 'compile it as a source of its own',
  },
  unseen: {
    text: '{name} stays external, because {reason}',
    hint: 'add the file to the project, or pass its folder with -I',
  },
  caller: {
    text: '{name} stays external, because {caller} cannot be given a USE statement: {reason}',
    hint: 'convert it together with all its callers, or pass --external-wrappers',
  },
  bound: {
    text: '{name} stays external, because a procedure pointer, a generic interface, a directive or an intrinsic such as SIGNAL names it',
    hint: 'move it into a module by hand',
  },
  namesake: {
    text: '{name} stays external, because it is passed as an argument, and from a module gfortran would pass the intrinsic of that name',
    hint: 'rename it',
  },
  vendorName: {
    text: '{name} stays external, because a call without EXTERNAL reaches it with some compilers, and their own intrinsic with others',
    hint: 'declare it EXTERNAL in its callers, or rename it',
  },
  declared: {
    text: '{name} stays external, because a procedure is passed for a dummy whose interface it may not match in every detail',
    hint: 'give the procedure and the interface the same types, bounds and intents',
  },
  mismatch: {
    text: '{name} stays external, because a call disagrees with it: {detail}',
    hint: 'make the call and the procedure agree, for instance with a work array of each type',
  },
  doubt: {
    text: '{name} stays external, because we cannot tell whether a call agrees with it: {detail}',
    hint: 'pass a plain variable whose declaration is in the project, and is the same in every build',
  },
  merged: {
    text: '{name} stays external, because a statement calls it twice alike, beside a call that changes what it reads, and an optimiser would call a module function once',
    hint: 'give each call a statement of its own',
  },
  pokes: {
    text: '{name} stays external, because it writes through a Cray pointer for a function, which gfortran would take for pure in a module',
    hint: 'pass the data itself, in place of its address',
  },
  remembers: {
    text: '{name} stays external, because it may keep values in a large array without SAVE, which gfortran overlooks in a module',
    hint: 'run the data-to-initializer codemod too, which writes the SAVE',
  },
  assumedLength: {
    text: '{name} stays external, because its result takes its length from each caller, which a module procedure cannot do',
    hint: 'give the result one length, and declare it so in all callers',
  },
  wrongIntent: {
    text: '{name} stays external, because it does not keep to the intent of {dummy}, and with an interface the optimiser would rely on that',
    hint: 'correct the intent',
  },
  cycle: {
    text: '{name} stays external, because it is in a cycle of calls and modules that gives no order of compilation',
    hint: 'move it into the module that calls it',
  },
  macros: {
    text: '{name} stays external, because it would have to move past a #define or #undef',
    hint: 'put the macro definitions before the first unit of the file',
  },
  wrapper: {
    text: '{name} stays external, because a wrapper could not repeat the declarations of its dummies',
    hint: 'write the wrapper by hand, or leave out --external-wrappers',
  },
  callback: {
    text: 'the dummy procedure {dummy} of {name} gets no interface, because {reason}',
    hint: 'declare the arguments alike in all procedures that are passed for it, or write the interface by hand',
  },
  loose: {
    text: '{unit} declares {name} to fit its own calls, because they disagree with each other or with others in this file',
    hint: 'make all calls of {name} agree, then remove the interface',
  },
  unchecked: {
    text: '{unit} calls {name} through a procedure pointer, because a compiler would reject the calls in this file for their arguments',
    hint: 'make all calls of {name} agree, then call it directly again',
  },
} satisfies Record<string, Message>;

export type Id = keyof typeof messages;
