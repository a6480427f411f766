// Many targets as a kernel density estimate, shaded as in the server's pictures.

/** @import {Point} from './types.js' */
/** @import {Raster} from './raster.js' */
/** @import {Extent} from './viewport.js' */

/** More targets than this are not marked one by one. */
export const mostMarked = 40;

/** The shaded regions hold these shares of the orders, from the palest to the darkest. */
export const densityShares = [0.98, 0.75, 0.5, 0.25];

/** @typedef {Raster & {levels: number[]}} Density The region of each share is where the values reach its level. */

const nodesAcross = 230;
/** The kernel's standard deviation, in nodes. */
const bandwidth = 2.8;

/**
 * @param {{at: Point, weight: number}[]} targets
 * @param {Extent} extent
 * @returns {Density | null} null if no weight lies in the extent
 */
export function densityOf(targets, extent) {
  const [across, up] = extent.unit.map((unit) => extent.longest / nodesAcross / unit);
  const [width, height] = [extent.size[0] / across, extent.size[1] / up].map((cells) => Math.ceil(cells) + 1);
  const binned = new Float32Array(width * height);
  for (const {at, weight} of targets) {
    const [x, y] = extent.unwrap(at);
    const [i, j] = [(x - extent.corner[0]) / across, (y - extent.corner[1]) / up].map(Math.round);
    if (i >= 0 && i < width && j >= 0 && j < height) binned[j * width + i] += weight;
  }
  const values = blurredAndTransposed(blurredAndTransposed(binned, width), height);
  const falling = values.toSorted().reverse();
  const total = falling.reduce((a, b) => a + b);
  const levels = densityShares.map((share) => {
    let held = 0;
    return falling.find((value) => (held += value) >= share * total) ?? 0;
  });
  const range = {level: 0, low: 0, high: falling[0], defined: values.length};
  return total > 0 ? {width, height, values, origin: extent.corner, across: [across, 0], up: [0, up], levels, ...range} : null;
}

/**
 * Blurs along the rows. Twice, it blurs both ways and restores the layout.
 * @param {Float32Array} values
 * @param {number} width
 */
function blurredAndTransposed(values, width) {
  const reach = Math.ceil(3 * bandwidth);
  const height = values.length / width;
  const blurred = new Float32Array(values.length);
  for (let d = -reach; d <= reach; d++) {
    const weight = Math.exp(-(d * d) / (2 * bandwidth * bandwidth));
    for (let j = 0; j < height; j++) {
      for (let i = Math.max(-d, 0); i < Math.min(width, width - d); i++)
        blurred[(i + d) * height + j] += weight * values[j * width + i];
    }
  }
  return blurred;
}
