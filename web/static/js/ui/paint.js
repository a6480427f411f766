// Paints rasters and lanes on canvases, for the map and for the replay.

import {shade} from '../model/shade.js';
import {isOn} from '../model/site.js';

/** @import {Point, World} from '../model/types.js' */
/** @import {Raster} from '../model/raster.js' */
/** @import {Shader} from '../model/shade.js' */
/** @import {Site} from '../model/site.js' */
/** @import {Viewport} from '../model/viewport.js' */

/** Shading more pixels than this would hold up a drag. */
const mostPixels = 1_200_000;

/**
 * @param {HTMLCanvasElement} canvas
 * @param {Viewport} viewport
 * @param {Raster} raster
 * @param {Shader} shader
 */
export function paintRaster(canvas, viewport, raster, shader) {
  const [width, height] = viewport.size;
  const density = Math.min(devicePixelRatio, Math.sqrt(mostPixels / (width * height)));
  const image = new ImageData(Math.round(width * density), Math.round(height * density));
  shade(image, viewport, raster, shader);
  Object.assign(canvas, {width: image.width, height: image.height});
  canvas.getContext('2d')?.putImageData(image, 0, 0);
  return canvas;
}

/**
 * Clears a canvas, and gives a context that counts in CSS pixels.
 * @param {HTMLCanvasElement} canvas
 * @param {Point} size
 */
export function cleared(canvas, size) {
  [canvas.width, canvas.height] = size.map((side) => Math.round(side * devicePixelRatio));
  const context = /** @type {CanvasRenderingContext2D} */ (canvas.getContext('2d'));
  context.scale(devicePixelRatio, devicePixelRatio);
  return Object.assign(context, {lineCap: 'round', lineJoin: 'round'});
}

/**
 * @param {CanvasRenderingContext2D} context
 * @param {Point[][]} lines in pixels
 * @param {string} colour
 * @param {number} width
 * @param {number[]} [dashes]
 */
export function strokeLines(context, lines, colour, width, dashes = []) {
  context.beginPath();
  for (const line of lines) line.forEach(([x, y], k) => (k === 0 ? context.moveTo(x, y) : context.lineTo(x, y)));
  Object.assign(context, {strokeStyle: colour, lineWidth: width}).setLineDash(dashes);
  context.stroke();
  context.setLineDash([]);
}

/**
 * Paints the lanes of a level. A lane with a way back counts as two-way, and the others get arrows.
 * @param {CanvasRenderingContext2D} context
 * @param {Viewport} viewport
 * @param {Site} site
 * @param {string} level
 * @param {World} world
 */
export function paintLanes(context, viewport, {lanes, places}, level, {closed: shut = []}) {
  const open = new Set(
    lanes.filter(({id = '', from, to, closed}) => !closed && ![id, from, to].some((name) => shut.includes(name))),
  );
  const driven = new Set([...open].map(({from, to}) => `${from}\n${to}`));
  /** @type {Record<'twoWay' | 'oneWay' | 'closed', Point[][]>} */
  const lines = {twoWay: [], oneWay: [], closed: []};
  for (const lane of lanes) {
    const [from, to] = [lane.from, lane.to].map((id) => places.get(String(id)));
    if (!from || !to || !isOn(from, level) || !isOn(to, level)) continue;
    const kind = !open.has(lane) ? 'closed' : lane.two_way || driven.has(`${lane.to}\n${lane.from}`) ? 'twoWay' : 'oneWay';
    lines[kind].push([from.at, ...(lane.via ?? []), to.at].map((point) => viewport.toPixel(point)));
  }
  const thin = Math.min(...viewport.size) < 420 ? 0.7 : 1;
  strokeLines(context, lines.twoWay, '#8d97a555', 5 * thin);
  strokeLines(context, lines.oneWay, '#8d97a5', 1.5 * thin);
  strokeLines(context, arrowsAlong(lines.oneWay, 4 * thin), '#4d5868', 1.5 * thin);
  strokeLines(context, lines.closed, '#a4211b', 1.5, [3, 5]);
}

/**
 * Gives each line an arrowhead at its middle. Short lines that run one way through a square share one.
 * @param {Point[][]} lines
 * @param {number} size
 * @returns {Point[][]}
 */
function arrowsAlong(lines, size) {
  const shown = new Set();
  return lines.flatMap((line) => {
    const [[x0, y0], [x1, y1]] = line.slice((line.length >> 1) - 1);
    const [x, y, heading] = [(x0 + x1) / 2, (y0 + y1) / 2, Math.atan2(y1 - y0, x1 - x0)];
    const [along, across] = [x * Math.cos(heading) + y * Math.sin(heading), y * Math.cos(heading) - x * Math.sin(heading)];
    const square = [along / (12 * size), across / (3 * size), (2 * heading) / Math.PI].map(Math.round).join();
    if (shown.has(square) || (x0 === x1 && y0 === y1)) return [];
    shown.add(square);
    /** @type {(turn: number) => Point} */
    const corner = (turn) => [x + size * Math.cos(heading + turn), y + size * Math.sin(heading + turn)];
    return [[corner(2.1), corner(0), corner(-2.1)]];
  });
}
