import { codeUnits, defineCodemod, type RewriteContext } from '@fortlift/engine';
import { actionOf, type SourceModel } from '@fortlift/semantics';
import type { Statement } from '@fortlift/syntax';
import { IntrinsicNames } from '../shared/intrinsic-names';
import { bozInData } from './boz';
import { agreedLengths, lengthEdits, lengthFacts, type LengthFacts } from './character-functions';
import { declarationFixes, specificationFixes } from './declarations';
import { encodeFixes } from './encode';
import { expressionFixes } from './expressions';
import { stays, type Fix, type Id, type Surroundings } from './fix';
import { formatFixes, promptFixes } from './formats';
import { inputOutputFixes } from './io';
import { pauseFixes } from './pause';
import { typedSubroutineFixes } from './typed-subroutines';

type Facts = LengthFacts & { hasWork: boolean };
/** The lengths of character functions, by unit key. */
type Decision = [string, number][];
type Pass = (around: Surroundings) => Fix[];

function statementFixes(statement: Statement, around: Surroundings): Fix[] {
  const node = actionOf(statement.node);
  switch (node.kind) {
    case 'end':
    case 'else':
    case 'common':
      return [];
    case 'format':
      return formatFixes(statement, around.unit);
    case 'data':
      return node.sets.some(({ values }) => values.some(({ value }) => value.kind === 'boz'))
        ? bozInData(statement, around)
        : [];
    case 'io':
      return [
        ...inputOutputFixes(statement, node),
        ...formatFixes(statement, around.unit),
        ...expressionFixes(statement, around),
      ];
    case 'declaration':
    case 'attributeStatement': {
      const hasValues = node.entities.some(({ initializer, values }) => initializer ?? values);
      const fixes = declarationFixes(statement);
      return hasValues ? [...fixes, ...bozInData(statement, around), ...expressionFixes(statement, around)] : fixes;
    }
    case 'action':
      if (node.verb === 'definefile') return [stays(statement, 'DEFINE FILE', "use OPEN with access='direct'")];
      return expressionFixes(statement, around);
    case 'function':
    case 'implicit':
    case 'crayPointer':
      return declarationFixes(statement);
    default:
      return expressionFixes(statement, around);
  }
}

/** Edits within statements come first, because the others copy text from them. */
const passes: Pass[] = [
  (around) => {
    const { header, statements, definitions } = around.unit;
    const fixes = [...(header ? [header] : []), ...definitions.map(([start]) => start)].flatMap(declarationFixes);
    for (const statement of statements) for (const fix of statementFixes(statement, around)) fixes.push(fix);
    return fixes;
  },
  (around) => [
    ...specificationFixes(around.unit),
    ...promptFixes(around.unit),
    ...encodeFixes(around),
    ...pauseFixes(around.unit),
    ...typedSubroutineFixes(around.unit, around.units),
  ],
];

function fixesOf(model: SourceModel, pass: Pass): Fix[] {
  const names = new IntrinsicNames(model);
  return model.allUnits.flatMap((unit) =>
    pass({ unit, units: model.units, isFree: (name) => names.isFree(name, unit) }),
  );
}

function carryOut(context: RewriteContext<Decision, Id>, fixes: readonly Fix[]): void {
  for (const { messageId, at, edits, data } of fixes) {
    if (edits) context.change(messageId, at, edits, data);
    else context.withhold(messageId, at, data);
  }
  context.refresh();
}

/**
 * Replaces vendor syntax and deleted features with standard Fortran that does the same.
 *
 * | from | to |
 * | --- | --- |
 * | `PAUSE` | an internal subroutine that prompts, and waits for `go`, as gfortran does |
 * | `BYTE`, `STATIC`, `VIRTUAL`, `INTEGER N /1/` | `integer(int8)`, `save`, `dimension`, DATA |
 * | `'FF'X`, and BOZ constants outside the places that the standard allows | `z'FF'`, `int(z'FF')`; in DATA for a real, the exact decimal value |
 * | `.XOR.`, logical operators on integers, `.EQ.` on logicals | `.neqv.`, `iand` and its like, `.eqv.` |
 * | `A*-B`, real subscripts, a logical assigned to an integer or the reverse | `a*(-b)`, `int`, `merge` or `/= 0` |
 * | `TYPE`, `ACCEPT`, `ENCODE`, `DECODE`, `READ (U'N)` | `print`, `read`, internal files, `rec=` |
 * | formats with missing or spare commas, a bare `X`, or `$` | standard formats, `advance='no'` |
 * | `NAME=`, `TYPE=`, `READONLY`, `ACCESS='APPEND'`, `DISPOSE=` | `file=`, `status=`, `action=`, `position=` |
 * | a type on a dummy that is a subroutine | no type |
 * | `CHARACTER*(*) FUNCTION` | the length on which all its callers agree |
 *
 * Where compilers differ, as on `2**-1*3`, the result is gfortran's. Cray pointers, STRUCTURE, variable format
 * expressions, descriptors without a width and other specifiers stay as they are, and are reported.
 *
 * ```fortran
 *       IF (A .XOR. B) TYPE 10, X**-2
 *    10 FORMAT (X'RATE'F6.2)
 * ```
 *
 * becomes
 *
 * ```fortran
 * if (a .neqv. b) print 10, x**(-2)
 * 10 format (1x, 'RATE', f6.2)
 * ```
 */
export const extensions = defineCodemod<Facts, Decision, Id>({
  id: 'extensions',
  summary: 'Replaces vendor syntax, PAUSE and assumed-length character functions with standard Fortran.',
  stage: 'features',
  messages: {
    respell: { text: '{what} takes its standard form' },
    pause: { text: 'PAUSE becomes a call that waits in the same way' },
    length: { text: 'the result of {name} gets the length that all its callers give it' },
    vendor: { text: '{what} is not standard Fortran, and stays', hint: '{hint}' },
    prompt: {
      text: "the `$` descriptor stays, because advance='no' may not write the same here",
      hint: "use advance='no' by hand: it differs on files, with tabs and trailing X, and where the list is shorter or longer than the format",
    },
    lengths: {
      text: 'the result of {name} keeps its assumed length, because {reason}',
      hint: 'declare it with one constant length in every caller',
    },
  },

  summarise({ model }) {
    const facts = { ...lengthFacts(codeUnits(model)), hasWork: passes.some((pass) => fixesOf(model, pass).length > 0) };
    return facts.hasWork || facts.assumed.length + facts.declared.length > 0 ? facts : undefined;
  },

  decide(context) {
    const decisions = agreedLengths(context);
    for (const [path, { hasWork }] of context.facts) if (hasWork && !decisions.has(path)) decisions.set(path, []);
    return decisions;
  },

  rewrite(context) {
    if (!context.decision) return;
    const lengths = new Map(context.decision);
    for (const unit of context.model.units) {
      const length = lengths.get(unit.key);
      if (length !== undefined) context.change('length', unit.start, lengthEdits(unit, length), { name: unit.name });
    }
    for (const pass of passes) carryOut(context, fixesOf(context.model, pass));
  },
});
