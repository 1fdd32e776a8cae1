import type { Evidence } from '@fortlift/engine';

export const evidence: Evidence = {
  build: 'make',
  builds: 7,
  runs: [
    {
      subject: './model',
      status: 0,
      stdoutBytes: 40,
      files: 1,
      originalRuns: 2,
      seconds: { before: 12.4, after: 1.5 },
      setAside: [{ where: 'stdout', what: '1 of 9 fields', share: 1 / 9, samples: ['<b>time</b> …'] }],
    },
  ],
  repairs: [{ common: '/work/', cause: 'overrun', reason: 'It is overrun.' }],
  checks: ['address'],
  coverage: {
    statements: 200,
    executed: 199,
    unreached: [{ name: 'idle', file: 'a.f90', line: 3, statements: 1 }],
    unbuilt: ['b.f90'],
  },
  notes: ['No bounds checks.'],
};
