import { at } from '../model';
import type { Part } from '../model';
import type { Scope } from '../scope';
import { driver } from './driver';

/** Above gfortran's limit for the stack, so static unless the flags make every procedure recursive. */
const LARGE = 20_000;

/** Each level of the recursion has its own M, which it needs after the inner call. */
export function recursiveEntry(scope: Scope): Part[] {
  const { project, random } = scope;
  const [name, entry] = [project.globalName('DIVE'), project.globalName('SKIM')];
  project.addUnit(
    [name, entry],
    `RECURSIVE SUBROUTINE ${name}(N, L)`,
    'LOGICAL ADD',
    'M = N*N',
    'ADD = .TRUE.',
    'GO TO 5',
    `ENTRY ${entry}(N, L)`,
    'ADD = .FALSE.',
    at(5, `IF (N .GT. 1) CALL ${random.pick([name, name, entry])}(N - 1, L)`),
    'IF (ADD) L = L + M',
    'END',
  );
  return driver(scope, ['L = 0', `CALL ${name}(${random.int(2, 4)}, L)`, "PRINT *, 'RECURSIVE ENTRY', L"]);
}

/** The inner call takes the alternate return, and the outer one must not. */
export function recursiveAlternateReturn(scope: Scope): Part[] {
  const { project, random } = scope;
  const [outer, inner] = [project.globalName('OUTER'), project.globalName('INNER')];
  project.addUnit(
    [outer],
    `RECURSIVE SUBROUTINE ${outer}(N)`,
    ...(random.chance(60) ? ['SAVE'] : []),
    `CALL ${inner}(N, *10)`,
    "PRINT *, 'RECURSIVE RETURN', N",
    'RETURN',
    at(10, "PRINT *, 'RECURSIVE RETURN 1', N"),
    'END',
  );
  project.addUnit(
    [inner],
    `RECURSIVE SUBROUTINE ${inner}(N, *)`,
    'IF (N .EQ. 0) RETURN 1',
    `CALL ${outer}(N - 1)`,
    'END',
  );
  return [`CALL ${outer}(${random.int(1, 3)})`];
}

/** A table that keeps its values with no SAVE, because the compiler or its flags make it static. */
export function staticTable(scope: Scope): Part[] {
  const { project, random } = scope;
  const size = project.has('static-locals') && random.chance(50) ? 3 : LARGE;
  const [put, get] = [project.globalName('KPUT'), project.globalName('KGET')];
  const table = `DIMENSION M(${size})`;
  if (random.chance(50)) {
    project.addUnit([put], `FUNCTION ${put}(I, N)`, table, 'IF (N .GT. 0) M(I) = N', `${put} = M(I)`, 'END');
    return driver(scope, ['DO 10 I = 1, 3', at(10, `J = ${put}(I, 10*I)`), `PRINT *, 'STATIC TABLE', ${put}(2, 0)`]);
  }
  const stack = ['DATA N /0/', 'N = N + 1', 'M(N) = K', 'RETURN', `ENTRY ${get}(K)`, 'K = M(N)', 'M(N) = 0'];
  project.addUnit([put, get], `SUBROUTINE ${put}(K)`, table, ...stack, 'N = N - 1', 'END');
  return driver(scope, [
    `CALL ${put}(3)`,
    `CALL ${put}(4)`,
    `CALL ${get}(K)`,
    `CALL ${get}(L)`,
    "PRINT *, 'STATIC STACK', K, L",
  ]);
}
