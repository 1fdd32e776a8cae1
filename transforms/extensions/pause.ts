import { blankLine, splice, type NewItem } from '@fortlift/engine';
import { actionOf, evaluateInteger, typeOf, type Unit } from '@fortlift/semantics';
import { addInternalProcedures } from '../shared/places';
import { flatText } from '../shared/text';
import { isInternal } from '../shared/units';
import { stays, type Fix } from './fix';

function waiting(name: string): NewItem[] {
  return [
    { lines: ['! Does what PAUSE did: "go" resumes the program, and any other input ends it.'] },
    `subroutine ${name}(message)`,
    'use, intrinsic :: iso_fortran_env, only: error_unit',
    'character(len=*), intent(in) :: message',
    'character(len=80) :: answer',
    'integer :: read_status',
    "write (error_unit, '(2a)') 'PAUSE ', message",
    "write (error_unit, '(a)') 'To resume execution, type go.  Other input will terminate the job.'",
    "read (*, '(a)', iostat=read_status) answer",
    "if (read_status /= 0 .or. answer /= 'go') stop",
    "write (error_unit, '(a)') 'RESUMED'",
    `end subroutine ${name}`,
  ];
}

/** One internal subroutine serves a unit and the procedures in it. */
export function pauseFixes(unit: Unit): Fix[] {
  if (isInternal(unit) || unit.kind === 'module' || unit.kind === 'submodule') return [];
  const reports: Fix[] = [];
  const pauses = [unit, ...unit.children].flatMap((scope) =>
    scope.scope.execution.flatMap((statement) => {
      const node = actionOf(statement.node);
      if (node.kind !== 'pause') return [];
      const { value } = node;
      const code = value && evaluateInteger(value, scope);
      const message =
        !value || code !== undefined
          ? `'${code ?? ''}'`
          : typeOf(value, scope)?.base === 'character'
            ? flatText(statement, value)
            : undefined;
      if (message && !unit.irregular) return [{ statement, node, message }];
      reports.push(stays(statement, 'PAUSE', 'give it a constant code, in a unit with one header and one END'));
      return [];
    }),
  );
  if (pauses.length === 0) return reports;
  const name = unit.freshName('wait_for_go');
  const calls = pauses.map(({ statement, node, message }) => splice(statement, node, `call ${name}(${message})`));
  const edits = [...calls, ...addInternalProcedures(unit, [...(unit.contains ? [blankLine] : []), ...waiting(name)])];
  return [{ messageId: 'pause', at: pauses[0].statement, edits }, ...reports];
}
