// The card around the Pareto front.

import {frontRequest, unitsOf} from '../model/scenario.js';
import {percent, rounded} from '../model/text.js';
import {adopting, placeOnFront} from '../model/tradeoff.js';
import {replace, state, update, watch} from '../store.js';
import {chart} from './chart.js';
import {note, numberField, picker, row} from './controls.js';
import {copyAsCurl} from './dialogs.js';
import {byId, html, render} from './dom.js';
import {keyEntry} from './marks.js';
import {explanation} from './problems.js';

/** @import {Scenario} from '../model/types.js' */
/** @import {Choice, Tradeoff} from '../model/tradeoff.js' */

export function mountTradeoffs() {
  const card = byId('tradeoffs', HTMLDetailsElement);
  card.ontoggle = () => update({showFront: card.open});
  watch(['showFront'], () => card.toggleAttribute('open', state.showFront));
  watch(['scenario', 'solved', 'tradeoff', 'problems', 'pointedAt', 'frontOnMap', 'typo', 'showFront', 'dragging'], draw);
}

function draw() {
  const {scenario, tradeoff, problems} = state;
  const front = byId('front', HTMLElement);
  // The front does not follow a drag, which has better uses for the time.
  if (state.dragging) front.firstElementChild?.classList.add('faded');
  if (!scenario || !state.showFront || state.dragging) return;
  const stale = tradeoff !== null && tradeoff.asked !== JSON.stringify(frontRequest(scenario));
  const content = tradeoff?.points.length ? plotted(scenario, tradeoff) : [!problems.front && note('Tracing the front…')];
  render(front, html('div', {class: stale && 'faded', inert: stale}, ...content), ...settings(scenario));
}

/** @type {[string, string][]} */
const fronts = [
  ['worst_expected', 'The worst case'],
  ['risk_expected', 'The risk of a long trip'],
];

/** @param {Scenario} scenario */
function settings(scenario) {
  const {typo, problems} = state;
  /** @param {{target: HTMLInputElement}} event */
  const toggle = ({target}) => update({frontOnMap: target.checked});
  const copy = () => copyAsCurl('/v1/pareto', frontRequest(scenario));
  return [
    row('/front', picker('Trade the average against', fronts, scenario.front ?? 'worst_expected', chooseFront)),
    row(
      '/limit',
      scenario.front === 'risk_expected' && numberField({label: 'Long is more than', pointer: '/limit'}),
      typo?.key === '/limit' && html('div', {class: 'problem', id: 'typo', role: 'alert'}, typo.detail),
      problems.front && !problems.plan && html('div', {class: 'problem', role: 'alert'}, ...explanation(problems.front)),
    ),
    html(
      'div',
      {class: 'row spread'},
      html(
        'label',
        {class: 'check'},
        html('input', {type: 'checkbox', checked: state.frontOnMap, onchange: toggle}),
        'Show on the map',
      ),
      html('button', {class: 'plain link', onclick: copy}, 'Copy the front as curl'),
    ),
  ];
}

/**
 * @param {Scenario} scenario
 * @param {string} front
 */
function chooseFront(scenario, front) {
  scenario.front = front;
  if (front === 'risk_expected')
    scenario.limit = scenario.constraints?.chance?.[0]?.limit ?? rounded(1.2 * (state.solved?.plan.expected_remaining ?? 1), 2);
  else delete scenario.limit;
}

/**
 * @param {Scenario} scenario
 * @param {Tradeoff} tradeoff
 */
function plotted(scenario, tradeoff) {
  const {solved, pointedAt} = state;
  const {limit} = tradeoff;
  const {cost, noun} = unitsOf(scenario, state.map);
  /** @param {Choice} choice */
  const describe = ({objective, mean, criterion}) => {
    const name = objective ? `${objective.beta ? `Risk-sensitive, β ${objective.beta}` : `Robust, δ ${objective.delta}`}. ` : '';
    return `${name}Average ${cost(mean)}, ${limit === undefined ? `worst ${cost(criterion)}` : `risk ${percent(criterion)}`}`;
  };
  const words = {
    x: limit === undefined ? `${noun} left in the worst case` : `chance of more than ${cost(limit)} left`,
    y: `${noun} left on average`,
    describe,
  };
  const current =
    solved && JSON.stringify(frontRequest(solved.scenario)) === tradeoff.asked
      ? placeOnFront(solved.scenario, solved.plan, limit)
      : null;
  /** @param {Choice} choice */
  const choose = (choice) => replace(adopting(scenario, choice, limit));
  return [
    chart(tradeoff, current, words, choose),
    html(
      'ul',
      {class: 'key'},
      keyEntry('waypoint', 'This plan'),
      keyEntry('risk-sensitive', 'Risk-sensitive'),
      keyEntry('robust', 'Robust'),
    ),
    html(
      'p',
      {class: 'note readout'},
      pointedAt ? describe(pointedAt) : 'Each dot is a waypoint that no other beats on both counts. Click one to plan for it.',
    ),
  ];
}
