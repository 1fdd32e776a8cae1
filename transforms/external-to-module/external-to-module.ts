import { defineCodemod } from '@fortlift/engine';
import { decide } from './decide';
import type { Decision } from './decision';
import { messages, type Id } from './messages';
import { rewrite } from './rewrite';

/**
 * Puts the external procedures of each file into a module, `<file>_mod`, so that the compiler checks every call.
 * Callers get `use …, only:`, and lose their own type, EXTERNAL and INTERFACE declarations of the procedure.
 *
 * Every call is compared with its procedure first. What an interface would reject is repaired where that is exact:
 *
 * - A scalar for an array becomes `[x]` if it is only read. Else it is copied to and from `x_array(1)`, or declared as
 *   `x(1)`. A scalar dummy that only hands an array on becomes `x(*)`.
 * - An array for a scalar becomes its first element.
 * - A dummy that is declared `x(1)`, or longer than an array that is passed for it, becomes `x(*)`.
 * - A `character*(*)` function gets the length that all its callers give it. A string dummy that is longer than its
 *   argument, and is only used in parts, gets an assumed length.
 *
 * Any other mismatch, such as a real work array that is used for integers, keeps that one procedure external. Its callers
 * still get an interface, from `<file>_interfaces`, in which an argument that comes in several types is `type(*)`; one
 * that comes as a scalar and as an array also gets the compilers' directives for that. Since gfortran compares the calls
 * within a file, the procedure moves to a file of its own. A unit whose calls no such interface takes, as where an
 * argument is missing, calls directly if the build allows mismatches or the compiler cannot tell. Else it gets an
 * interface of its own, or, if its own calls differ in their number of arguments or their strings, a procedure pointer.
 * A build that did without `-fallow-argument-mismatch` still does.
 *
 * Files that call each other in a cycle are split. A procedure in a cycle of calls across files goes into a submodule.
 * A dummy procedure gets an abstract interface if its calls and all procedures that are passed for it agree on one.
 * Its dummies take the names that the comments document, or else the commonest. A procedure that only hands it on takes
 * the interface from the module of the one that calls it.
 *
 * These stay external, and their callers declare them: procedures with no source, those that a program supplies or
 * replaces at link time (such as XERBLA), those listed in `keep-symbols`, and those with a caller that may not be
 * edited. One that C code calls gets `bind(c)` if all its dummies are numbers, and else stays.
 *
 * A module procedure has another linker name. For callers outside the project, `--external-wrappers` adds an external
 * procedure under each old name. Dummy procedures keep their implicit interfaces then.
 *
 * ```fortran
 *       FUNCTION AREA(R)
 *       AREA = 3.14*SQUARE(R)
 *       END
 * ```
 *
 * becomes
 *
 * ```fortran
 * module circle_mod
 *   implicit none
 *   private
 *   public :: area
 * contains
 *   function area(r)
 *     use powers_mod, only: square
 *     real, intent(in) :: r
 *     real :: area
 *     area = 3.14*square(r)
 *   end function area
 * end module circle_mod
 * ```
 */
export const externalToModule = defineCodemod<never, Decision, Id>({
  id: 'external-to-module',
  summary: 'Moves external procedures into modules, so that every call has an explicit interface.',
  spansFiles: true,
  messages,
  decide,
  rewrite,
});
