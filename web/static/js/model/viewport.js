/** @import {Box, Path, Point} from './types.js' */

/** @typedef {{zoom: number, centre: Point}} Camera The centre is a share of the world's width and height. */

/** @type {Camera} */
export const wholeWorld = {zoom: 1, centre: [0.5, 0.5]};

export const mostZoom = 16;

const metresPerDegree = 111_200;

/** The extent of a world, and how its coordinates relate to lengths. */
export class Extent {
  /**
   * @param {Box} bounds
   * @param {boolean} wgs84
   */
  constructor([west, south, east, north], wgs84) {
    this.wgs84 = wgs84;
    /** @type {Box} */
    this.bounds = [west, south, east, north];
    /** @type {Point} */
    this.corner = [west, south];
    /** @type {Point} In coordinates. */
    this.size = [east - west + (wgs84 && east < west ? 360 : 0), north - south];
    /** @type {Point} The length of one unit of x and of y. */
    this.unit = wgs84 ? [metresPerDegree * Math.cos(((south + north) * Math.PI) / 360), metresPerDegree] : [1, 1];
    this.width = this.size[0] * this.unit[0];
    this.height = this.size[1] * this.unit[1];
    this.longest = Math.max(this.width, this.height);
  }

  /**
   * Gives the point at a share of the width and of the height.
   * @param {Point} share
   */
  at([u, v]) {
    return this.tidy([this.corner[0] + u * this.size[0], this.corner[1] + v * this.size[1]]);
  }

  /**
   * Lets a longitude run on past the antimeridian, to be near the world's.
   * @param {Point | Path[0]} point
   * @returns {Point}
   */
  unwrap([x, y]) {
    return [this.wgs84 ? x + 360 * Math.round((this.corner[0] + this.size[0] / 2 - x) / 360) : x, y];
  }

  /**
   * @param {Path} path
   * @returns {Path}
   */
  unwrapPath(path) {
    return path.map((point) => [...this.unwrap(point), point[2]]);
  }

  /**
   * Undoes unwrap.
   * @param {Point} point
   * @returns {Point}
   */
  wrap([x, y]) {
    return [this.wgs84 && x > 180 ? x - 360 : x, y];
  }

  /**
   * Wraps a point, and drops the digits that no hand can aim at.
   * @param {Point} point
   * @returns {Point}
   */
  tidy(point) {
    const [x, y] = this.wrap(point);
    const decimals = clamp(Math.ceil(3 - Math.log10(Math.max(...this.size))), 0, 20);
    return [Number(x.toFixed(decimals)), Number(y.toFixed(decimals))];
  }

  /**
   * Zooms in on points that fill only a small part of the world, as on a map that is mostly unexplored.
   * @param {Point[]} points
   * @returns {Camera}
   */
  framing(points) {
    const [us, vs] = [0, 1].map((axis) =>
      points.map((point) => (this.unwrap(point)[axis] - this.corner[axis]) / this.size[axis]),
    );
    const [[left, right], [bottom, top]] = [us, vs].map((shares) => [Math.min(...shares), Math.max(...shares)]);
    const zoom = Math.min(0.7 / Math.max(right - left, top - bottom), mostZoom);
    return zoom < 2 ? wholeWorld : {zoom, centre: [(left + right) / 2, (bottom + top) / 2]};
  }

  /**
   * Gives the nearest tidy point inside.
   * @param {Point} point
   */
  confine(point) {
    const [u, v] = this.unwrap(point).map((value, axis) => clamp((value - this.corner[axis]) / this.size[axis], 0, 1));
    return this.at([u, v]);
  }
}

/** Maps a world to the pixels of a stage, with north up and nothing stretched. */
export class Viewport {
  /**
   * @param {Extent} extent
   * @param {Point} size of the stage
   * @param {Camera} camera
   */
  constructor(extent, size, camera) {
    const margin = 20;
    this.extent = extent;
    this.size = size;
    /** Pixels for each unit of length. */
    this.scale = camera.zoom * Math.min((size[0] - margin) / extent.width, (size[1] - margin) / extent.height);
    /** @type {Point} The pixel of the extent's corner. */
    this.anchor = [
      size[0] / 2 - camera.centre[0] * extent.width * this.scale,
      size[1] / 2 + camera.centre[1] * extent.height * this.scale,
    ];
  }

  /**
   * @param {Point | Path[0]} point
   * @returns {Point}
   */
  toPixel(point) {
    const {corner, unit} = this.extent;
    const [x, y] = this.extent.unwrap(point);
    return [this.anchor[0] + (x - corner[0]) * unit[0] * this.scale, this.anchor[1] - (y - corner[1]) * unit[1] * this.scale];
  }

  /**
   * @param {Point} pixel
   * @returns {Point} unwrapped
   */
  toWorld([x, y]) {
    const {corner, unit} = this.extent;
    return [corner[0] + (x - this.anchor[0]) / this.scale / unit[0], corner[1] + (this.anchor[1] - y) / this.scale / unit[1]];
  }
}

/**
 * @param {number} value
 * @param {number} low
 * @param {number} high
 */
export const clamp = (value, low, high) => Math.min(Math.max(value, low), high);

/**
 * Gives the box round some points, with room for their markers.
 * @param {number[][]} points
 * @returns {Box}
 */
export function boundsAround(points) {
  const [low, high] = [Math.min, Math.max].map((pick) => points.reduce((a, b) => [pick(a[0], b[0]), pick(a[1], b[1])]));
  const margin = 0.03 * Math.max(high[0] - low[0], high[1] - low[1]) || 1;
  return [low[0] - margin, low[1] - margin, high[0] + margin, high[1] + margin];
}
