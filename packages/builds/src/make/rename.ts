import { textOf, type BuildFile, type Span } from '../build-file';
import { escapeRegExp, isFortranSuffix, isGlob, isObject, suffixOf, withoutSuffix } from '../file-index';
import { updateFormFlags } from '../form-flags';
import { sourcesByOrigin, type Member } from '../listings';
import type { Moves } from '../moves';
import { namesIn, removeWord, renameName, respell, type RenameContext } from '../rename';
import { isRemoval, type ImplicitRule, type MakeModel } from './model';
import { endOfReference, wordsOf, type Rule, type Statement } from './parse';

export function swapSuffix(text: string, from: string, to: string): string {
  return text.replace(new RegExp(`(?<=^|[%*@)}=,]|\\w:|\\$\\$\\w+)${escapeRegExp(from)}(?!\\w)`, 'g'), to);
}

/** A rule's text, without prerequisites such as an include that has become a module. */
function withoutGoneFiles(rule: Rule, moves: Moves): string {
  return textOf(rule).replace(/[ \t]+([^\s%]+\.\w+)(?!\S)/g, (word, name: string) => {
    const path = moves.filesBefore.find(rule.file.folder, name);
    const fate = path && moves.fateOf(path);
    return path === fate ? word : fate ? word.replace(name, respell(name, path, fate)) : '';
  });
}

/** Gives `.f.o:` and `%.o: %.f` rules the new suffixes, with a copy of the rule for each one that is needed. */
function updateImplicitRules(model: MakeModel, file: BuildFile, { moves, scope }: RenameContext): void {
  const shape = ({ target, source }: ImplicitRule, suffix: string): string =>
    `${target} ${withoutSuffix(source)}${suffix}`;
  const known = new Map(
    model.implicitRules.filter(({ rule }) => !rule.pattern).map((r) => [shape(r, suffixOf(r.source)), r.rule]),
  );
  const modelled = new Map<string, string>();
  // A rule for .f makes a better model for .f90 than one for .F does.
  const own = model.implicitRules
    .filter(({ rule }) => rule.file === file)
    .sort((a, b) => (a.source < b.source ? 1 : a.source > b.source ? -1 : 0));
  for (const implicit of own) {
    const { rule, target, source } = implicit;
    const old = suffixOf(source);
    const among = rule.pattern
      ? model.members(model.expander.expand(rule.targets)).map((member) => member.source)
      : scope;
    const suffixes = moves.suffixesFor(old, among, true);
    if (suffixes.length === 1 && suffixes[0] === old) continue;
    const files = among.filter((path) => suffixOf(path) === old);
    const passed = rule.recipe.flatMap(({ start, end }) => namesIn(file, model.codeOf(file), start, end));
    const between = [target, ...passed.map(textOf)].map(suffixOf).find((each) => isFortranSuffix(each) && each !== old);
    if (between ?? (rule.pattern && suffixes.length > 1)) {
      file.keepsForm(
        files,
        between
          ? `compiles it by way of a ${between} file`
          : 'has one rule for it and for files that keep their suffix',
      );
      continue;
    }
    const wanted = suffixes.filter((suffix) => {
      const key = shape(implicit, suffix);
      const other = rule.pattern || suffix === old ? undefined : known.get(key);
      if (!modelled.has(key)) modelled.set(key, old);
      return !other && (!!rule.pattern || suffix === old || modelled.get(key) === old);
    });
    if (wanted.length === 0) continue;
    const text = withoutGoneFiles(rule, moves);
    file.replace(rule, wanted.map((suffix) => swapSuffix(text, old, suffix)).join('\n\n'));
  }
}

/** `$(SRC:.f=.o)` and its kin. One that missed a source would hand it to `rm $(OBJS)`, so each suffix is covered. */
function updateSubstitutions(code: string, statement: Statement, { moves, scope }: RenameContext): Span[] {
  const done: Span[] = [];
  const { file } = statement;
  const opening =
    /\$[({](?:[\w.-]+:|(?:pat)?subst\s+)([^\s=,]*?)(\.f\w*)(?=\s*[=,])\s*[=,]\s*((?:\$[({]\w+[)}]|[^\s,)}])*)/gi;
  for (const match of code.slice(statement.start, statement.end).matchAll(opening)) {
    const [, prefix, old, to] = match;
    const suffixes = moves.suffixesFor(old, scope, true);
    if (suffixes.length < 2) continue;
    const start = statement.start + match.index;
    const from = match[0].lastIndexOf(old, match[0].search(/[=,]/)) + start;
    const [inner, ...outer] = suffixes.includes(old) ? [old, ...suffixes.filter((suffix) => suffix !== old)] : suffixes;
    const percent = prefix.includes('%') ? '' : '%';
    // `subst` would also cut the .f out of .f90, so it becomes `patsubst`.
    const isSubst = /^..subst/.test(match[0]);
    const wrappers = outer.map((suffix) => `$(patsubst ${percent}${prefix}${suffix},${percent}${to},`).join('');
    const head = isSubst
      ? `$${code[start + 1]}patsubst %${inner},%${to}`
      : code.slice(start, from) + inner + match[0].slice(from - start + old.length);
    file.replace({ start, end: start + match[0].length }, wrappers + head);
    file.insert(endOfReference(code, start, statement.end), ')'.repeat(outer.length));
    done.push({ file, start, end: start + match[0].length });
  }
  return done;
}

