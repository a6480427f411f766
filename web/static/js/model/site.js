// The named places and the lanes of a world, whether they are stored with its map or given in the request.

/** @import {Lane, Path, Place, Point, World} from './types.js' */
/** @import {Extent} from './viewport.js' */

/**
 * @typedef {object} Site
 * @property {Map<string, Place>} places by id
 * @property {Place[]} nodes of the layout. Open ground has none.
 * @property {Lane[]} lanes
 * @property {string[]} levels
 */

/** @typedef {{at: Point, level?: string}} Position */

/**
 * @param {World} world
 * @param {Place[]} stored the places of its map
 * @param {Lane[] | null} storedLanes null unless that is a layout
 * @returns {Site}
 */
export function siteOf({layout, places = []}, stored, storedLanes) {
  const lanes = layout?.lanes ?? storedLanes ?? [];
  const ends = new Set(lanes.flatMap(({from, to}) => [from, to]));
  const nodes = layout?.nodes ?? stored.filter(({id, parking}) => parking || ends.has(id));
  const byId = new Map([...stored, ...nodes, ...places].map((place) => [String(place.id), place]));
  for (const station of layout?.stations ?? []) {
    const first = byId.get(String(station.nodes[0]));
    if (first) byId.set(String(station.id), {...station, at: first.at, level: first.level});
  }
  return {places: byId, nodes, lanes, levels: [...new Set(nodes.map(({level}) => level ?? ''))]};
}

/**
 * Finds something that is given by a name or by coordinates.
 * @param {Site | null} site
 * @param {string | undefined} name
 * @param {Point | undefined} at
 * @param {string} [level]
 * @returns {Position | undefined}
 */
export const positionOn = (site, name, at, level) => (at ? {at, level} : site?.places.get(String(name)));

/**
 * What names no level shows on all.
 * @param {{level?: string}} position
 * @param {string} level
 */
export const isOn = (position, level) => (position.level ?? level) === level;

/**
 * @param {Place[]} places
 * @param {Point} point
 * @param {Extent} extent
 * @returns {Place | undefined}
 */
export function nearestPlace(places, point, {unit}) {
  const gaps = places.map(({at}) => Math.hypot((at[0] - point[0]) * unit[0], (at[1] - point[1]) * unit[1]));
  return places[gaps.indexOf(gaps.reduce((a, b) => Math.min(a, b), Infinity))];
}

/**
 * Gives the parts of a path that are on one level.
 * @param {{path: Path, nodes?: string[]}} drive
 * @param {Site | null} site
 * @param {string} level
 * @returns {Path[]}
 */
export function stretchesOn({path, nodes = []}, site, level) {
  const ahead = nodes.flatMap((id) => site?.places.get(id) ?? []);
  let here = ahead[0] ?? {};
  /** @type {Path[]} */
  const stretches = [[]];
  for (const point of path) {
    if (ahead[0]?.at[0] === point[0] && ahead[0].at[1] === point[1]) here = ahead.shift() ?? here;
    if (isOn(here, level)) stretches[stretches.length - 1].push(point);
    else stretches.push([]);
  }
  return stretches.filter((stretch) => stretch.length > 1);
}

/**
 * Finds a large set of nodes that can all reach each other, where a first fleet can work.
 * @param {Site} site
 */
export function connectedNodes({nodes, lanes}) {
  const mostTries = 20;
  const arcs = lanes
    .filter(({closed}) => !closed)
    .flatMap(({from, to, two_way: twoWay}) => [[from, to], ...(twoWay ? [[to, from]] : [])]);
  const [forwards, backwards] = [0, 1].map((tail) => {
    /** @type {Map<string, string[]>} */
    const heads = new Map(nodes.map(({id}) => [id, []]));
    for (const arc of arcs) heads.get(arc[tail])?.push(arc[1 - tail]);
    return heads;
  });
  /** @type {Place[]} */
  let largest = [];
  for (let k = 0; k < mostTries && 2 * largest.length <= nodes.length; k++) {
    const [onward, back] = [forwards, backwards].map((heads) => {
      const reached = new Set([nodes[Math.floor((k * nodes.length) / mostTries)].id]);
      for (const id of reached) for (const head of heads.get(id) ?? []) reached.add(head);
      return reached;
    });
    const component = nodes.filter(({id}) => onward.has(id) && back.has(id));
    if (component.length > largest.length) largest = component;
  }
  return largest;
}
