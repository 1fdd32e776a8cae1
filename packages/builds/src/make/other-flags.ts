import { textOf } from '../build-file';
import { isObject, suffixOf, withoutSuffix } from '../file-index';
import type { Moves } from '../moves';
import { spelling } from './dependencies';
import { stemIn } from './expand';
import type { ImplicitRule, MakeModel } from './model';
import type { Rule } from './parse';
import { swapSuffix } from './rename';
import { objectsOf } from './rules';
import { wrapped } from './text';

const neutral = /^-([cowg]$|[IJWO]|module|f(fixed|free)-|fixed|free|extend|F[IR]$|132)/;

/** The flags of a rule that may bear on whether a file compiles, and on what it then does. */
function optionsOf(model: MakeModel, { recipe }: Rule): string {
  const words = recipe.flatMap((line) => model.expander.expand(line)).map(({ text }) => text);
  return [...new Set(words.filter((word) => word.startsWith('-') && !neutral.test(word)))].sort().join(' ');
}

/**
 * A Makefile may have a rule for free form already, with other flags. The converted files must not come under it, so
 * they get a rule by name, with the command that they had. Gives those rules.
 */
export function rulesForConverted(model: MakeModel, moves: Moves): string[] {
  const general = model.implicitRules.filter(({ rule }) => !rule.pattern);
  const objects = objectsOf(model);
  const isTwin = (a: ImplicitRule, b: ImplicitRule): boolean =>
    a.target === b.target && withoutSuffix(a.source) === withoutSuffix(b.source);
  const written = [...model.root.sources]
    .flatMap((path) => moves.fateOf(path) ?? [])
    .flatMap((path) => [path, ...moves.besides(path)]);
  const pairs = general.flatMap((old) =>
    general.filter((other) => other !== old && isTwin(old, other)).map((other) => [old, other]),
  );
  return pairs.flatMap(([old, other]) => {
    const [from, to] = [suffixOf(old.source), suffixOf(other.source)];
    const converted = written.filter((path) => suffixOf(path) === to && suffixOf(moves.originOf(path)) === from);
    if (from === to || converted.length === 0 || optionsOf(model, old.rule) === optionsOf(model, other.rule)) return [];
    const members = converted.flatMap((path) => objects.get(path) ?? []);
    if (!isObject(old.target) || members.length < converted.length) {
      old.rule.file.keepsForm(converted, `compiles ${to} files with other flags than ${from} files`);
      return [];
    }
    const names = members.filter(({ text }) => !model.recipeRule(text) && stemIn(old.target, text) !== undefined);
    const head = textOf(old.rule.targets).includes('%')
      ? `${textOf(old.rule.targets).trim()}:${swapSuffix(textOf(old.rule.prerequisites), from, to)}`
      : `${old.target}: ${other.source}`;
    const lines = [
      `# These were ${from} files, and keep the flags of such.`,
      `${wrapped(
        '',
        names.map((member) => spelling(model, member)),
      ).trim()}: ${head}`,
      ...old.rule.recipe.map((line) => `\t${swapSuffix(textOf(line).trim(), from, to)}`),
    ];
    return names.length > 0 ? lines.join('\n') : [];
  });
}
