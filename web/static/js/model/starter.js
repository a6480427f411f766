// Makes a first scenario for a map that someone has just dropped in.

import {addVehicle, allowAnywhere, spotAt} from './fleet.js';
import {usualGap} from './orders.js';
import {position} from './raster.js';
import {connectedNodes} from './site.js';
import {rounded} from './text.js';
import {boundsAround, Extent} from './viewport.js';

/** @import {Box, Log, Point, Scenario, StoredMap, World} from './types.js' */
/** @import {Position, Site} from './site.js' */
/** @import {Raster} from './raster.js' */

/** A grid of more nodes would not keep up with a drag. */
const liveNodes = 1_200_000;

const usualFleet = 12;

/** @param {Box} bounds */
const inDegrees = ([west, south, east, north]) =>
  Math.abs(west) <= 180 && Math.abs(south) < 90 && (east < west || Math.max(east - west, north - south) < 0.9);

/** @typedef {{keepOut?: StoredMap, speed?: StoredMap}} Masks */

/**
 * @param {World} world
 * @param {Masks} masks
 * @returns {World}
 */
export function withMasks(world, {keepOut, speed}) {
  const full = typeof world.speed === 'object' ? world.speed.scale : Number(world.speed) || 1;
  // A mask holds shares of the full speed, and a raster holds speeds.
  const layer = speed && {map: speed.id, ...(speed.kind === 'occupancy' && {scale: full})};
  return {...world, ...(keepOut && {keep_out: keepOut.id}), ...(layer && {speed: layer})};
}

/**
 * @param {StoredMap} map
 * @returns {World}
 */
export function worldOn({id, kind, width, height, resolution, bounds}) {
  const coarsening = Math.ceil(Math.sqrt((width * height) / liveNodes));
  return {
    map: id,
    ...(kind === 'polygons' && inDegrees(bounds) && {crs: 'wgs84'}),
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

/** @typedef {Position & {id?: string}} Located A named place, or a point. */

/**
 * @param {World} world
 * @param {Located[]} starts
 * @param {Located[]} targets equally likely, until a log tells better
 */
function fleetOf(world, starts, targets) {
  const outcomes = targets.map(({id, at}, i) => (id === undefined ? {id: `target ${i + 1}`, target: at} : {place: id}));
  const fleet = /** @type {Scenario} */ ({
    world,
    outcomes,
    reveal: {type: 'exponential', rate: rounded(1 / usualGap)},
    move_cost: 0.05,
  });
  for (const start of starts) addVehicle(fleet, start);
  return fleet;
}

/**
 * Picks places that lie far apart.
 * @param {Located[]} places
 * @param {number} count
 */
function spreadPlaces(places, count) {
  const byPoint = new Map(places.map((place) => [place.at, place]));
  return spread([...byPoint.keys()], count).flatMap((at) => byPoint.get(at) ?? []);
}

/**
 * Puts a fleet on a layout's parking nodes. If those are too few, it may wait at any node.
 * @param {World} world
 * @param {StoredMap} map
 * @param {Site} site
 * @param {number} [vehicles]
 */
export function fleetOnLanes(world, map, site, vehicles) {
  const mostTargets = 1000;
  const nodes = connectedNodes(site);
  const ids = new Set(nodes.map(({id}) => id));
  const parking = nodes.filter((node) => node.parking);
  const count = vehicles ?? Math.min(Math.ceil((parking.length > 2 ? parking.length : nodes.length / 4) / 2), usualFleet);
  const stations = [...site.places.values()].filter((place) => place.nodes?.some((id) => ids.has(id)));
  const targets = stations.length > 1 ? stations : nodes;
  const stride = Math.ceil(targets.length / mostTargets);
  const fleet = fleetOf(
    world,
    spreadPlaces(count <= parking.length ? parking : nodes, count),
    targets.filter((_, k) => k % stride === 0),
  );
  if (count > parking.length && site.nodes.some((node) => node.parking))
    allowAnywhere(fleet, site, boundsAround([map.bounds.slice(0, 2), map.bounds.slice(2)]));
  return {...fleet, snap: rounded(new Extent(boundsAround(nodes.map(({at}) => at)), world.crs === 'wgs84').longest / 50, 2)};
}

/**
 * Puts a fleet on a map's floor. Places that are named like spots become spots, and more are added if those are too few.
 * @param {World} world
 * @param {StoredMap} map
 * @param {Raster} floor
 * @param {Site} site
 * @param {number} [vehicles]
 * @returns {Scenario}
 */
export function fleetOnFloor(world, map, floor, site, vehicles) {
  const extent = new Extent(map.bounds, world.crs === 'wgs84');
  const places = [...site.places.values()];
  const named = places.filter(({id}) => /^(park|spot|wait|charg|home|stag)/i.test(id));
  const count = vehicles ?? (named.length > 1 ? Math.min(Math.ceil(named.length / 2), usualFleet) : usualFleet);
  const points = spread(roomyNodes(floor), 2 * count + 6).map((node) => ({at: extent.tidy(position(floor, node))}));
  const spots = named.length >= count ? named : [...named, ...points.slice(6 + named.length)];
  const targets = places.length > named.length ? places.filter((place) => !named.includes(place)) : points.slice(0, 6);
  // A fleet plan chooses its own grid.
  const fleet = fleetOf({...world, resolution: undefined}, spreadPlaces(spots, count), targets);
  return {...fleet, waiting: {spots: spots.map(spotAt)}, snap: rounded(extent.longest / 50, 2)};
}

/**
 * Puts a fleet on open ground round the orders of a log.
 * @param {Log} log
 * @param {number} [speed]
 * @param {number} [vehicles]
 * @returns {Scenario | null} null if the log names its places
 */
export function fleetAround({counts}, speed, vehicles) {
  const places = counts.flatMap(({target}) => (target ? {at: target} : []));
  if (places.length < counts.length) return null;
  const bounds = boundsAround(places.map(({at}) => at));
  const count = vehicles ?? Math.min(Math.ceil(places.length / 2), usualFleet);
  const spots = spreadPlaces(places, Math.max(Math.min(3 * count, places.length), count));
  const fleet = fleetOf({bounds, speed, ...(inDegrees(bounds) && {crs: 'wgs84'})}, spots.slice(0, count), []);
  return {...fleet, waiting: {spots: spots.map(spotAt)}};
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
  const gaps = points.map(() => Infinity);
  while (picked.length < count) {
    const [i, j] = picked[picked.length - 1];
    points.forEach(([x, y], k) => (gaps[k] = Math.min(gaps[k], Math.hypot(x - i, y - j))));
    picked.push(points[gaps.indexOf(gaps.reduce((a, b) => Math.max(a, b)))]);
  }
  return picked;
}
