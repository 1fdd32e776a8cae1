import { readdirSync } from 'node:fs';
import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import { createNodeResolver, importX } from 'eslint-plugin-import-x';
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

const codemodFolders = readdirSync(new URL('transforms', import.meta.url), { withFileTypes: true })
  .filter((entry) => entry.isDirectory() && !['dist', 'node_modules', 'shared', 'test'].includes(entry.name))
  .map(({ name }) => name);

const structure = {
  files: ['**/*.ts'],
  ignores: tests,
  plugins: { 'import-x': importX },
  settings: {
    'import-x/extensions': ['.ts'],
    'import-x/resolver-next': [createNodeResolver({ extensions: ['.ts'] })],
  },
  rules: {
    'import-x/no-cycle': ['error', { ignoreExternal: true }],
    'import-x/no-restricted-paths': [
      'error',
      {
        zones: codemodFolders.map((name) => ({
          target: [...codemodFolders.filter((other) => other !== name), 'shared'].map((other) => `transforms/${other}`),
          from: `transforms/${name}`,
          message: 'No codemod imports another. Move what they share to transforms/shared or packages/semantics.',
        })),
      },
    ],
  },
};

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
  structure,
);
