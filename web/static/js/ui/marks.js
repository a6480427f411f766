// The symbols that the map, the chart and their legends share. No two differ by colour alone.

import {within} from '../model/pointer.js';
import {state} from '../store.js';
import {html, svg} from './dom.js';

/** @import {Path, Point} from '../model/types.js' */
/** @import {Viewport} from '../model/viewport.js' */

/** @param {number} radius */
const disc = (radius) => `M${-radius} 0a${radius} ${radius} 0 1 0 ${2 * radius} 0a${radius} ${radius} 0 1 0 ${-2 * radius} 0Z`;

export const outlines = {
  start: disc(6.5),
  target: 'M0-9 9 0 0 9-9 0Z',
  waypoint: 'M0-12 3.1-4.2 11.4-3.7 4.9 1.6 7.1 9.7 0 5.2-7.1 9.7-4.9 1.6-11.4-3.7-3.1-4.2Z',
  choice: disc(2.8),
  'off-hull': disc(2.8),
  pointed: disc(8),
  'risk-sensitive': 'M0-6.5 6 4.5H-6Z',
  robust: 'M-4.5-4.5h9v9h-9Z',
  vehicle: disc(9),
  hatch: 'M-9 9V-9M-9-1-1-9M-9 7 7-9M-3 9 9-3M5 9 9 5',
  idle: disc(9),
  busy: 'M-8-8h16v16h-16Z',
  spot: 'M0-7 6-3.5V3.5L0 7-6 3.5V-3.5Z',
  'small-spot': disc(2.8),
  lift: 'M0-8 7.5 5H-7.5Z',
  'one-way': 'M-11 0H11M-2-4 4 0-2 4',
  ghost: 'M-7-7h14v14h-14Z',
};

/** @typedef {keyof typeof outlines} Mark */

/**
 * @param {Mark} name
 * @param {Point} pixel
 * @param {string} [more] classes
 */
export const mark = (name, [x, y], more = '') =>
  svg('path', {class: `mark ${name} ${more}`, d: outlines[name], transform: `translate(${x.toFixed(1)} ${y.toFixed(1)})`});

/**
 * @param {import('../model/tradeoff.js').Choice} choice
 * @returns {Mark}
 */
export function markOf({objective, onHull}) {
  if (objective) return objective.type === 'risk_sensitive' ? 'risk-sensitive' : 'robust';
  return onHull === false ? 'off-hull' : 'choice';
}

/** @param {Point[]} pixels */
export const line = (pixels) => `M${pixels.map(([x, y]) => `${x.toFixed(1)} ${y.toFixed(1)}`).join(' ')}`;

/**
 * @param {Path | Point[]} points
 * @param {Viewport} viewport
 */
export const trace = (points, viewport) => line(points.map((point) => viewport.toPixel(point)));

/** @param {string} place */
export const atFault = (place) => within(state.problems.plan?.pointer ?? '', place);

/**
 * Draws a wider target for the pointer, which also shows focus and fault.
 * @param {Point} pixel
 * @param {boolean} faulty
 * @param {number} [r]
 */
export const grip = ([cx, cy], faulty, r = 17) => svg('circle', {class: faulty ? 'grip faulty' : 'grip', cx, cy, r});

/**
 * Makes an entry of a legend.
 * @param {string} name of a mark, or the classes of a line
 * @param {string} meaning
 */
export function keyEntry(name, meaning) {
  const symbol = name in outlines ? mark(/** @type {Mark} */ (name), [0, 0]) : svg('path', {class: name, d: 'M-11 0H11'});
  return html('li', {}, svg('svg', {class: 'swatch', viewBox: '-13 -13 26 26', 'aria-hidden': 'true'}, symbol), meaning);
}
