// One way in which a plan can turn out, for the animation.

import {drawDelay} from './reveals.js';

/** @import {Path, Plan, Point, Scenario} from './types.js' */
/** @import {Random} from './reveals.js' */

/**
 * @typedef {object} Trip
 * @property {string} outcome
 * @property {number} revealed the time of the reveal
 * @property {Path} before the drive up to it
 * @property {Path | null} after the drive on, or null if the reveal came on the way and it must be planned
 */

/**
 * Draws a strategy, a reveal time and an outcome by their probabilities.
 * @param {Scenario} scenario
 * @param {Plan} plan
 * @param {string | null} outcome if it is not left to chance
 * @param {Random} random
 * @returns {Trip | null} null if the plan has no branch for the outcome
 */
export function drawTrip(scenario, plan, outcome, random) {
  const endings = plan.strategies
    .flatMap(({probability, legs}) =>
      legs.flatMap((leg, stage) =>
        leg.branches.map((branch) => ({legs: legs.slice(0, stage + 1), leg, branch, weight: probability * branch.probability})),
      ),
    )
    .filter(({branch}) => outcome === null || branch.outcome === outcome);
  if (endings.length === 0) return null;
  let left = random() * endings.reduce((sum, {weight}) => sum + weight, 0);
  const {legs, leg, branch} = endings.find(({weight}) => (left -= weight) < 0) ?? endings[0];
  const revealed = leg.until ?? drawDelay(scenario.reveal, scenario.elapsed ?? 0, random);
  const onTheWay = leg.until === null && revealed < leg.arrive;
  return {
    outcome: branch.outcome,
    revealed,
    before: pathUntil(
      legs.flatMap(({path}) => path),
      revealed,
    ),
    after: onTheWay ? null : leavingAt(branch.path, revealed),
  };
}

/**
 * @param {Path} path
 * @param {number} time
 * @returns {Path}
 */
export const leavingAt = (path, time) => path.map(([x, y, t]) => [x, y, t - path[0][2] + time]);

/**
 * Gives the part of a path that is driven by a time. It ends with where the vehicle is then.
 * @param {Path} path
 * @param {number} time
 * @returns {Path}
 */
export function pathUntil(path, time) {
  const next = path.findIndex(([, , t]) => t > time);
  if (next <= 0) return next < 0 ? [...path, [...endOf(path), time]] : [[path[0][0], path[0][1], time]];
  const [x, y, t] = path[next - 1];
  const [toX, toY, toT] = path[next];
  const share = (time - t) / (toT - t);
  return [...path.slice(0, next), [x + share * (toX - x), y + share * (toY - y), time]];
}

/**
 * @param {Path} path
 * @returns {Point}
 */
export const endOf = (path) => [path[path.length - 1][0], path[path.length - 1][1]];

/** @param {Path} path */
export const arrivalOf = (path) => path[path.length - 1][2];
