import { posix } from 'node:path';
import { textOf } from '../build-file';
import { escapeRegExp, isObject, stemOf, suffixOf, withoutSuffix } from '../file-index';
import type { Member } from '../listings';
import type { Moves } from '../moves';
import { respell } from '../rename';
import { stemIn } from './expand';
import type { MakeModel } from './model';
import { wordsOf, type Rule } from './parse';

/** Each source that is compiled to an object, with that object. */
export function objectsOf(model: MakeModel): Map<string, Member> {
  return new Map(
    model.mentions
      .filter(({ text }) => isObject(text))
      .reverse()
      .map((member) => [member.source, member]),
  );
}

/** The variable through which the Makefile passes flags to the Fortran compiler. */
export function flagsVariable(model: MakeModel): string {
  const code = [...model.parsed.values()].map((parsed) => parsed.code).join('\n');
  return /\$[({](FFLAGS)[)}]/.exec(code)?.[1] ?? /\$[({](F(?!LINK)\w*(?:FLAGS|OPTS?))[)}]/.exec(code)?.[1] ?? 'FFLAGS';
}

/** The rule of another object, rewritten for this one. */
function copyRule(rule: Rule, model: MakeModel, { source: from, flat }: Member, to: string): string {
  const code = model.codeOf(rule.file);
  const names = new RegExp(`[^\\s;]*(?<![\\w-])${escapeRegExp(stemOf(from))}\\.\\w+`, 'g');
  const head = [rule.targets, wordsOf(code, rule.prerequisites)[0]].map((span) => (span ? textOf(span).trim() : ''));
  const recipe = rule.recipe.map((line) => `\t${textOf(line).trim()}`);
  // As in `$(RAND).o: $(RAND).f`.
  const isStem = (variable: string): boolean =>
    model.expander
      .variable(variable)
      .map(({ text }) => text)
      .join() === stemOf(from);
  return [head.join(': '), ...recipe]
    .join('\n')
    .replace(/\$[({](\w+)[)}](?=\.\w)/g, (reference, name: string) => (isStem(name) ? stemOf(from) : reference))
    .replace(names, (name) => respell(name, from, to, flat && isObject(name)));
}

/** A new object has no rule, so it is found by its name alone. */
export function unruledObjects(model: MakeModel, moves: Moves): Map<string, Member> {
  const found = new Map<string, Member>();
  const values = model.commands
    .flatMap((command) => command.values)
    .filter(({ text }) => isObject(text) && !model.recipeRule(text));
  const objects = objectsOf(model);
  for (const source of moves.added.keys()) {
    const value = objects.get(source) ?? values.find(({ text }) => stemOf(text) === stemOf(source));
    const users = [...objects.keys()].some((other) =>
      [...moves.besides(other), ...moves.newNeeds(other)].includes(source),
    );
    if (value && users) found.set(source, { ...value, source });
  }
  return found;
}

/** Where each object has a rule of its own, a new one gets a copy of its neighbour's. */
export function rulesForNewObjects(model: MakeModel, moves: Moves): string[] {
  const objects = objectsOf(model);
  const ruled = [...objects.values()].filter(
    ({ text }) => model.recipeRule(text) && textOf(model.recipeRule(text)!.targets).trim().split(/\s+/).length === 1,
  );
  const hasImplicit = (object: string): boolean =>
    model.implicitRules.some(({ target }) => stemIn(target, object) !== undefined);
  return [...unruledObjects(model, moves).values()].flatMap(({ source, text }) => {
    if (model.recipeRule(text)) return [];
    const companion = ruled.find((other) => other.source === moves.added.get(source));
    if (!companion && hasImplicit(text) && objects.has(source)) return [];
    const neighbour = companion ?? ruled.find((other) => moves.newNeeds(other.source).includes(source));
    return neighbour ? copyRule(model.recipeRule(neighbour.text)!, model, neighbour, source) : [];
  });
}

/** make has rules of its own for .f and .F, but none for free form. */
export function standardRules(model: MakeModel, moves: Moves): string[] {
  const isNew = (source: string): boolean => !moves.before.get(source);
  const covered = (target: string, source: string): boolean =>
    !!model.recipeRule(target) ||
    model.implicitRules.some(
      (rule) =>
        isObject(rule.target) === isObject(target) &&
        suffixOf(rule.source) === suffixOf(source) &&
        stemIn(rule.target, target) !== undefined,
    );
  const rules = new Set<string>();
  const compile = (suffix: string): string => `$(FC) $(FFLAGS)${suffix.includes('F') ? ' $(CPPFLAGS)' : ''}`;
  for (const { source, text } of objectsOf(model).values()) {
    const suffix = suffixOf(source);
    if (!isNew(source) || covered(text, source)) continue;
    const like = model.implicitRules.find(
      ({ rule, target }) =>
        !rule.pattern && isObject(target) && textOf(rule).includes('$<') && stemIn(target, text) !== undefined,
    );
    // The rules for other folders still tell how this Makefile compiles.
    const elsewhere = model.implicitRules.find(
      ({ rule, target, source: from }) =>
        isObject(target) && /^\.f/i.test(suffixOf(from)) && ['$<', '$@'].every((one) => textOf(rule).includes(one)),
    );
    const recipe =
      (like ?? elsewhere)?.rule.recipe.map((line) => textOf(line).trim()).join('\n\t') ??
      `${compile(suffix)} -c -o $@ $<`;
    rules.add(`${like?.target ?? '%.o'}: ${withoutSuffix(like?.source ?? '%')}${suffix}\n\t${recipe}`);
  }
  const prerequisites = model.statements.flatMap((s) =>
    s.kind === 'rule' && !textOf(s).startsWith('.') ? model.expander.expand(s.prerequisites) : [],
  );
  const wanted = new Set([...model.rules.keys(), ...prerequisites.map((value) => value.text)]);
  for (const { path, program } of moves.after.sources) {
    const target = posix.relative(model.folder, withoutSuffix(path));
    if (!program || !isNew(path) || !wanted.has(target) || covered(target, path) || objectsOf(model).has(path))
      continue;
    // make's own rule would pass the program first, ahead of the modules that it uses.
    rules.add(
      `%: %${suffixOf(path)}\n\t${compile(suffixOf(path))} $(LDFLAGS) $(filter-out $< %.a,$^) $< $(filter %.a,$^) $(LDLIBS) -o $@`,
    );
  }
  return [...rules];
}

/** Declares the suffixes of suffix rules. Gives whether there are any such rules. */
export function declareSuffixes(model: MakeModel): boolean {
  const declarations = model.statements.filter(
    (statement): statement is Rule => statement.kind === 'rule' && textOf(statement.targets).trim() === '.SUFFIXES',
  );
  const declared = declarations.flatMap((rule) => model.expander.expand(rule.prerequisites).map((value) => value.text));
  const rules = model.implicitRules.filter(
    ({ rule }) => textOf(rule.targets).trim().startsWith('.') && !textOf(rule.targets).includes('%') && !rule.pattern,
  );
  const missing = [...new Set(rules.map(({ source }) => suffixOf(source)))].filter(
    (suffix) => /\d\d$/.test(suffix) && !declared.includes(suffix),
  );
  const last = declarations.at(-1);
  const words = last ? wordsOf(model.codeOf(last.file), last.prerequisites) : [];
  if (missing.length > 0 && words.length > 0) last!.file.insert(words.at(-1)!.end, ` ${missing.join(' ')}`);
  else if (missing.length > 0) rules[0].rule.file.insert(rules[0].rule.start, `.SUFFIXES: ${missing.join(' ')}\n`);
  return rules.length > 0;
}
