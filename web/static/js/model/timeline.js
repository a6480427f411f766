// Reads the timeline of a replay: where the vehicles are at a time, and the figures so far.

import {endOf, pathUntil} from './trip.js';

/** @import {Baseline, Drive, Path, Point, Policy, Replay} from './types.js' */

/** @type {Record<Policy, {name: string, about: string}>} */
export const policies = {
  hedgeway: {name: 'Hedgeway', about: 'Idle vehicles restage after each order.'},
  home: {name: 'Best fixed homes', about: 'Each vehicle returns to its own spot.'},
  nearest_spot: {name: 'Nearest spot', about: 'Each vehicle takes the nearest free spot.'},
  stay: {name: 'Stay put', about: 'Each vehicle waits where its order ended.'},
};

/** @type {Baseline[]} */
export const baselines = ['home', 'nearest_spot', 'stay'];

/** @param {Replay} replay */
export const strongestBaseline = (replay) =>
  baselines.reduce((best, other) => (replay.policies[other].mean_response < replay.policies[best].mean_response ? other : best));

/**
 * Counts the leading items that pass a test, by bisection.
 * @template T
 * @param {T[]} items
 * @param {(item: T) => boolean} passes
 */
function countWhile(items, passes) {
  let [low, high] = [0, items.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (passes(items[middle])) low = middle + 1;
    else high = middle;
  }
  return low;
}

/**
 * @param {Replay} replay
 * @param {number} time
 */
export const ordersBy = ({timeline}, time) => countWhile(timeline.times, (came) => came <= time);

/**
 * Gives the figures of the orders that have come by a time.
 * @param {Replay} replay
 * @param {Policy} policy
 * @param {number} time
 */
export function figuresAt(replay, policy, time) {
  const {responses, idle_driving: idle} = replay.timeline[policy];
  const orders = ordersBy(replay, time);
  let response = 0;
  for (let k = 0; k < orders; k++) response += responses[k];
  return {response, mean: response / orders, idle: idle[orders - 1]};
}

/**
 * @typedef {object} Pose
 * @property {Point} at
 * @property {string | undefined} level
 * @property {boolean} busy
 * @property {Path} ahead the rest of its idle drive, if it is on one
 */

/**
 * @param {Drive[]} drives those of one vehicle
 * @param {number} time
 * @returns {Pose}
 */
export function poseAt(drives, time) {
  const k = countWhile(drives, ({path}) => path[0][2] <= time) - 1;
  const {path, level, order} = drives[k];
  const rest = path.filter(([, , t]) => t > time);
  const at = endOf(pathUntil(path, time));
  const busy = order !== undefined && (rest.length > 0 || drives[k + 1]?.order === order);
  return {at, level, busy, ahead: busy || rest.length === 0 ? [] : [[...at, time], ...rest]};
}

/**
 * Lists the orders that wait for their vehicle at a time, with how long they have waited.
 * @param {Replay} replay
 * @param {Policy} policy
 * @param {number} time
 */
export function waitingAt({timeline}, policy, time) {
  const {responses, drives: fleet} = timeline[policy];
  /** @type {Map<number, Pose & {waited: number}>} */
  const waiting = new Map();
  for (const drives of fleet) {
    for (let k = countWhile(drives, ({path}) => path[0][2] <= time) - 1; k < drives.length; k++) {
      const {order} = drives[k];
      if (order === undefined) continue;
      const came = timeline.times[order];
      if (came > time) break;
      const reached = came + responses[order];
      // The times of paths are rounded to milliseconds.
      if (time < reached) waiting.set(order, {...poseAt(drives, reached + 0.001), waited: time - came});
    }
  }
  return [...waiting.values()];
}

/**
 * Moves the clock on, and skips a break in which all work is done.
 * @param {Replay} replay
 * @param {number} time
 * @param {number} step
 */
export function advanced(replay, time, step) {
  const rest = 5 * replay.policies.hedgeway.busy_time;
  const orders = ordersBy(replay, time);
  const [last, next = replay.duration] = replay.timeline.times.slice(orders - 1, orders + 1);
  return Math.min(Math.max(time + step, time > last + rest ? next : 0), replay.duration);
}
