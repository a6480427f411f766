// Relates plans to a Pareto front: where one lies on it, and which scenario gives a point of it.

import {frontRequest} from './scenario.js';
import {rounded} from './text.js';

/** @import {Objective, Plan, Point, Scenario} from './types.js' */

/**
 * @typedef {object} Choice A waypoint on the chart: a point of the front, or the plan of an objective.
 * @property {number} criterion the worst case or the risk
 * @property {number} mean
 * @property {Point} waypoint
 * @property {boolean} [onHull]
 * @property {Objective} [objective]
 */

/**
 * @typedef {object} Tradeoff
 * @property {string} asked the request, as JSON
 * @property {number | undefined} limit of a risk front
 * @property {Choice[]} points
 * @property {Choice[]} cautious the risk-sensitive and robust plans
 */

/**
 * Lists objectives from mildly to very cautious.
 * @param {number} cost a typical remaining one, since β is per unit of cost
 * @returns {Objective[]}
 */
export const cautiousObjectives = (cost) => [
  ...[0.5, 1.5, 4, 12].map((weight) => ({type: 'risk_sensitive', beta: rounded(weight / (cost || 1), 2)})),
  ...[0.05, 0.1, 0.2, 0.4].map((delta) => ({type: 'distributionally_robust', delta})),
];

/**
 * Gives a plan's two figures on a front.
 * @param {Scenario} scenario
 * @param {Plan} plan its answer
 * @param {number | undefined} limit of a risk front
 * @returns {Choice | null} null if the plan does not tell
 */
export function placeOnFront(scenario, plan, limit) {
  const mean = plan.expected_remaining;
  const criterion = limit === undefined ? (plan.worst_remaining ?? NaN) : riskOf(scenario, plan, limit);
  return Number.isFinite(mean + criterion) ? {mean, criterion, waypoint: plan.waypoint} : null;
}

/**
 * Gives the chance that more than a limit remains. Branches tell it only if the reveal cannot come on the way.
 * @param {Scenario} scenario
 * @param {Plan} plan
 * @param {number} limit
 */
function riskOf({constraints}, {risks, strategies}, limit) {
  const reported = risks[constraints?.chance?.findIndex((chance) => chance.limit === limit) ?? -1];
  if (reported !== undefined || strategies[0].legs[0].until === null) return reported ?? NaN;
  return strategies
    .flatMap(({probability, legs}) =>
      legs.flatMap(({branches}) => branches.map((branch) => (branch.remaining > limit ? probability * branch.probability : 0))),
    )
    .reduce((a, b) => a + b, 0);
}

/**
 * Gives the scenario that asks for a choice, in place of any earlier objective and constraints.
 * @param {Scenario} scenario
 * @param {Choice} choice
 * @param {number | undefined} limit
 * @returns {Scenario}
 */
export function adopting(scenario, {objective, criterion}, limit) {
  if (objective) return {...frontRequest(scenario), objective};
  // Rounding must not take the bound below the point itself.
  const constraints =
    limit === undefined
      ? {max_remaining: rounded(criterion * 1.0001, 5)}
      : {chance: [{limit, probability: rounded(criterion, 12)}]};
  return {...frontRequest(scenario), constraints};
}
