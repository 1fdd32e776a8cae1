import { at } from '../model';
import type { Part } from '../model';
import type { Project } from '../project';
import type { Scope } from '../scope';
import { driver } from './driver';

/** A routine `NAME(V, N)` that prints N words from V on, whatever V is declared as. */
function addReader(project: Project): string {
  const name = project.globalName('SHOW');
  const body = project.random.oneOf<Part[]>(
    () => ['DIMENSION V(N)', "PRINT *, 'WALK', V"],
    () => [`DIMENSION V(${project.random.pick(['1', '*'])})`, 'DO 10 I = 1, N', at(10, "PRINT *, 'WALK', V(I)")],
    () => ['DIMENSION V(2,*)', 'DO 10 J = 1, N/2', at(10, "PRINT *, 'WALK MATRIX', V(1,J), V(2,J)")],
    () => ['DIMENSION V(*)', 'I = N', at(10, "PRINT *, 'WALK DOWN', V(I)"), 'I = I - 1', 'IF (I .GT. 0) GO TO 10'],
  );
  project.addUnit([name], `SUBROUTINE ${name}(V, N)`, ...body, 'END');
  return name;
}

/** A routine with the same arguments that hands them on to `next`. */
function addRelay(project: Project, next: string): string {
  const name = project.globalName('PASS');
  const byCallback = (): Part[] => {
    const caller = project.globalName('APPLY');
    project.addUnit([caller], `SUBROUTINE ${caller}(F, V, N)`, 'DIMENSION V(*)', 'EXTERNAL F', 'CALL F(V, N)', 'END');
    return ['DIMENSION V(*)', `EXTERNAL ${next}`, `CALL ${caller}(${next}, V, N)`];
  };
  const body = project.random.oneOf<Part[]>(
    () => [`CALL ${next}(V, N)`],
    () => ['DIMENSION V(*)', `CALL ${next}(V, N)`],
    () => ['DIMENSION V(1)', 'M = N', `CALL ${next}(V(1), M)`],
    byCallback,
  );
  project.addUnit([name], `SUBROUTINE ${name}(V, N)`, ...body, 'END');
  return name;
}

/** A block of three members that one unit fills by name, and another reads through the first. */
export function walkThroughCalls(scope: Scope): Part[] {
  const { project, random } = scope;
  const size = random.pick([1, 2, 3]);
  const bounds = size === 1 ? '' : `(${size})`;
  const common = `COMMON /${project.globalName('BLK')}/ A${bounds}, B${bounds}, C${bounds}`;
  let reader = addReader(project);
  random.several(0, 2, () => (reader = addRelay(project, reader)));
  return [
    ...driver(scope, [common, 'A = 1.5', 'B = 2.5', 'C = 3.5']),
    ...driver(scope, [common, `CALL ${reader}(A, ${random.int(size + 1, 3 * size)})`]),
  ];
}

/** The subscript leaves the member: by arithmetic, or by a value that no analysis can know. */
export function walkBySubscript(scope: Scope): Part[] {
  const { project, random } = scope;
  const common = `COMMON /${project.globalName('BLK')}/ L(2), M(2), N(2)`;
  const walk = random.oneOf<Part[]>(
    () => ['DO 10 J = 0, 2', 'K = 2*J + 1', at(10, "PRINT *, 'WALK INDEX', L(K)")],
    () => ['K = 2', 'K = K + 1', "PRINT *, 'WALK INDEX', L(K)"],
    () => ['CHARACTER TEXT*2', "TEXT = ' 4'", "READ (TEXT, '(I2)') K", "PRINT *, 'WALK TABLE', L(K)"],
  );
  return [...driver(scope, [common, 'L = 1', 'M = 2', 'N = 3']), ...driver(scope, [common, ...walk])];
}
