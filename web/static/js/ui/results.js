// Says in words and figures what the plan is, and what it saves.

import {unitsOf} from '../model/scenario.js';
import {figure, percent} from '../model/text.js';
import {state, watch} from '../store.js';
import {byId, html, render, svg} from './dom.js';

/** @import {Plan, Scenario} from '../model/types.js' */

/** @typedef {ReturnType<typeof unitsOf>} Units */

export function mountResults() {
  watch(['solved', 'map', 'problems'], () => {
    const {solved, problems} = state;
    const results = byId('results', HTMLElement);
    results.classList.toggle('faded', Boolean(problems.plan));
    if (!solved)
      return render(
        results,
        html('h2', {}, 'The plan'),
        html('p', {class: 'note'}, problems.plan ? 'There is none yet.' : 'Planning…'),
      );
    const {scenario, plan} = solved;
    const units = unitsOf(scenario, state.map);
    render(
      results,
      html('h2', {}, problems.plan ? 'The last plan that worked' : 'The plan'),
      html('p', {id: 'advice'}, advice(plan, units)),
      html('h3', {}, `Average ${units.noun} from start to target`),
      ...savings(plan, units),
      html('dl', {}, ...figures(scenario, plan, units).flatMap(([term, value]) => [html('dt', {}, term), html('dd', {}, value)])),
      ...[...(state.map?.warnings ?? []), ...plan.warnings].map((warning) => html('p', {class: 'warning'}, warning)),
    );
  });
  watch(['busy', 'solved'], () => {
    const stats = state.solved?.plan.stats;
    document.body.dataset.busy = String(state.busy > 0);
    render(
      byId('status', HTMLElement),
      stats && `Solved in ${figure(stats.solve_ms)} ms on ${stats.nodes.toLocaleString('en')} grid points`,
    );
  });
}

/**
 * @param {Plan} plan
 * @param {Units} units
 */
function advice({strategies, chosen}, {time}) {
  const {legs} = strategies[chosen];
  const [{arrive, until}] = legs;
  if (strategies.length > 1)
    return `To keep the chance limit, draw lots among ${strategies.length} waypoints. This draw chose the filled star.`;
  if (legs.length > 1) return `Drive to the first star. If the outcome is still open at ${time(until ?? 0)}, go on to the next.`;
  if (until === 0) return 'The outcome is known at once, so drive straight to its target.';
  if (arrive === 0) return 'Stay at the start: no other place is worth the drive.';
  if (until === null)
    return `Head for the star, ${time(arrive)} away, and wait there. Turn to the target as soon as it is known.`;
  if (arrive < 0.99 * until) return `Drive to the star, ${time(arrive)} away, and wait there until the reveal at ${time(until)}.`;
  return `Drive to the star, the best place in reach when the outcome is revealed at ${time(until)}.`;
}

/**
 * @param {Plan} plan
 * @param {Units} units
 */
function savings({expected_total: total, baselines}, {cost}) {
  const rivals = Object.entries({
    'Waiting at the start': baselines.wait.expected_total,
    'Heading for the likeliest': baselines.most_likely.expected_total,
  });
  const longest = Math.max(total, ...rivals.map(([, theirs]) => theirs ?? 0)) || 1;
  /** @type {(name: string, value: number | null, verdict?: Element) => Element} */
  const bar = (name, value, verdict) =>
    html(
      'div',
      {class: verdict ? 'bar' : 'bar ours'},
      html('span', {}, name),
      html('b', {}, value === null ? '∞' : cost(value)),
      svg('svg', {'aria-hidden': 'true'}, svg('rect', {width: percent((value ?? 0) / longest), height: '100%', rx: 3})),
      verdict,
    );
  return [bar('This plan', total), ...rivals.map(([name, theirs]) => bar(name, theirs, compared(total, theirs, cost)))];
}

/**
 * @param {number} ours
 * @param {number | null} theirs
 * @param {(cost: number) => string} written
 */
function compared(ours, theirs, written) {
  if (theirs === null) return html('span', {class: 'verdict'}, 'It cannot reach every target');
  const gap = Math.abs(theirs - ours);
  const amount = `${written(gap)} (${percent(gap / (theirs || 1))})`;
  if (gap <= theirs / 2000) return html('span', {class: 'verdict'}, 'The same as the plan');
  return ours < theirs
    ? html('span', {class: 'verdict saving'}, `The plan saves ${amount}`)
    : html('span', {class: 'verdict'}, `The plan takes ${amount} more`);
}

/**
 * @param {Scenario} scenario
 * @param {Plan} plan
 * @param {Units} units
 * @returns {string[][]} terms and values
 */
function figures(scenario, plan, {cost}) {
  return [
    ['After the reveal, on average', cost(plan.expected_remaining)],
    ['After the reveal, at worst', plan.worst_remaining === null ? 'no bound' : cost(plan.worst_remaining)],
    ...(scenario.constraints?.chance ?? []).map(({limit}, k) => [`Chance of more than ${cost(limit)}`, percent(plan.risks[k])]),
    ['Waypoint', plan.waypoint.map((value) => Number(value.toFixed(scenario.world.crs === 'wgs84' ? 5 : 3))).join(', ')],
  ];
}
