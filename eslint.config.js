import { builtinModules } from 'node:module';
import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import globals from 'globals';
import typescript from 'typescript-eslint';

/** A package may import only the packages that come before it. */
const LAYERS = [
  ...['core', 'config'],
  ...['engine', 'sql', 'io', 'duckdb', 'spark'],
  ...['data', 'features', 'multipliers', 'milestones', 'timeseries', 'transforms'],
  ...['spec', 'pipeline', 'live', 'report'],
];
const NODE_ONLY = ['io', 'duckdb', 'spark'];

const NODE_IMPORTS = {
  regex: `^(node:.*|${builtinModules.join('|')}|@featureloom/(${NODE_ONLY.join('|')})(/.*)?|.*/node(/.*)?)$`,
  allowTypeImports: true,
  message: 'This code also runs in a browser. Put Node-only code under src/node.',
};

function restrictImports(files, patterns) {
  return { files, rules: { 'no-restricted-imports': ['error', { patterns }] } };
}

function layerRules(name, position) {
  const allowed = LAYERS.slice(0, position);
  const layering = {
    regex: `^@featureloom/(?!(${allowed.join('|')})(/|$))|^(\\.\\./)+[^./]+/(src|dist)/`,
    message: `${name} may import only, and by name: ${allowed.join(', ') || 'no other package'}.`,
  };
  const source = `packages/${name}/src`;
  if (NODE_ONLY.includes(name)) return [restrictImports([`${source}/**`], [layering])];
  return [
    restrictImports([`${source}/**`], [layering, NODE_IMPORTS]),
    restrictImports([`${source}/node/**`], [layering]),
  ];
}

export default defineConfig(
  { ignores: ['**/dist/', '**/out/', '.nx/', '.spark/', 'coverage/'] },
  js.configs.recommended,
  typescript.configs.recommended,
  { languageOptions: { globals: globals.node }, rules: { eqeqeq: 'error' } },
  {
    files: ['{packages,apps,tools}/*/src/**/*.ts'],
    extends: [typescript.configs.recommendedTypeChecked],
    languageOptions: {
      parserOptions: { project: './tsconfig.json', tsconfigRootDir: import.meta.dirname },
    },
    rules: {
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
      '@typescript-eslint/consistent-type-imports': ['error', { disallowTypeAnnotations: false }],
      'max-lines': ['error', { max: 300, skipBlankLines: true, skipComments: true }],
      'max-lines-per-function': ['error', { max: 50, skipBlankLines: true, skipComments: true }],
      'no-eval': 'error',
      'no-new-func': 'error',
    },
  },
  { files: ['apps/cli/bin/*.js'], rules: { '@typescript-eslint/no-require-imports': 'off' } },
  LAYERS.flatMap(layerRules),
);
