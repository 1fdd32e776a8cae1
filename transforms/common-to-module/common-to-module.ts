import { defineCodemod } from '@fortlift/engine';
import { decide } from './decide';
import type { Decision } from './decision';
import { summarise, type Facts } from './facts';
import { messages, type MessageId } from './messages';
import { rewrite } from './rewrite';

/**
 * Turns each COMMON block into the variables of a module, which every unit imports by name.
 *
 * Members pair by their offset in the block, never by name: a unit that calls a member something else gets
 * `use …, only: a => b`. PARAMETERs in bounds, the values from BLOCK DATA and the comments on members move along. The
 * module is `<block>_common`. It goes at the top of the file if one file holds all its users, else in the file that its
 * BLOCK DATA leaves, else in a new one. A module that declares a block keeps the variables itself, unless it has
 * several and other units declare that one too. Programs that are not
 * linked together get a module each.
 *
 * ```fortran
 *       SUBROUTINE STEP
 *       COMMON /STATE/ DT, TIME
 *       TIME = TIME + DT
 *       END
 *       SUBROUTINE KEEP(R)
 *       COMMON /STATE/ ALL(2)
 * ```
 *
 * becomes
 *
 * ```fortran
 * module state_common
 *   implicit none
 *   real, target :: all(2)
 *   real, pointer :: dt => all(1), time => all(2)
 * end module state_common
 *
 * subroutine step
 *   use state_common, only: dt, time
 * ```
 *
 * A variable has the name that most units give it. Where none is that common, and the units divide the block in
 * different ways, it is named for its place, as in `work_real_12`. Where the storage is only scratch space, so that each
 * group of units is seen to set all that it reads, each group gets variables of its own. A scalar that a procedure lays
 * over an element of its own array becomes that element, and a comment keeps its name.
 *
 * Members are separate variables wherever the units agree on their boundaries, or only one reading is used. Where
 * readings of one type overlap, one array holds the storage. A scalar in it is a pointer in the module, and an array in
 * it is a pointer that each procedure sets on entry; a call that needs the storage from some element on gets that
 * element of the whole array. Where different types overlap, the module ties them with EQUIVALENCE, and the report says
 * so. Offsets are those of gfortran and flang, which align each member to its own size, unless
 * `-fno-align-commons` is given.
 *
 * Members also stay in order where code is seen to run past the end of one. Subscripts and counts are followed through
 * assignments, loops, tests, COMMON and calls, callbacks and scalar dummies included. A size of 1, `LOC`, a count for the
 * BLAS and a buffer for MPI count too. Where a subscript is not known, a member stays with those of its type that follow
 * it if it has two elements, or four and DATA, or if they add up to another array that has the same subscript; but not if that
 * subscript also indexes a member of the same length, which shows parallel tables. The report
 * gives the place of the evidence. Any other overrun by an index that is known only at run time leaves no trace in the
 * source: list such a block in `keep-symbols`.
 *
 * A block that C knows as `name_` keeps that symbol: it becomes one `bind(c)` variable, a structure if it has several
 * members. THREADPRIVATE, and the OpenMP clauses that name a block, list its variables.
 *
 * A block stays if a unit that declares it may not be edited, does not parse or misses an include; if `keep-symbols`
 * lists it, or C knows it and `bind(c)` would not be exact; if several units give it values; or if its layout depends on
 * the preprocessor and is not the same everywhere.
 */
export const commonToModule = defineCodemod<Facts, Decision, MessageId>({
  id: 'common-to-module',
  summary: 'Turns COMMON blocks and BLOCK DATA into module variables.',
  stage: 'storage',
  spansFiles: true,
  messages,
  summarise,
  decide,
  rewrite,
});
