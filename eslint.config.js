import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import node from 'eslint-plugin-n';
import globals from 'globals';
import typescript from 'typescript-eslint';

// The folders of src/, as in docs/architecture.md. Each imports only from those before it.
// prettier-ignore
const LAYERS = [
  'core', 'addon', 'options', 'filesystems', 'formats', 'query', 'namespaces', 'mounts',
  'attributes', 'devices', 'usage', 'busy', 'watch', 'verify', 'syscalls', 'context', 'cli',
];

const oneWayImports = LAYERS.slice(0, -1).map((layer, index) => {
  const regex = `^(\\.\\./)+(${LAYERS.slice(index + 1).join('|')})/`;
  const message = `src/${layer}/ lies below that folder.`;
  return {
    files: [`src/${layer}/**/*.ts`],
    rules: { 'no-restricted-imports': ['error', { patterns: [{ regex, message }] }] },
  };
});

export default defineConfig(
  { ignores: ['build', 'dist', '.cache'] },
  js.configs.recommended,
  { languageOptions: { globals: globals.node }, rules: { eqeqeq: 'error' } },
  {
    files: ['src/**/*.ts'],
    extends: [typescript.configs.strictTypeChecked],
    languageOptions: { parserOptions: { projectService: true } },
    rules: {
      '@typescript-eslint/explicit-module-boundary-types': 'error',
      '@typescript-eslint/prefer-literal-enum-member': ['error', { allowBitwiseExpressions: true }],
      '@typescript-eslint/restrict-template-expressions': ['error', { allowNumber: true }],
    },
  },
  oneWayImports,
  {
    // What runs on users' machines must do with the Node that `engines` names.
    files: ['src/**/*.ts', 'scripts/{addon-urls,install,native-sources}.js'],
    plugins: { n: node },
    rules: {
      'n/no-unsupported-features/es-builtins': 'error',
      'n/no-unsupported-features/es-syntax': 'error',
      'n/no-unsupported-features/node-builtins': ['error', { allowExperimental: true }],
    },
  },
);
