import js from '@eslint/js';
import globals from 'globals';

export default [
  js.configs.recommended,
  {
    rules: {
      eqeqeq: 'error',
      'prefer-const': 'error',
      'one-var': ['error', 'never'],
      'no-var': 'error',
      'no-shadow': 'error',
      'max-lines': ['error', 350],
      'max-lines-per-function': ['error', 50],
      // Names come from requests, and must stay text.
      'no-restricted-properties': ['error', ...['innerHTML', 'outerHTML', 'insertAdjacentHTML'].map((property) => ({property}))],
    },
  },
  {files: ['static/js/**'], ignores: ['static/js/model/**'], languageOptions: {globals: globals.browser}},
  {
    files: ['static/js/model/**'],
    languageOptions: {globals: {TextDecoder: 'readonly'}},
    rules: {'no-restricted-imports': ['error', {patterns: ['../*']}]},
  },
  {files: ['static/js/service/**'], rules: {'no-restricted-imports': ['error', {patterns: ['../ui/*']}]}},
  {files: ['test/**'], languageOptions: {globals: {...globals.node, ...globals.browser}}},
];
