// Compares a plan with the simple rules, as bars, and states its saving on the best of them.

import {percent} from '../model/text.js';
import {html, svg} from './dom.js';

/** @import {Objective, Scenario} from '../model/types.js' */

/** @typedef {{expected_remaining?: number | null, value?: number | null}} Figures */

/** @param {Objective} objective */
const nameOf = ({type = 'expected', alpha = 0, beta, delta}) =>
  ({
    worst_case: 'The worst case',
    cvar: `The mean of the worst ${percent(1 - alpha)}`,
    risk_sensitive: `The risk-sensitive mean, β ${beta}`,
    distributionally_robust: `The robust mean, δ ${delta}`,
  })[type];

/**
 * Compares the responses, and the objective too if that is something else. The objective then comes first.
 * @param {Scenario} scenario
 * @param {Figures} plan
 * @param {Record<string, Figures>} rivals by name
 * @param {{noun: string, cost: (cost: number) => string}} units
 */
export function savings({objective = {}, move_cost: price, vehicles, constraints}, plan, rivals, {noun, cost}) {
  const aim = nameOf(objective) ?? (!vehicles && (noun === 'cost' || price) ? `The mean ${noun}` : '');
  const parts = [!vehicles && `the ${noun} before the reveal`, price && 'the price of driving'].filter(Boolean).join(' and ');
  const response = noun === 'time' ? 'Mean response, from the order to the arrival' : 'Mean cost after the reveal';
  /** @type {(measure: keyof Figures, title: string) => Element} */
  const group = (measure, title) => {
    const theirs = Object.entries(rivals).map(([name, figures]) => ({name, value: figures[measure] ?? Infinity}));
    const best = theirs.reduce((a, b) => (b.value < a.value ? b : a));
    const ours = plan[measure] ?? 0;
    return html(
      'div',
      {'data-measure': measure},
      html('h3', {}, title),
      ...bars(ours, theirs, cost),
      verdict(ours, best, cost, Boolean(constraints)),
    );
  };
  return [
    aim && group('value', `Your objective: ${aim[0].toLowerCase()}${aim.slice(1)}${parts && `, plus ${parts}`}`),
    group('expected_remaining', response),
  ];
}

/**
 * @param {number} ours
 * @param {{name: string, value: number}[]} rivals with Infinity for one that cannot reach every target
 * @param {(cost: number) => string} written
 */
function bars(ours, rivals, written) {
  const all = [{name: 'This plan', value: ours}, ...rivals];
  const longest = Math.max(...all.map(({value}) => value).filter(Number.isFinite)) || 1;
  return all.map(({name, value}, k) =>
    html(
      'div',
      {class: k === 0 ? 'bar ours' : 'bar'},
      html('span', {}, name),
      html('b', {}, value === Infinity ? '∞' : written(value)),
      svg('svg', {'aria-hidden': 'true'}, svg('rect', {width: percent(Math.min(value / longest, 1)), height: '100%', rx: 3})),
    ),
  );
}

/**
 * @param {number} ours
 * @param {{name: string, value: number}} best
 * @param {(cost: number) => string} written
 * @param {boolean} limited whether the plan keeps constraints, which the simple rules ignore
 */
function verdict(ours, {name, value: theirs}, written, limited) {
  if (theirs === Infinity) return html('p', {class: 'verdict saving'}, 'Only the plan reaches every target.');
  const gap = Math.abs(theirs - ours);
  const amount = `${written(gap)} (${percent(gap / (theirs || 1))})`;
  if (gap <= theirs / 2000) return html('p', {class: 'verdict'}, `The same as ${name.toLowerCase()}.`);
  return ours < theirs
    ? html('p', {class: 'verdict saving'}, `Saves ${amount} on ${name.toLowerCase()}.`)
    : html(
        'p',
        {class: 'verdict'},
        `Gives up ${amount} to ${name.toLowerCase()}${limited ? ', which ignores your limits' : ''}.`,
      );
}

/**
 * Folds away all but a few warnings.
 * @param {string[]} texts
 */
export function warnings(texts) {
  const shown = texts.map((text) => html('p', {class: 'warning'}, text));
  return shown.length > 2
    ? [html('details', {class: 'warnings'}, html('summary', {}, `${shown.length} warnings`), ...shown)]
    : shown;
}
