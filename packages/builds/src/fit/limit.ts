/** What a build cannot do for some files, which are named by their old or their new paths. */
export type Inability =
  /** It copies or generates them, so their text must stay. */
  | { cannot: 'edit'; files: string[] }
  /** It would not find them under other names. */
  | { cannot: 'rename'; files: string[] }
  /** It would not build a new file for them. They are built together, so one of them may take a module in. */
  | { cannot: 'add'; files: string[] }
  /** It gives them the modules only of those files that come earlier in `order`. */
  | { cannot: 'order'; files: string[]; order: string[] }
  /** It would not give them the modules of `provider`. */
  | { cannot: 'use'; files: string[]; provider: string };

/** `reason` reads well after "because". */
export type Limit = Inability & { reason: string };

/** For a build that goes on as it is, whatever becomes of the sources. `order` is that of compilation, if it has one. */
export function unchangeable(files: string[], order: string[] = []): Inability[] {
  return [
    { cannot: 'rename', files },
    { cannot: 'add', files },
    { cannot: 'order', files, order },
  ];
}
