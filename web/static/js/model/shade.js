// Turns rasters into pixels. Each pixel is interpolated, so contours are smooth at any zoom and on a turned map.

import {locate} from './raster.js';
import {roundStep} from './text.js';

/** @import {Raster} from './raster.js' */
/** @import {Viewport} from './viewport.js' */

/**
 * @callback Shader
 * @param {number} value of the field, infinite where it is undefined
 * @param {number} slope its change over one CSS pixel
 * @param {number} diagonal the sum of the pixel's x and y, in CSS pixels
 * @returns {number} the colour, as 0xAABBGGRR
 */

/** @typedef {{first: number, step: number, colours: number[][]}} Bands Band k holds the values from (first + k)·step. */

/** Its lightness falls all the way, so it reads without hue. Dark paths show on all of it. */
const ramp = [
  [255, 252, 220],
  [216, 239, 192],
  [154, 215, 196],
  [98, 180, 207],
  [85, 136, 199],
];

/**
 * @param {number[]} colour
 * @param {number} opacity
 * @param {number} brightness
 */
const pack = (colour, opacity, brightness = 1) =>
  ((255 * opacity) << 24) | ((colour[2] * brightness) << 16) | ((colour[1] * brightness) << 8) | (colour[0] * brightness);

/**
 * Divides a field's range at round values.
 * @param {Raster} raster
 * @returns {Bands}
 */
export function bandsOf({low, high}) {
  if (!(high > low)) return {first: 0, step: 1, colours: [ramp[0]]};
  const step = roundStep((high - low) / 18);
  const first = Math.floor(low / step);
  const count = Math.floor(high / step) - first + 1;
  const colours = Array.from({length: count}, (_, k) => {
    const along = (k / (count - 1)) * (ramp.length - 1);
    const stop = Math.min(Math.floor(along), ramp.length - 2);
    return ramp[stop].map((from, channel) => Math.round(from + (along - stop) * (ramp[stop + 1][channel] - from)));
  });
  return {first, step, colours};
}

/**
 * Shades a heat map, with a contour between each two bands.
 * @param {Bands} bands
 * @returns {Shader}
 */
export const heatShader =
  ({first, step, colours}) =>
  (value, slope) => {
    if (value === Infinity) return 0;
    const band = value / step;
    const pixelsToContour = (Math.abs(band - Math.round(band)) * step) / slope;
    const colour = colours[Math.max(0, Math.min(Math.floor(band) - first, colours.length - 1))];
    return pack(colour, 1, pixelsToContour < 1 ? 0.8 + 0.2 * pixelsToContour : 1);
  };

/**
 * Shades the edge of a set, and hatches what lies beyond it.
 * @param {number} level
 * @returns {Shader}
 */
export function edgeShader(level) {
  const purple = [122, 59, 105];
  const halfWidth = 1.4;
  const hatchPeriod = 9;
  const hatch = pack(purple, 0.24);
  return (value, slope, diagonal) => {
    const pixelsToEdge = Math.abs(level - value) / slope;
    if (pixelsToEdge < halfWidth) return pack(purple, Math.min(halfWidth - pixelsToEdge, 1));
    return value > level && value < Infinity && (diagonal | 0) % hatchPeriod === 0 ? hatch : 0;
  };
}

/**
 * Shades a density darker at each of some levels.
 * @param {number[]} levels
 * @param {number} [opacity] of one shade
 * @returns {Shader}
 */
export function densityShader(levels, opacity = 0.16) {
  return (value, slope) => {
    let shades = 0;
    for (const level of levels) shades += Math.min(Math.max((value - level) / (slope || Number.MIN_VALUE) + 0.5, 0), 1);
    return shades && pack([138, 63, 160], 1 - (1 - opacity) ** shades);
  };
}

const wall = pack([61, 70, 84], 1);

/** @type {Shader} Shades what cannot be driven on. */
export const wallShader = (value) => (value === Infinity ? wall : 0);

/**
 * Shades the pixels that a raster covers.
 * @param {Pick<ImageData, 'width' | 'height' | 'data'>} image covers the viewport
 * @param {Viewport} viewport
 * @param {Raster} raster
 * @param {Shader} shader
 */
export function shade(image, viewport, raster, shader) {
  const {width, height, values} = raster;
  const pixels = new Uint32Array(image.data.buffer);
  const density = image.width / viewport.size[0];
  const [[i0, j0], right, below] = [
    [0.5, 0.5],
    [1.5, 0.5],
    [0.5, 1.5],
  ].map(([x, y]) => locate(raster, viewport.toWorld([x / density, y / density])));
  const di = right[0] - i0;
  const dj = right[1] - j0;
  const nodesPerPixel = Math.hypot(di, dj) * density;
  for (let row = 0; row < image.height; row++) {
    let x = i0 + row * (below[0] - i0);
    let y = j0 + row * (below[1] - j0);
    for (let column = 0; column < image.width; column++, x += di, y += dj) {
      if (x <= -0.5 || y <= -0.5 || x >= width - 0.5 || y >= height - 0.5) continue;
      const pixel = row * image.width + column;
      const diagonal = (row + column) / density;
      const nearest = values[((y + 0.5) | 0) * width + ((x + 0.5) | 0)];
      const i = Math.min(x | 0, width - 2);
      const j = Math.min(y | 0, height - 2);
      const node = j * width + i;
      const a = values[node];
      const b = values[node + 1];
      const c = values[node + width];
      const d = values[node + width + 1];
      if (!(a + b + c + d < Infinity)) {
        pixels[pixel] = shader(nearest, 0, diagonal);
        continue;
      }
      const south = a + (b - a) * (x - i);
      const north = c + (d - c) * (x - i);
      const eastward = b - a + (d - c - b + a) * (y - j);
      const northward = north - south;
      pixels[pixel] = shader(
        south + northward * (y - j),
        Math.sqrt(eastward * eastward + northward * northward) * nodesPerPixel,
        diagonal,
      );
    }
  }
}
