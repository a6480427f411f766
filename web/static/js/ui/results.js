// Says in words and figures what the plan is, and what it saves.

import {unitsOf} from '../model/scenario.js';
import {figure, percent} from '../model/text.js';
import {state, watch} from '../store.js';
import {note} from './controls.js';
import {byId, html, render} from './dom.js';
import {staging} from './fleet-results.js';
import {savings, warnings} from './savings.js';

/** @import {Plan, Scenario} from '../model/types.js' */

/** @typedef {ReturnType<typeof unitsOf>} Units */

export function mountResults() {
  watch(['solved', 'staged', 'map', 'problems'], () => {
    const {solved, staged, problems} = state;
    const results = byId('results', HTMLElement);
    const answer = solved ? lonePlan(solved.scenario, solved.plan) : staged && staging(staged.scenario, staged.plan);
    const title = staged ? 'Staging for the next order' : 'The plan';
    results.classList.toggle('faded', Boolean(problems.plan));
    render(
      results,
      html('h2', {}, answer && problems.plan ? 'The last plan that worked' : title),
      ...(answer ?? [note(problems.plan ? 'There is none yet.' : 'Planning…')]),
    );
  });
  watch(['busy', 'solved', 'staged'], () => {
    const stats = (state.solved ?? state.staged)?.plan.stats;
    document.body.dataset.busy = String(state.busy > 0);
    render(
      byId('status', HTMLElement),
      stats && `Solved in ${figure(stats.solve_ms)} ms on ${stats.nodes.toLocaleString('en')} nodes`,
    );
  });
}

/**
 * @param {Scenario} scenario
 * @param {Plan} plan
 */
function lonePlan(scenario, plan) {
  const units = unitsOf(scenario, state.map);
  const {wait, most_likely: likeliest} = plan.baselines;
  return [
    html('p', {id: 'advice'}, advice(plan, units)),
    ...savings(scenario, plan, {'Waiting at the start': wait, 'Heading for the likeliest': likeliest}, units),
    html('dl', {}, ...figures(scenario, plan, units).flatMap(([term, value]) => [html('dt', {}, term), html('dd', {}, value)])),
    ...warnings([...(state.map?.warnings ?? []), ...plan.warnings]),
  ];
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
 * @param {Scenario} scenario
 * @param {Plan} plan
 * @param {Units} units
 * @returns {string[][]} terms and values
 */
function figures(scenario, plan, {cost}) {
  return [
    ['From the start, on average', cost(plan.expected_total)],
    ['After the reveal, at worst', plan.worst_remaining === null ? 'no bound' : cost(plan.worst_remaining)],
    ...(scenario.constraints?.chance ?? []).map(({limit}, k) => [`Chance of more than ${cost(limit)}`, percent(plan.risks[k])]),
    ['Waypoint', plan.waypoint.map((value) => Number(value.toFixed(scenario.world.crs === 'wgs84' ? 5 : 3))).join(', ')],
  ];
}