function renameIn(code: string, statement: Statement, context: RenameContext): void {
  const { file, start, end } = statement;
  const { moves, scope } = context;
  const text = code.slice(start, end);
  if (text.startsWith('.SUFFIXES')) return;
  if (statement.kind === 'vpath') {
    const old = suffixOf(textOf(wordsOf(code, statement.operands)[0] ?? statement));
    const lines = moves.suffixesFor(old, scope, true).map((suffix) => swapSuffix(textOf(statement), old, suffix));
    return file.replace(statement, lines.join('\n'));
  }
  const done = updateSubstitutions(code, statement, context);
  for (const name of namesIn(file, code, start, end)) {
    if (done.some((span) => span.start <= name.start && name.start < span.end)) continue;
    const written = textOf(name);
    // A suffix in quotes belongs to some other program's script.
    if (written === suffixOf(written) && /["']/.test(code[name.start - 1])) continue;
    if (!/\.f/i.test(suffixOf(written)) || !/[*?%]/.test(written)) {
      renameName(name, context);
      continue;
    }
    const before = code.slice(code.lastIndexOf('\n', name.start) + 1, name.start);
    // `rm *.f` removes preprocessor output. As `rm *.f90` it would remove the user's work.
    if (
      isGlob(written) &&
      (isRemoval(before.split(/[;&|]/).at(-1)!.trim().split(/\s+/)) || /\brm\b|-delete/.test(text))
    )
      continue;
    if (!/filter(-out)?\s[^,]*$/.test(before)) renameName(name, context);
    else {
      const patterns = moves
        .suffixesFor(suffixOf(written), scope, true)
        .map((suffix) => withoutSuffix(written) + suffix);
      const fresh = patterns.filter((pattern) => pattern === written || !code.includes(`filter ${pattern},`));
      if (fresh.length > 0) file.replace(name, fresh.join(' '));
    }
  }
}

/** Makes the names, patterns and rules of one file follow the sources. `models` are the Makefiles that read it.
 * Gives what is left to do once these edits are committed. */
export function renameInMakefile(file: BuildFile, models: MakeModel[], moves: Moves): () => void {
  const [model] = models;
  const { code, statements } = model.parsed.get(file)!;
  const mentions: Member[] = models.flatMap((each) => each.mentions);
  const under = moves.before.sources
    .map(({ path }) => path)
    .filter((path) => models.some((m) => m.folder === '.' || path.startsWith(`${m.folder}/`)));
  const mentioned = [...new Set(mentions.map((member) => member.source))];
  // Programs that only an implicit rule builds are mentioned nowhere.
  const scope =
    models.some((m) => m.implicitRules.some(({ target }) => !isObject(target))) || mentioned.length === 0
      ? [...mentioned, ...under]
      : mentioned;
  const mentionedAt = sourcesByOrigin(mentions);
  const sourcesAt = (name: Span): string[] => {
    const isComputed = mentionedAt(name).length === 0 && /\$[({].*\.\w+$/.test(textOf(name));
    const values = isComputed ? model.expander.expand(name) : [];
    return [...mentionedAt(name), ...values.flatMap(({ text }) => moves.filesBefore.find(model.folder, text) ?? [])];
  };
  const context: RenameContext = { moves, scope, sourcesAt, remove: removeWord };

  updateImplicitRules(model, file, context);
  for (const statement of statements) {
    if (statement.kind === 'rule' && !ruleStays(model, statement, moves)) continue;
    const isImplicit = model.implicitRules.some(({ rule }) => rule === statement);
    if (!isImplicit) renameIn(code, statement, context);
  }
  // Flags may stand in the rules that were just rewritten.
  return () => updateFormFlags(file, scope, moves);
}

/** Removes the rule of a source that goes, and one that only ties objects to includes that go. */
function ruleStays(model: MakeModel, rule: Rule, moves: Moves): boolean {
  const targets = model.expander.expand(rule.targets);
  const members = model.members(targets);
  const isGone =
    members.length > 0 && members.length >= targets.length && members.every(({ source }) => !moves.fateOf(source));
  const prerequisites = wordsOf(model.codeOf(rule.file), rule.prerequisites).map((word) =>
    moves.filesBefore.find(model.folder, textOf(word)),
  );
  const isEmptied =
    members.length > 0 &&
    rule.recipe.length === 0 &&
    prerequisites.length > 0 &&
    prerequisites.every((path) => path && !moves.fateOf(path));
  if (!isGone && !isEmptied) return true;
  const lines: Span = { ...rule, end: Math.min(rule.end + rule.file.newline.length, rule.file.text.length) };
  rule.file.replace(lines, '');
  return false;
}
