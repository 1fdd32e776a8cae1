import { buildHint, defineCodemod, type LinkContext } from '@fortlift/engine';
import { includesOf, libraryNames, positionAt, type Position, type SourceModel, type Unit } from '@fortlift/semantics';
import { includesWithin } from '@fortlift/syntax';

interface Obstacle {
  at: Position;
  messageId: 'missing' | 'pasted' | 'fragment';
  name: string;
}

interface Decision {
  path: string;
  /** Includes that read the same in both forms, and must go on doing so. */
  untouched: string[];
  /** The includes that hold the source in fixed form. Only files that are split from it, and have none of them, convert. */
  holding?: string[];
}

type Id = 'convert' | 'missing' | 'pasted' | 'fragment' | 'shared' | 'foreign' | 'clash' | 'build';

const hasFixedSuffix = (path: string): boolean => /\.(?:f|for|ftn|f77|fpp)$/i.test(path);

function freeFormPath(path: string): string {
  const suffix = /\.([^./]*)$/.exec(path)?.[1] ?? '';
  if (/^f(?:9\d|[012]\d)$/i.test(suffix)) return path;
  const stem = suffix ? path.slice(0, -suffix.length - 1) : path;
  // The capital asks for the preprocessor.
  return `${stem}.${/^[A-Z]|^fpp$/.test(suffix) ? 'F90' : 'f90'}`;
}

const missingInclude = (model: SourceModel): Unit['missingCode'][number] | undefined =>
  model.allUnits.flatMap((unit) => unit.missingCode).find(({ name }) => !libraryNames(name));

/** The fixed-form sources that have to stay so, each with its reason reported. */
function blockedSources(context: LinkContext<Obstacle, Id>, isBinding: (include: string) => boolean): Set<string> {
  const { link } = context;
  const blocked = new Set<string>();
  const claimed = new Set<string>();
  for (const file of link.files.values()) {
    if (file.form !== 'fixed') continue;
    const top = { file: file.path, line: 1, column: 1 };
    const obstacle = context.facts.get(file.path);
    const target = freeFormPath(file.path);
    const closed = file.includes.find((include) => isBinding(include) && !context.isEditable(include));
    const foreign = context.includes.get(closed ?? '')?.whyForeign;
    const clashes = target !== file.path && (context.pathExists(target) || claimed.has(target.toLowerCase()));
    claimed.add(target.toLowerCase());
    const isOpen = context.isEditable(file.path) && !context.isProtected(file.path);
    const reason = target === file.path ? undefined : context.whyForbidden('rename', file.path);
    if (isOpen && reason) context.withhold('build', top, { reason });
    else if (isOpen && obstacle) context.withhold(obstacle.messageId, obstacle.at, { name: obstacle.name });
    else if (isOpen && foreign) context.withhold('foreign', top, { include: closed ?? '', reason: foreign });
    else if (isOpen && closed !== undefined) context.withhold('shared', top, { include: closed });
    else if (isOpen && clashes) context.withhold('clash', top, { path: target });
    else if (isOpen && !file.includes.some((include) => isBinding(include) && context.isProtected(include))) continue;
    blocked.add(file.path);
  }
  for (const path of blocked) {
    for (const include of link.files.get(path)?.includes.filter(isBinding) ?? []) {
      for (const other of link.includersOf(include)) {
        if (!blocked.has(other.path)) context.withhold('shared', { file: other.path, line: 1, column: 1 }, { include });
        blocked.add(other.path);
      }
    }
  }
  return blocked;
}

/**
 * Converts fixed form to free form, and renames `.f` to `.f90` and `.F` to `.F90`.
 *
 * Comment marks become `!`, and continuation marks `&`. Blanks inside names, numbers and keywords go, and missing ones
 * are added. A string that ran to the margin keeps the blanks that it was padded with. Card numbers are dropped; other
 * text past the margin, and D lines that the build does not compile, become comments. Everything else keeps its
 * column, unless `layout` runs too.
 *
 * A `.f` file that holds free form is only renamed. A compiler reads an include in the form of the file that includes it, so an include and all its includers are
 * converted together or not at all. Includes keep their names. A new file that is split from such an includer is
 * converted if it does without the include.
 *
 * ```fortran
 * C     Sum the series.
 *       TO TAL = FIRST +
 *      1         SECOND
 * ```
 *
 * becomes
 *
 * ```fortran
 * !     Sum the series.
 *       TOTAL = FIRST + &
 *                SECOND
 * ```
 */
