import { existsSync, readdirSync } from 'node:fs';
import js from '@eslint/js';
import { createNodeResolver, importX } from 'eslint-plugin-import-x';
import { defineConfig, globalIgnores } from 'eslint/config';
import globals from 'globals';
import tseslint from 'typescript-eslint';

const entries = (folder, keep) =>
  existsSync(folder)
    ? readdirSync(folder, { withFileTypes: true })
        .filter(keep)
        .map((entry) => `${folder}/${entry.name}`)
    : [];

const formats = entries('src/formats', (entry) => entry.isDirectory());

// Top to bottom. A folder imports only from rows below its own.
const LAYERS = [
  ['commands'],
  entries('src', (entry) => entry.isFile()),
  ['src/server', 'src/viewer'],
  ['src/pipeline'],
  ['src/sim', 'src/sensors', 'src/checks'],
  ['src/formats'],
  ['src/transforms'],
  ['src/schemas'],
  ['src/model'],
  ['src/geometry', 'src/usd'],
  ['src/support'],
];

const forbid = (target, from) => from.filter((path) => path !== target).map((path) => ({ target, from: path }));
const zones = [
  ...LAYERS.flatMap((row, depth) => row.flatMap((target) => forbid(target, LAYERS.slice(0, depth + 1).flat()))),
  ...formats.flatMap((format) => forbid(format, formats)),
];

export default defineConfig(
  globalIgnores(['dist', 'out', '.venv']),
  js.configs.recommended,
  { languageOptions: { globals: globals.node } },
  { files: ['bin/*.js'], languageOptions: { sourceType: 'commonjs' } },
  { files: ['test/**/*.ts'], extends: [tseslint.configs.recommended] },
  {
    files: ['{commands,src}/**/*.ts'],
    extends: [tseslint.configs.strictTypeChecked],
    languageOptions: { parserOptions: { projectService: true } },
    plugins: { 'import-x': importX },
    settings: {
      'import-x/extensions': ['.ts'],
      'import-x/parsers': { '@typescript-eslint/parser': ['.ts'] },
      'import-x/resolver-next': [createNodeResolver({ extensionAlias: { '.js': ['.ts', '.js'] } })],
    },
    rules: {
      'import-x/no-cycle': ['error', { ignoreExternal: true }],
      'import-x/no-restricted-paths': ['error', { zones }],
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
      '@typescript-eslint/restrict-template-expressions': ['error', { allowNumber: true, allowBoolean: true }],
      '@typescript-eslint/no-unnecessary-condition': ['error', { allowConstantLoopConditions: true }],
      '@typescript-eslint/no-confusing-void-expression': [
        'error',
        { ignoreArrowShorthand: true, ignoreVoidReturningFunctions: true },
      ],
      '@typescript-eslint/no-unused-vars': ['error', { ignoreRestSiblings: true }],
      eqeqeq: 'error',
    },
  },
  // The library never prints or exits.
  {
    files: ['src/**/*.ts'],
    rules: {
      'no-console': 'error',
      'no-restricted-properties': [
        'error',
        ...['exit', 'stdout', 'stderr'].map((property) => ({ object: 'process', property })),
      ],
    },
  },
);
