// Keeps the site, the order log and the density of targets in step with the scenario.

import {densityOf, mostMarked} from '../model/density.js';
import {demandOf, logOf} from '../model/orders.js';
import {extentOf} from '../model/scenario.js';
import {isOn, siteOf} from '../model/site.js';
import {state, update, watch} from '../store.js';
import {client, Query} from './queries.js';

/** @import {Lane, Log, Place, StoredLog, World} from '../model/types.js' */

export const siteQueries = {site: new Query('site'), log: new Query('log')};

export function followSite() {
  watch(['scenario'], () => {
    if (!state.scenario) return;
    const {map, layout, places} = state.scenario.world;
    const id = logOf(state.scenario);
    siteQueries.site.ask({map, layout, places}, async (signal, show) => {
      const {site} = await loadSite({map, layout, places}, signal);
      show({site, level: site.levels.includes(state.level) ? state.level : (site.levels[0] ?? '')});
    });
    siteQueries.log.ask({id}, async (signal, show) => show({log: id === undefined ? null : await loadLog(id, signal)}));
  });
  let estimated = '';
  watch(['scenario', 'site', 'log', 'level', 'map'], () => {
    const {scenario, site, log, level, map} = state;
    const extent = scenario && extentOf(scenario, map);
    const targets = scenario ? demandOf(scenario, site, log) : [];
    const shown = extent && targets.length > mostMarked ? targets.filter((target) => isOn(target, level)) : [];
    const question = JSON.stringify([shown, extent]);
    if (question !== estimated) update({density: extent && shown.length > 0 ? densityOf(shown, extent) : null});
    estimated = question;
  });
}

/**
 * @param {World} world
 * @param {AbortSignal} signal
 */
export async function loadSite(world, signal) {
  if (world.map === undefined) return {site: siteOf(world, [], null), wgs84: false};
  const route = `/v1/maps/${encodeURIComponent(world.map)}`;
  /** @type {{places: Place[]}} */
  const {places} = await client.get(`${route}/places`, signal);
  /** @type {{lanes: Lane[], wgs84: boolean}} */
  const {lanes, wgs84} = places.length > 0 ? await client.get(`${route}/lanes`, signal) : {lanes: [], wgs84: false};
  return {site: siteOf(world, places, lanes), wgs84};
}

/**
 * @param {string} id
 * @param {AbortSignal} signal
 * @returns {Promise<Log>}
 */
export async function loadLog(id, signal) {
  const route = `/v1/order-logs/${encodeURIComponent(id)}`;
  /** @type {StoredLog} */
  const stored = await client.get(route, signal);
  const {places, ...summary} = await client.get(`${route}/summary`, signal);
  return {...stored, ...summary, counts: places};
}
