// Reads the scenario being edited, and derives the requests that the page sends from it.

import {figure} from './text.js';
import {boundsAround, Extent} from './viewport.js';

/** @import {Plan, Point, Scenario, StoredMap, Target} from './types.js' */

/**
 * @template {object} T
 * @param {T} object
 * @param {(keyof T)[]} names
 * @returns {T}
 */
export function without(object, ...names) {
  const rest = {...object};
  for (const name of names) delete rest[name];
  return rest;
}

/** @param {Scenario} scenario */
export const planRequest = (scenario) => without(scenario, 'front', 'limit', 'max_points');

/**
 * A front shows every trade-off, so the one chosen so far is left out.
 * @param {Scenario} scenario
 */
export const frontRequest = (scenario) => without(scenario, 'objective', 'constraints');

/**
 * Only the value depends on constraints. Without them, the other fields show even when no plan is feasible.
 * @param {Scenario} scenario
 * @param {string} choice a kind of field, or the index of an outcome
 */
export function fieldRequest(scenario, choice) {
  if (choice === 'value') return {...planRequest(scenario), field: choice};
  const rest = without(planRequest(scenario), 'constraints');
  if (choice === 'reachable') return {...without(rest, 'objective'), field: choice};
  const target = targetsOf(scenario, null)[Number(choice)];
  return target ? {...rest, field: 'outcome', outcome: target.id} : {...rest, field: 'terminal'};
}

/**
 * Asks for the way to a target once it is known.
 * @param {Scenario} scenario
 * @param {Point} start
 * @param {Target} target
 * @param {number} snap a point on a path that hugs a wall can round into it
 * @returns {Scenario}
 */
export const routeRequest = ({world, accuracy, snap: own = 0}, start, {target, changes}, snap) => ({
  world,
  accuracy,
  start,
  outcomes: [{target, changes}],
  snap: Math.max(own, snap),
});

/**
 * Lists the outcomes, or the representatives of a demand, with ids and with probabilities that sum to 1.
 * @param {Scenario} scenario
 * @param {Plan | null} plan
 * @returns {Target[]}
 */
export function targetsOf({outcomes}, plan) {
  if (!outcomes) return plan?.representatives ?? [];
  const total = outcomes.reduce((sum, outcome) => sum + (outcome.probability ?? 1), 0) || 1;
  return outcomes.map((outcome, i) => ({
    ...outcome,
    id: outcome.id ?? outcome.place ?? String(i),
    probability: (outcome.probability ?? 1) / total,
  }));
}

/**
 * Groups the targets that are at one place, as when only the weather is in doubt.
 * @param {Target[]} targets
 * @returns {number[][]} indices
 */
export function sitesOf(targets) {
  const sites = new Map();
  targets.forEach(({target}, i) => sites.set(String(target), [...(sites.get(String(target)) ?? []), i]));
  return [...sites.values()];
}

/**
 * @param {Scenario} scenario
 * @param {StoredMap | null} map
 * @returns {Extent | null} null until the map is known, and for bounds without area
 */
export function extentOf({world}, map) {
  const stored = map?.id === world.map ? map : null;
  const onLanes =
    world.layout?.nodes.map(({at}) => at) ?? (stored?.kind === 'layout' && [stored.bounds.slice(0, 2), stored.bounds.slice(2)]);
  const bounds = onLanes ? boundsAround(onLanes) : (world.bounds ?? stored?.bounds);
  const extent = bounds && new Extent(bounds, world.crs === 'wgs84');
  return extent && extent.width > 0 && extent.height > 0 ? extent : null;
}

/**
 * Gives the words for a scenario's figures. Cost is time unless the world prices it, and metric worlds count seconds.
 * @param {Scenario} scenario
 * @param {StoredMap | null} map
 */
export function unitsOf({world, outcomes = []}, map) {
  const metric = world.crs === 'wgs84' || world.layout || map?.layout || ['ros', 'occupancy_grid'].includes(map?.format ?? '');
  const terrains = [world, ...outcomes.map((outcome) => outcome.changes ?? {})];
  const priced = terrains.flatMap((terrain) => [terrain, ...(terrain.zones ?? [])]).some((part) => part.cost !== undefined);
  /** @param {number} value */
  const time = (value) => figure(value) + (metric ? '\u00a0s' : '');
  return {
    noun: priced ? 'cost' : 'time',
    time,
    cost: priced ? figure : time,
    /** @param {number} value */
    length: (value) => figure(value) + (metric ? '\u00a0m' : ''),
  };
}
