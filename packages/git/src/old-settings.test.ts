import { addFiles, git, makeRepository } from '../../engine/test/trees';
import { configForOld, oldSettings } from './old-settings';
import { Repository } from './repository';

test('patterns that follow a rename pick the old files again', () => {
  const converted = 'exclude = ["own.f90"]\n[[override]]\nfiles = ["plot/*.f90", "!/plot/b.f90"]\n';
  const freed = '[[override]]\nfiles = ["/plot/a.f90"]\nform = "free"';
  const renames: any = [
    ['plot/a.for', 'plot/a.f90'],
    ['plot/b.f', 'plot/b.f90'],
  ];
  expect(configForOld(converted + freed, 'exclude = ["own.f90"]', renames)).toBe(
    'exclude = ["own.f90"]\n[[override]]\nfiles = ["plot/*.f90", "plot/*.for", "plot/*.f", "!/plot/b.f90", "!/plot/b.f"]\n',
  );
});

test.each([
  [
    'the version before the conversion',
    { 'm/fortlift-build.json': '["a.f", "-ffixed-line-length-132"]' },
    '["a.f", "-ffixed-line-length-132"]\n',
  ],
  ['the old names, where there is no such version', {}, '["a.f"]\n'],
])('the record of the build has %s', async (_, earlier, expected) => {
  const root = makeRepository({ 'm/a.f': '', ...earlier });
  git(root, ['mv', 'm/a.f', 'm/a.f90']);
  addFiles(root, { 'm/fortlift-build.json': '["a.f90"]' });
  git(root, ['add', '-A']);
  git(root, ['commit', '-qm', 'Convert']);
  const settings = await oldSettings(new Repository(root), 'HEAD~', ['HEAD']);
  expect(settings.get('m/fortlift-build.json')?.text).toBe(expected);
});
