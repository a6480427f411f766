import {write} from '../model/pointer.js';
import {rounded} from '../model/text.js';
import {adder, note, numberField, picker, remover, row, section} from './controls.js';

/** @import {Scenario} from '../model/types.js' */

/**
 * @typedef {object} Aim
 * @property {string} label
 * @property {{name: string, label: string, about: string, initial: (cost: number) => number}} [parameter]
 */

/** @type {Record<string, Aim>} */
const aims = {
  expected: {label: 'The average'},
  worst_case: {label: 'The worst case'},
  risk_sensitive: {
    label: 'The average, risk-sensitive',
    parameter: {
      name: 'beta',
      label: 'Caution β',
      about: 'The larger β, the more long trips count.',
      initial: (cost) => rounded(4 / cost, 2),
    },
  },
  distributionally_robust: {
    label: 'The average, robust to wrong odds',
    parameter: {name: 'delta', label: 'Doubt δ', about: 'This share of the probability may be misplaced.', initial: () => 0.1},
  },
  cvar: {
    label: 'The worst few outcomes (CVaR)',
    parameter: {name: 'alpha', label: 'Level α', about: 'With 0.8, only the worst fifth counts.', initial: () => 0.8},
  },
};

/**
 * @param {Scenario} scenario
 * @param {number} cost a typical remaining one
 */
export function aimSection({objective}, cost) {
  const chosen = objective?.type ?? 'expected';
  const {parameter} = aims[chosen];
  /** @type {(edited: Scenario, type: string) => void} */
  const choose = (edited, type) => {
    const needed = aims[type].parameter;
    edited.objective = {type, ...(needed && {[needed.name]: needed.initial(cost)})};
    if (type !== 'expected') delete edited.lookahead; // It knows only the mean.
  };
  return section(
    'What matters?',
    '/objective',
    row(
      '/objective/type',
      picker(
        'Minimise',
        Object.entries(aims).map(([type, {label}]) => [type, label]),
        chosen,
        choose,
      ),
    ),
    parameter &&
      row(
        `/objective/${parameter.name}`,
        numberField({label: parameter.label, pointer: `/objective/${parameter.name}`}),
        note(parameter.about),
      ),
  );
}

/**
 * @param {Scenario} scenario
 * @param {number} cost a typical remaining one
 */
export function limitsSection({constraints}, cost) {
  const chances = constraints?.chance ?? [];
  const ceiling = '/constraints/max_remaining';
  return section(
    'Limits after the reveal',
    '/constraints',
    row(ceiling, numberField({label: 'Never more left than', pointer: ceiling, placeholder: 'no limit'})),
    ...chances.map((_, i) => {
      const at = `/constraints/chance/${i}`;
      return row(
        at,
        numberField({label: 'More left than', pointer: `${at}/limit`}),
        remover(`chance limit ${i + 1}`, (edited) => write(edited, at, undefined)),
        numberField({label: 'has at most the chance', pointer: `${at}/probability`}),
      );
    }),
    adder('Add a chance limit', (edited) =>
      write(edited, '/constraints/chance', [...chances, {limit: rounded(0.9 * cost, 2), probability: 0.25}]),
    ),
  );
}
