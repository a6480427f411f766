import js from '@eslint/js';
import globals from 'globals';

export default [
  {ignores: ['build']},
  js.configs.recommended,
  {
    languageOptions: {globals: globals.node},
    rules: {
      eqeqeq: 'error',
      'prefer-const': 'error',
      'one-var': ['error', 'never'],
      'no-var': 'error',
      'no-shadow': 'error',
      'max-lines': ['error', 350],
      'max-lines-per-function': ['error', 50],
    },
  },
];
