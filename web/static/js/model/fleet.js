// A fleet's scenario is the body of /v1/fleet-plans or, once it has orders to serve, of /v1/replays.

import {paceOf} from './orders.js';
import {planRequest, without} from './scenario.js';
import {positionOn} from './site.js';
import {rounded} from './text.js';

/** @import {Box, Log, Scenario, Spot, Vehicle} from './types.js' */
/** @import {Position, Site} from './site.js' */

/**
 * The view of a lone vehicle knows only coordinates on open ground. Any other request becomes a fleet of one.
 * @param {Scenario} request
 * @param {boolean} onLanes
 */
export const fitForPage = (request, onLanes) =>
  !request.vehicles && (onLanes || request.start_place || request.demand?.log || request.outcomes?.some(({place}) => place))
    ? asFleet(request)
    : request;

/**
 * @param {Scenario} scenario
 * @returns {Scenario}
 */
export function asFleet(scenario) {
  const {start, start_place, start_level, vehicles = [{id: 'R1', start, start_place, start_level}]} = scenario;
  return scenario.vehicles ? scenario : {...without(planRequest(scenario), 'start', 'start_place', 'start_level'), vehicles};
}

/**
 * Asks where the vehicles should wait now. The history of a replay gives the demand and its pace.
 * @param {Scenario} scenario
 * @param {Log | null} log that of the history
 * @returns {Scenario | null} null until that log is known
 */
export function stagingRequest(scenario, log) {
  const {history} = scenario;
  if (!history) return scenario;
  const request = without(scenario, 'history', 'orders', 'service', 'limit', 'move_costs', 'lookahead', 'timeline');
  const gap = paceOf(history, log);
  if (gap === null) return null;
  const reveal = {type: 'exponential', rate: rounded(1 / gap)};
  if (!history.list) return {...request, reveal, demand: history, branch_paths: false};
  const places = new Map();
  for (const {place, target} of history.list) {
    const key = String(place ?? target);
    const probability = (places.get(key)?.probability ?? 0) + 1 / history.list.length;
    places.set(key, {...(place === undefined ? {target} : {place}), probability});
  }
  return {...request, reveal, outcomes: [...places.values()], branch_paths: false};
}

/**
 * @param {Vehicle} vehicle
 * @param {Site | null} site
 */
export const startOf = ({start, start_place: place, start_level: level}, site) => positionOn(site, place, start, level);

/**
 * @param {Vehicle} vehicle
 * @param {Position & {id?: string}} position a named place, or a point
 */
export function moveVehicle(vehicle, {id, at}) {
  for (const name of /** @type {const} */ (['start', 'start_place', 'start_level'])) delete vehicle[name];
  Object.assign(vehicle, id === undefined ? {start: at} : {start_place: id});
}

/**
 * @param {Scenario} scenario
 * @param {Position & {id?: string}} position
 */
export function addVehicle(scenario, position) {
  const vehicles = (scenario.vehicles ??= []);
  let number = vehicles.length + 1;
  while (vehicles.some(({id}) => id === `R${number}`)) number++;
  moveVehicle(vehicles[vehicles.push({id: `R${number}`}) - 1], position);
}

/** How long a vehicle that is marked busy stays so, until that is edited. */
const busySeconds = 60;

/** @param {Vehicle} vehicle */
export function toggleBusy(vehicle) {
  if (vehicle.free_in) delete vehicle.free_in;
  else vehicle.free_in = busySeconds;
}

/**
 * Lists the spots of a scenario, which are by default the parking nodes of its layout.
 * @param {Scenario} scenario
 * @param {Site | null} site
 * @returns {Spot[]}
 */
export const spotsOf = ({waiting}, site) =>
  waiting ? (waiting.spots ?? []) : (site?.nodes ?? []).filter(({parking}) => parking).map(({id}) => ({place: id}));

/**
 * Spells out the default spots, for an edit. Where vehicles could wait anywhere, each keeps a spot where it stands.
 * @param {Scenario} scenario
 * @param {Site | null} site
 */
export function explicitSpots(scenario, site) {
  let spots = spotsOf(scenario, site);
  if (!scenario.waiting && spots.length === 0) {
    const starts = (scenario.vehicles ?? []).map(({start, start_place: place, start_level: level}) =>
      start ? {at: start, level} : {place},
    );
    spots = [...new Map(starts.map((spot) => [JSON.stringify(spot), spot])).values()];
  }
  scenario.waiting = {...scenario.waiting, spots};
  return spots;
}

/** @param {Position & {id?: string}} position */
export const spotAt = ({id, at}) => (id === undefined ? {at} : {place: id});

/**
 * @param {Scenario} scenario
 * @param {Site | null} site
 */
export const waitsAnywhere = (scenario, site) =>
  scenario.waiting ? Boolean(scenario.waiting.areas?.some(({id}) => id === 'anywhere')) : spotsOf(scenario, site).length === 0;

/**
 * @param {Scenario} scenario
 * @param {Site | null} site
 * @param {Box | null} bounds of the world, or null to allow only the spots and the other areas
 */
export function allowAnywhere(scenario, site, bounds) {
  const spots = explicitSpots(scenario, site);
  const areas = [
    ...(scenario.waiting?.areas ?? []).filter(({id}) => id !== 'anywhere'),
    ...(bounds ? [{id: 'anywhere', rect: bounds}] : []),
  ];
  scenario.waiting = {...(spots.length > 0 && {spots}), ...(areas.length > 0 && {areas})};
}
