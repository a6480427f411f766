// What an order log says of the demand: where it is, how fast it comes, and which part to replay.

import {targetsOf, without} from './scenario.js';
import {positionOn} from './site.js';
import {rounded} from './text.js';

/** @import {Log, Orders, Point, Scenario} from './types.js' */
/** @import {Position, Site} from './site.js' */

/** The seconds between two orders, where nothing tells. */
export const usualGap = 60;

/** So many orders give a narrow interval, and replay within seconds. */
const firstReplay = 2000;

/** @param {Scenario} scenario */
export const logOf = ({history, demand}) => history?.log ?? demand?.log;

/**
 * Gives the mean gap between orders. That of a stored log leaves out nights and other breaks.
 * @param {Orders} orders
 * @param {Log | null} log
 * @returns {number | null} null if the orders are in another log
 */
export function paceOf({log: id, list}, log) {
  if (!list) return log && log.id === id ? log.working_gap || usualGap : null;
  const times = list.map(({time}) => (typeof time === 'number' ? time : Date.parse(time) / 1000)).sort((a, b) => a - b);
  return (times[times.length - 1] - times[0]) / (times.length - 1) || usualGap;
}

/**
 * Lets a fleet learn from the first half of a log and serve what follows. A log without times of day gives only the demand.
 * @param {Scenario} fleet
 * @param {Log} log
 * @returns {Scenario}
 */
export function withLog(fleet, {id, clock, orders, percentiles, first, last}) {
  const rest = without(fleet, 'outcomes', 'demand', 'reveal', 'history', 'orders', 'constraints', 'branch_paths', 'lookahead');
  const later = percentiles.slice(1);
  const split = later.find(({orders_before: before}) => 2 * before >= orders - 1) ?? later.at(-1);
  const secondsOfDates = (Date.parse(String(last)) - Date.parse(String(first))) / 1000 + 86_400;
  const rate = rounded(clock === 'dates' ? orders / secondsOfDates : 1 / usualGap);
  if (clock === 'dates' || !split)
    return {...without(rest, 'service', 'limit', 'move_costs'), demand: {log: id}, reveal: {type: 'exponential', rate}};
  const end = later.find(({orders_before: before}) => before >= split.orders_before + firstReplay);
  return {
    move_cost: 0.05,
    ...without(rest, 'accuracy', 'seed', 'elapsed', 'ruled_out'),
    history: {log: id, to: split.time},
    orders: {log: id, from: split.time, ...(end && {to: end.time})},
    ...((fleet.objective?.type ?? 'expected') === 'expected' && {lookahead: {}}),
  };
}

/**
 * Lists where orders come, as far as the site knows those places.
 * @param {Scenario} scenario
 * @param {Site | null} site
 * @param {Log | null} log
 * @returns {(Position & {weight: number})[]}
 */
export function demandOf(scenario, site, log) {
  /** @type {{place?: string, target?: Point, level?: string, probability?: number, orders?: number}[]} */
  const entries =
    (log && log.id === logOf(scenario) ? log.counts : null) ??
    scenario.history?.list ??
    scenario.demand?.samples?.map(([x, y, probability]) => ({target: /** @type {Point} */ ([x, y]), probability})) ??
    targetsOf(scenario, null);
  return entries.flatMap(({place, target, level, probability, orders}) => {
    const position = positionOn(site, place, place === undefined ? target : undefined, level);
    return position ? {at: position.at, level: position.level, weight: orders ?? probability ?? 1} : [];
  });
}
