// Makes a first scenario for a map that someone has just dropped in.

import {position} from './raster.js';
import {rounded} from './text.js';
import {Extent} from './viewport.js';

/** @import {Point, Scenario, StoredMap, World} from './types.js' */
/** @import {Raster} from './raster.js' */

/** A grid of more nodes would not keep up with a drag. */
const liveNodes = 1_200_000;

/**
 * @param {StoredMap} map
 * @returns {World}
 */
export function worldOn({id, kind, width, height, resolution, bounds}) {
  const coarsening = Math.ceil(Math.sqrt((width * height) / liveNodes));
  const [west, south, east, north] = bounds;
  const inDegrees = Math.abs(west) <= 180 && Math.abs(south) < 90 && (east < west || Math.max(east - west, north - south) < 0.9);
  return {
    map: id,
    ...(kind === 'polygons' && inDegrees && {crs: 'wgs84'}),
    ...(kind === 'raster' && {speed: {map: id}}),
    ...(coarsening > 1 && {resolution: rounded(coarsening * resolution, 6)}),
  };
}

/**
 * Spreads a start and three targets over the open floor.
 * @param {World} world
 * @param {StoredMap} map
 * @param {Raster} floor the time from one place to all that are connected with it
 * @returns {Scenario}
 */
export function starterOn(world, map, floor) {
  const extent = new Extent(map.bounds, world.crs === 'wgs84');
  const [start, ...targets] = spread(roomyNodes(floor), 4).map((node) => extent.tidy(position(floor, node)));
  return {
    world,
    start,
    outcomes: targets.map((target, i) => ({id: `target ${i + 1}`, target, probability: [0.3, 0.4, 0.3][i]})),
    reveal: {type: 'fixed', time: rounded(floor.high / 2, 2)},
    snap: rounded(extent.longest / 50, 2),
  };
}

/**
 * Lists nodes from all over the floor that have room around them, or as much as there is.
 * @param {Raster} floor
 * @returns {Point[]}
 */
function roomyNodes({width, height, values, defined}) {
  /** @param {Point} node */
  const open = ([i, j]) => i >= 0 && i < width && Number.isFinite(values[j * width + i]);
  for (let room = Math.ceil(Math.max(width, height) / 16); ; room >>= 1) {
    const stride = Math.max(room >> 2, 1);
    const around = [-room, -room >> 1, 0, room >> 1, room];
    /** @type {Point[]} */
    const nodes = [];
    for (let j = 0; j < height; j += stride) {
      for (let i = 0; i < width; i += stride) {
        if (around.every((di) => around.every((dj) => open([i + di, j + dj])))) nodes.push([i, j]);
      }
    }
    if (room === 0 || nodes.length * stride ** 2 > defined / 5) return nodes;
  }
}

/**
 * Picks points one by one, each as far as can be from those before.
 * @param {Point[]} points
 * @param {number} count
 */
function spread(points, count) {
  const picked = [points[0]];
  while (picked.length < count) {
    const gaps = points.map(([x, y]) => Math.min(...picked.map(([i, j]) => Math.hypot(x - i, y - j))));
    picked.push(points[gaps.indexOf(gaps.reduce((a, b) => Math.max(a, b)))]);
  }
  return picked;
}
