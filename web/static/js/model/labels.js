/** @import {Box, Point} from './types.js' */

/** @typedef {{at: Point, lines: string[]}} Label Text for the marker at a pixel. */

export const lineHeight = 15;

/** Text is not measured. This width of a character errs on the wide side for most scripts. */
const characterWidth = 7;
const markerRadius = 11;

/** @type {Point[]} Above, below, right, left, and then the corners. */
const sides = [
  [0, -1],
  [0, 1],
  [1, 0],
  [-1, 0],
  [1, -1],
  [-1, -1],
  [1, 1],
  [-1, 1],
];

/**
 * @param {Box} a
 * @param {Box} b
 */
const overlap = (a, b) =>
  Math.max(Math.min(a[2], b[2]) - Math.max(a[0], b[0]), 0) * Math.max(Math.min(a[3], b[3]) - Math.max(a[1], b[1]), 0);

/**
 * @param {Point} centre
 * @param {number} radius
 * @returns {Box}
 */
const square = ([x, y], radius) => [x - radius, y - radius, x + radius, y + radius];

/**
 * Puts each label on the side of its marker where it stays on the stage and hides the least.
 * @param {Label[]} labels
 * @param {Point[]} dots along the paths
 * @param {Point} size of the stage
 * @returns {{box: Box, side: Point}[]}
 */
export function placeLabels(labels, dots, size) {
  const taken = labels.map(({at}) => square(at, markerRadius));
  const paths = dots.map((dot) => square(dot, 2));
  return labels.map(({at: [x, y], lines}) => {
    const halfWidth = (characterWidth * Math.max(...lines.map((line) => line.length))) / 2;
    const halfHeight = (lineHeight * lines.length) / 2;
    const candidates = sides.map((side, rank) => {
      const gap = side[0] && side[1] ? markerRadius - 2 : markerRadius + 2;
      const u = x + side[0] * (halfWidth + gap);
      const v = y + side[1] * (halfHeight + gap);
      /** @type {Box} */
      const box = [u - halfWidth, v - halfHeight, u + halfWidth, v + halfHeight];
      /** @param {Box[]} boxes */
      const hides = (boxes) => boxes.reduce((sum, other) => sum + overlap(box, other), 0);
      const offStage = overlap(box, box) - hides([[0, 0, ...size]]);
      // The rank keeps a label from changing sides for a trifle.
      return {box, side, harm: 4 * offStage + 2 * hides(taken) + hides(paths) + 8 * rank};
    });
    const {box, side} = candidates.reduce((best, other) => (other.harm < best.harm ? other : best));
    taken.push(box);
    return {box, side};
  });
}
