// Paints one moment of a replay, under one policy.

import {spotsOf} from '../model/fleet.js';
import {mostMarked} from '../model/density.js';
import {demandOf} from '../model/orders.js';
import {densityShader, wallShader} from '../model/shade.js';
import {polygonsOf} from '../model/shapes.js';
import {isOn, positionOn} from '../model/site.js';
import {poseAt, waitingAt} from '../model/timeline.js';
import {state} from '../store.js';
import {line, outlines} from './marks.js';
import {cleared, paintLanes, paintRaster, strokeLines} from './paint.js';

/** @import {Point, Policy, Replay, Scenario} from '../model/types.js' */
/** @import {Viewport} from '../model/viewport.js' */

/**
 * @param {CanvasRenderingContext2D} context
 * @param {keyof typeof outlines} name
 * @param {Point} pixel
 * @param {number} scale
 * @param {string} fill
 * @param {string} [stroke]
 */
function stamp(context, name, [x, y], scale, fill, stroke = '#fff') {
  const path = new Path2D();
  path.addPath(new Path2D(outlines[name]), {a: scale, d: scale, e: x, f: y});
  Object.assign(context, {fillStyle: fill, strokeStyle: stroke, lineWidth: 1.5});
  context.fill(path);
  context.stroke(path);
}

/** @param {Viewport} viewport */
const markScale = ({size}) => (size[0] < 450 ? 0.6 : 0.8);

/**
 * Paints what does not move.
 * @param {Scenario} scenario
 * @param {Viewport} viewport
 */
export function backdrop(scenario, viewport) {
  const {site, level, floor, density, log} = state;
  const canvas = document.createElement('canvas');
  const context = cleared(canvas, viewport.size);
  if (density)
    context.drawImage(
      paintRaster(document.createElement('canvas'), viewport, density, densityShader(density.levels, 0.1)),
      0,
      0,
      ...viewport.size,
    );
  if (floor)
    context.drawImage(paintRaster(document.createElement('canvas'), viewport, floor, wallShader), 0, 0, ...viewport.size);
  context.fillStyle = '#3d4654';
  for (const rings of (scenario.world.obstacles ?? []).flatMap((shape) => polygonsOf(shape, viewport.extent)))
    context.fill(new Path2D(rings.map((ring) => line(ring.map((point) => viewport.toPixel(point)))).join('')), 'evenodd');
  if (site) paintLanes(context, viewport, site, level, scenario.world);
  const targets = demandOf(scenario, site, log);
  for (const target of targets.length > mostMarked ? [] : targets)
    if (isOn(target, level)) stamp(context, 'target', viewport.toPixel(target.at), 0.5, '#8a3fa0');
  for (const {place, at, level: own} of spotsOf(scenario, site)) {
    const spot = positionOn(site, place, at, own);
    if (spot && isOn(spot, level)) stamp(context, 'spot', viewport.toPixel(spot.at), markScale(viewport), '#d3e7f3', '#0072b2');
  }
  return canvas;
}

/**
 * @param {CanvasRenderingContext2D} context
 * @param {Viewport} viewport
 * @param {Replay} replay
 * @param {Policy} policy
 * @param {number} time
 */
export function paintFleet(context, viewport, replay, policy, time) {
  const {level, scenario} = state;
  const scale = markScale(viewport);
  const poses = replay.timeline[policy].drives
    .map((drives, k) => {
      const pose = poseAt(drives, time);
      return {...pose, busy: pose.busy || time < (scenario?.vehicles?.[k].free_in ?? 0)};
    })
    .filter((pose) => isOn(pose, level));
  strokeLines(
    context,
    poses.map(({ahead}) => ahead.map((point) => viewport.toPixel(point))),
    '#d55e00',
    2.5 * scale,
  );
  for (const order of waitingAt(replay, policy, time).filter((waiting) => isOn(waiting, level))) {
    const pixel = viewport.toPixel(order.at);
    const late = Math.min(order.waited / (replay.policies.hedgeway.mean_response || 1), 3);
    stamp(context, 'vehicle', pixel, scale * (1 + 0.8 * late), '#f0c41955', '#b58900');
    stamp(context, 'target', pixel, 0.8 * scale, '#1b2430');
  }
  for (const {at, busy} of poses)
    stamp(context, busy ? 'busy' : 'idle', viewport.toPixel(at), scale, busy ? '#5f6b7a' : '#0072b2');
}