export const freeForm = defineCodemod<Obstacle, Decision, Id>({
  id: 'free-form',
  summary: 'Converts fixed form to free form.',
  messages: {
    convert: { text: 'fixed form becomes free form' },
    missing: {
      text: 'the file stays in fixed form, because its include {name} was not found and may be in fixed form',
      hint: 'pass the folder of the include with -I',
    },
    pasted: {
      text: 'the file stays in fixed form, because the macro {name} is part of a number, which needs blanks to mean nothing',
      hint: 'write the constant without the macro, for instance with a kind parameter',
    },
    fragment: {
      text: 'the file stays in fixed form, because {name} brings continuation lines into this statement',
      hint: 'write those lines in place of the #include, or make a macro of them',
    },
    shared: {
      text: 'the file stays in fixed form, because {include} has to: it or another of its includers is not converted',
      hint: 'convert the include and all its includers in one run',
    },
    build: { text: 'the file stays in fixed form, because {reason}', hint: buildHint },
    foreign: {
      text: 'the file stays in fixed form, because {include} does: {reason}',
      hint: 'write the header so that both forms read it alike: comments that start with !, and statements from column 7',
    },
    clash: { text: 'the file stays in fixed form, because {path} exists', hint: 'rename one of the two' },
  },

  summarise({ model }) {
    if (model.document.form !== 'fixed') return undefined;
    const missing = missingInclude(model);
    if (missing) return { at: positionAt(missing.item), messageId: 'missing', name: missing.name };
    const statements = model.document.preprocessed ? model.items.filter((item) => item.kind === 'statement') : [];
    const split = statements.find((statement) => includesWithin(statement).length > 0);
    if (split) return { at: positionAt(split), messageId: 'fragment', name: includesWithin(split)[0] };
    const pasted = statements.find(({ syntax }) => syntax.pasted);
    if (!pasted) return undefined;
    const { start, end } = pasted.syntax.macros.at(-1) ?? pasted.node;
    return { at: positionAt(pasted), messageId: 'pasted', name: pasted.text.slice(start, end) };
  },

  decide(context) {
    const { link, includes } = context;
    const isBinding = (include: string): boolean => !includes.get(include)?.isFormNeutral;
    const blocked = blockedSources(context, isBinding);
    const isConvertible = (include: string): boolean =>
      context.isEditable(include) && !link.includersOf(include).some(({ path }) => blocked.has(path));
    const untouched = new Set([...includes.keys()].filter((include) => !isConvertible(include)));
    const decisions = new Map<string, Decision>();
    for (const file of link.files.values()) {
      const target = freeFormPath(file.path);
      const isMisnamed =
        file.form === 'free' &&
        hasFixedSuffix(file.path) &&
        !context.flagsOf(file.path).form &&
        !context.whyForbidden('rename', file.path) &&
        !context.pathExists(target);
      if (isMisnamed) decisions.set(file.path, { path: target, untouched: file.includes });
      if (file.form !== 'fixed') continue;
      if (blocked.has(file.path)) {
        const holding = file.includes.filter(isBinding);
        const hasOwnReason =
          context.facts.has(file.path) || context.isProtected(file.path) || context.whyForbidden('rename', file.path);
        if (holding.length > 0 && !hasOwnReason) decisions.set(file.path, { path: file.path, untouched: [], holding });
        continue;
      }
      decisions.set(file.path, {
        path: target,
        untouched: file.includes.filter((include) => untouched.has(include)),
      });
    }
    return decisions;
  },

  print(context) {
    const { document, decision, role, model } = context;
    if (!decision || (document.form !== 'fixed' && role !== 'source') || decision.untouched.includes(document.path))
      return;
    const { holding } = decision;
    if (holding && (role !== 'new' || missingInclude(model) || includesOf(model).some((one) => holding.includes(one))))
      return;
    document.form = 'free';
    if (role !== 'include') document.path = role === 'source' ? decision.path : freeFormPath(document.path);
    context.changed('convert');
  },
});
