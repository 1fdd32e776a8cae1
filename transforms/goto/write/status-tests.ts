import { blankLine, insertBefore, type Edit, type NewItem } from '@fortlift/engine';
import type { LoneLabel, UnitState } from '../read/unit-state';

const MEANINGS: Record<LoneLabel, { comment: string; test: string }> = {
  end: { comment: 'met the end of its file. Any other error', test: 'is_iostat_end(status)' },
  err: { comment: 'met an error. The end of its file', test: 'status > 0' },
};

/** IOSTAT= lets pass what a lone label did not catch, so the test has to stop the program, with gfortran's status. */
function statusTest(label: LoneLabel, name: string): NewItem[] {
  const { comment, test } = MEANINGS[label];
  return [
    { lines: [`! Whether a READ ${comment} stops the program.`] },
    `logical function ${name}(status, message)`,
    'use, intrinsic :: iso_fortran_env, only: error_unit',
    'integer, intent(in) :: status',
    'character(len=*), intent(in) :: message',
    `${name} = ${test}`,
    `if (${name} .or. status == 0) return`,
    "write (error_unit, '(a)') trim(message)",
    'error stop 2',
    `end function ${name}`,
  ];
}

/** The internal functions that stand for a unit's lone END= and ERR= labels. */
export function addStatusTests({ unit, statusTests }: UnitState): Edit[] {
  const items = [...statusTests].flatMap(([label, name]) => [blankLine, ...statusTest(label, name)]);
  return items.length > 0 ? [insertBefore(unit.end, unit.contains ? items : ['contains', ...items.slice(1)])] : [];
}
