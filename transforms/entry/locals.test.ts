import { fixed } from '../shared/testing';
import { convertAndRun } from '../test/behaviour';
import { entry } from './entry';

test('-fno-automatic shares the locals of a RECURSIVE procedure with ENTRY between its levels', async () => {
  const source = fixed(
    ...['L = 0', 'CALL DIVE(3, L)', 'PRINT *, L', 'END'],
    ...['RECURSIVE SUBROUTINE DIVE(N, L)', 'LOGICAL ADD', 'M = N*N', 'ADD = .TRUE.', 'GO TO 5'],
    ...['ENTRY SKIM(N, L)', 'ADD = .FALSE.', '5 IF (N .GT. 1) CALL SKIM(N - 1, L)', 'IF (ADD) L = L + M', 'END'],
  );
  const flags = ['-fno-automatic'];
  const { text, printed } = await convertAndRun([entry], { 'a.f': source }, { fflags: flags[0], builds: [flags] });
  expect(text).not.toMatch(/entry skim/i);
  expect(printed[0].trim()).toBe('0');
});

test('a worker has its own copy of a constant, and shares a saved local', async () => {
  const shared = Array.from({ length: 14 }, (_, n) => `PRINT *, K + M + ${n}`);
  const source = fixed(
    ...['CALL A', 'CALL B', 'END', 'SUBROUTINE A', 'SAVE K, M', 'DATA K /5/', 'M = K', 'GO TO 10'],
    ...['ENTRY B', 'M = -K', '10 CONTINUE', ...shared, 'END'],
  );
  expect((await convertAndRun([entry], { 'a.f': source })).text).toMatch(
    /subroutine a_shared\(\)\n\s*use a_state, only: m\n/i,
  );
});
