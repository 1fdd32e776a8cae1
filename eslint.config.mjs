import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import globals from 'globals';
import typescript from 'typescript-eslint';

/** Imports point one way. Each package may use those listed, through their entry points. */
const mayImport = {
  syntax: [],
  semantics: ['syntax'],
  engine: ['syntax', 'semantics'],
  transforms: ['syntax', 'semantics', 'engine'],
  report: ['syntax', 'semantics', 'engine'],
  builds: ['syntax', 'semantics', 'engine'],
  git: ['syntax', 'semantics', 'engine'],
  verify: ['syntax', 'semantics', 'engine', 'builds'],
  cli: ['syntax', 'semantics', 'engine', 'transforms', 'builds', 'git', 'report', 'verify'],
  fuzz: [],
};
const packageNames = Object.keys(mayImport).join('|');
const tests = ['**/*.test.ts', '**/test/**', 'transforms/shared/testing.ts'];

const layers = Object.entries(mayImport).map(([name, allowed]) => ({
  files: [name === 'transforms' ? 'transforms/**' : `packages/${name}/**`],
  ignores: tests,
  rules: {
    'no-restricted-imports': [
      'error',
      {
        patterns: [
          {
            regex: `^@fortlift/(?!(${allowed.join('|')})$)`,
            message: `${name} may import only: ${allowed.join(', ') || 'no other package'}.`,
          },
          {
            regex: `^(\\.\\./)+(packages/|transforms(/|$)|(${packageNames})/src)`,
            message: 'Import another package by its name.',
          },
          ...(name === 'transforms' ? [{ regex: '^node:(fs|child_process)', message: 'A codemod does no I/O.' }] : []),
        ],
      },
    ],
  },
}));

export default defineConfig(
  { ignores: ['**/dist/', 'corpus/', 'snapshots/'] },
  js.configs.recommended,
  typescript.configs.recommended,
  {
    languageOptions: { globals: globals.node },
    rules: {
      eqeqeq: 'error',
      '@typescript-eslint/no-unused-vars': ['error', { argsIgnorePattern: '^_', ignoreRestSiblings: true }],
    },
  },
  {
    files: ['**/*.ts'],
    ignores: tests,
    rules: { '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }] },
  },
  {
    files: tests,
    languageOptions: { globals: globals.jest },
    rules: { '@typescript-eslint/no-explicit-any': 'off' },
  },
  { files: ['**/*.cjs'], rules: { '@typescript-eslint/no-require-imports': 'off' } },
  { files: ['packages/report/viewer/**'], languageOptions: { globals: globals.browser } },
  layers,
);
