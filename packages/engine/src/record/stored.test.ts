import { linkSetsOf } from './links';
import { whyStale } from './stale';
import { parseRecord, recordText } from './stored';

const compile = (name) => ({
  source: `${name}.f`,
  language: 'fortran',
  compiler: 'f77',
  flags: [],
  object: `${name}.o`,
});
const record = {
  configurations: [
    {
      command: 'make',
      compiles: ['main', 'used', 'loose'].map(compile),
      targets: [
        { kind: 'archive', output: 'l.a', inputs: ['used.o'], libraries: [], imports: ['back_'] },
        {
          kind: 'program',
          output: 'p',
          inputs: ['main.o', 'l.a'],
          libraries: ['-lmpi'],
          imports: ['mpi_init__', 'dscal_'],
        },
      ],
      generated: [],
      outsideHeaders: [],
      buildFiles: {},
    },
  ],
};

test('a record that is damaged, or of a later version, is refused', () => {
  const text = recordText(record);
  expect(parseRecord(text)).toEqual(record);
  for (const broken of ['<<<<<<<', text.replace('"flags":0', '"flags":7'), text.replace('"targets"', '"x"')])
    expect(() => parseRecord(broken)).toThrow('is not a record of a build');
  expect(() => parseRecord('{"version":2}')).toThrow('reads record version 1, not 2');
});

test('a program counts with its libraries, and names its imports as Fortran does', () => {
  expect(linkSetsOf(record)).toEqual([{ build: 0, sources: ['main.f', 'used.f'], imports: ['mpi_init', 'dscal'] }]);
});

test('a record is out of date once a source is gone', () => {
  const tree = (...paths) => ({ root: '/p', paths, sources: paths, read: () => undefined });
  expect(whyStale(record, tree('main.f', 'used.f', 'loose.f'))).toBeUndefined();
  expect(whyStale(record, tree('main.f', 'used.f'))).toBe('loose.f is gone');
});
