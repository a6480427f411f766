import {Extent} from '../model/viewport.js';
import {ProblemError} from './client.js';
import {client} from './queries.js';

/** @import {Point, StoredMap, World} from '../model/types.js' */
/** @import {Raster} from '../model/raster.js' */

/** @type {Point[]} Shares of the map's width and height. */
const probes = [
  [0.5, 0.5],
  [0.3, 0.3],
  [0.7, 0.7],
  [0.3, 0.7],
  [0.7, 0.3],
  [0.5, 0.1],
  [0.1, 0.5],
  [0.9, 0.5],
  [0.5, 0.9],
];

/**
 * Finds a map's open floor as the planner sees it: all that can be reached from one free place.
 * A probe may land in a closet, so it tries more until one reaches a good part of the map.
 * @param {World} world
 * @param {StoredMap} map
 * @param {AbortSignal} signal
 * @returns {Promise<Raster>}
 */
export async function surveyFloor(world, map, signal) {
  const extent = new Extent(map.bounds, world.crs === 'wgs84');
  let widest;
  let failure;
  for (const probe of probes) {
    const start = extent.at(probe);
    try {
      const floor = await client.field(
        {world, start, outcomes: [{target: start}], snap: extent.longest, field: 'reachable'},
        signal,
      );
      if (!widest || floor.defined > widest.defined) widest = floor;
      if (floor.defined > floor.values.length / 4) break;
    } catch (error) {
      if (!(error instanceof ProblemError && ['start_blocked', 'outside_world', 'unreachable'].includes(error.problem.code)))
        throw error;
      failure = error;
    }
  }
  if (!widest) throw new Error('the map has no free place to drive on; check its thresholds and negate', {cause: failure});
  return widest;
}
