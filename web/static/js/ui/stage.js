// The map: its painted layers, its overlay, and its tools.

import {position} from '../model/raster.js';
import {extentOf, unitsOf} from '../model/scenario.js';
import {bandsOf, densityShader, edgeShader, heatShader, wallShader} from '../model/shade.js';
import {roundStep} from '../model/text.js';
import {clamp, mostZoom, Viewport} from '../model/viewport.js';
import {state, undo, update, watch} from '../store.js';
import {byId, html, render, svg} from './dom.js';
import {panByKey, panTo, useTool} from './gestures.js';
import {levelSwitch} from './levels.js';
import {line} from './marks.js';
import {overlayOf} from './overlay.js';
import {cleared, paintLanes, paintRaster} from './paint.js';

/** @import {Raster} from '../model/raster.js' */
/** @import {Shader} from '../model/shade.js' */

const stage = byId('stage', HTMLElement);
const overlay = byId('overlay', SVGSVGElement);

export function mountStage() {
  new ResizeObserver(() => update({stageSize: [stage.clientWidth, stage.clientHeight]})).observe(stage);
  layer(
    'floor',
    () => state.floor,
    () => wallShader,
  );
  layer(
    'heat',
    () => state.heat,
    (raster) => heatShader(bandsOf(raster)),
  );
  layer(
    'reach',
    () => (state.showReach && state.reach?.level ? state.reach : null),
    (raster) => edgeShader(raster.level),
  );
  layer(
    'density',
    () => state.density,
    () => densityShader(state.density?.levels ?? []),
  );
  lanesLayer();
  watch(['site', 'level', 'log', 'staged', 'density'], draw);
  watch(
    ['scenario', 'map', 'floor', 'stageSize', 'camera', 'solved', 'problems', 'tradeoff', 'frontOnMap', 'pointedAt', 'playback'],
    draw,
  );
  watch(['tool', 'camera', 'history', 'scenario', 'site', 'level'], drawTools);
  overlay.onkeydown = panByKey;
  overlay.onpointerdown = (press) => {
    const viewport = currentViewport();
    if (viewport) useTool(press, viewport);
  };
}

function currentViewport() {
  const extent = state.scenario && extentOf(state.scenario, state.map);
  return extent && Math.min(...state.stageSize) > 50 ? new Viewport(extent, state.stageSize, state.camera) : null;
}

/**
 * Keeps a canvas painted. It is repainted only when its raster or the viewport has changed.
 * @param {string} id
 * @param {() => Raster | null} current
 * @param {(raster: Raster) => Shader} shaderOf
 */
function layer(id, current, shaderOf) {
  const canvas = byId(id, HTMLCanvasElement);
  /** @type {{raster: Raster | null, view: string}} */
  let painted = {raster: null, view: ''};
  watch(['floor', 'heat', 'reach', 'density', 'showReach', 'scenario', 'map', 'stageSize', 'camera'], () => {
    const raster = current();
    const viewport = currentViewport();
    const view = JSON.stringify(viewport);
    if (raster === painted.raster && view === painted.view) return;
    painted = {raster, view};
    canvas.hidden = !raster || !viewport;
    if (raster && viewport) paintRaster(canvas, viewport, raster, shaderOf(raster));
  });
}

function lanesLayer() {
  const canvas = byId('lanes', HTMLCanvasElement);
  /** @type {unknown[]} */
  let painted = [];
  watch(['scenario', 'map', 'site', 'level', 'stageSize', 'camera'], () => {
    const {scenario, site, level} = state;
    const viewport = currentViewport();
    const key = [site, level, JSON.stringify([viewport, scenario?.world.closed])];
    if (key.every((part, k) => part === painted[k])) return;
    painted = key;
    canvas.hidden = !site?.lanes.length || !viewport;
    if (scenario && site && viewport) paintLanes(cleared(canvas, viewport.size), viewport, site, level, scenario.world);
  });
}

function draw() {
  const {scenario} = state;
  document.body.dataset.fleet = String(Boolean(scenario?.vehicles));
  const viewport = currentViewport();
  const ground = byId('ground', SVGSVGElement);
  if (!scenario || !viewport) {
    render(overlay);
    render(ground);
    return;
  }
  const corners = cornersOf(viewport);
  stage.style.setProperty('--aspect', String(clamp(viewport.extent.width / viewport.extent.height, 0.8, 2)));
  render(ground, svg('path', {class: 'ground', d: `${line(corners)}Z`}));
  render(overlay, ...overlayOf(scenario, viewport, corners));
  const length = roundStep(40 / viewport.scale);
  const ruler = byId('ruler', HTMLElement);
  ruler.style.width = `${length * viewport.scale}px`;
  render(ruler, unitsOf(scenario, state.map).length(length));
}

/**
 * Gives the world's corners in pixels. Those of a turned map are not those of its bounds.
 * @param {Viewport} viewport
 */
function cornersOf(viewport) {
  const {floor} = state;
  const {corner, size} = viewport.extent;
  return [
    [0, 0],
    [1, 0],
    [1, 1],
    [0, 1],
  ].map(([u, v]) =>
    viewport.toPixel(
      floor
        ? position(floor, [u * floor.width - 0.5, v * floor.height - 0.5])
        : [corner[0] + u * size[0], corner[1] + v * size[1]],
    ),
  );
}

/** @type {Record<string, {name: string, icon: string, hint: string}>} */
const tools = {
  move: {name: 'Move', icon: 'M3 2v11l3.2-3 2 4.5 1.8-.8-2-4.4h4.3Z', hint: 'Drag a marker. The plan follows.'},
  vehicle: {name: 'Vehicle', icon: 'M2.5 8a5.5 5.5 0 1 0 11 0a5.5 5.5 0 1 0-11 0', hint: 'Click to add a vehicle.'},
  spot: {name: 'Spot', icon: 'M8 1.5l5.6 3.2v6.6L8 14.5l-5.6-3.2V4.7Z', hint: 'Click to add a waiting spot.'},
  busy: {name: 'Busy', icon: 'M3 3h10v10H3Z', hint: 'Click a vehicle to mark it busy or free.'},
  target: {name: 'Target', icon: 'M8 2l6 6-6 6-6-6Z', hint: 'Click where the new target is.'},
  box: {name: 'Wall', icon: 'M2.5 4h11v8h-11Z', hint: 'Drag from corner to corner.'},
  disc: {name: 'Pillar', icon: 'M2.5 8a5.5 5.5 0 1 0 11 0a5.5 5.5 0 1 0-11 0', hint: 'Drag from the centre outwards.'},
};

function offeredTools() {
  const {scenario, site} = state;
  if (!scenario?.vehicles) return ['move', 'target', 'box', 'disc'];
  return ['move', 'vehicle', 'spot', 'busy', ...(site?.nodes.length ? [] : ['box'])];
}

function drawTools() {
  const {tool: chosen, camera, history, scenario} = state;
  overlay.dataset.tool = chosen === 'move' && camera.zoom > 1 ? 'pan' : chosen;
  overlay.tabIndex = camera.zoom > 1 ? 0 : -1;
  /** @param {number} factor */
  const zoom = (factor) => () => {
    update({camera: {...camera, zoom: clamp(camera.zoom * factor, 1, mostZoom)}});
    panTo(camera.centre);
  };
  render(
    byId('tools', HTMLElement),
    html(
      'div',
      {class: 'segments', role: 'group', 'aria-label': 'Tool'},
      ...offeredTools().map((tool) =>
        html(
          'button',
          {
            'aria-pressed': String(tool === chosen),
            disabled: tool === 'target' && !scenario?.outcomes,
            onclick: () => update({tool}),
          },
          svg('svg', {class: 'icon', viewBox: '0 0 16 16', 'aria-hidden': 'true'}, svg('path', {d: tools[tool].icon})),
          tools[tool].name,
        ),
      ),
    ),
    html('span', {class: 'hint'}, tools[chosen].hint),
    html('div', {}, levelSwitch()),
    html('button', {disabled: history.length === 0, onclick: undo}, 'Undo'),
    html(
      'div',
      {class: 'segments', role: 'group', 'aria-label': 'Zoom'},
      html('button', {'aria-label': 'Zoom out', onclick: zoom(0.5)}, '−'),
      html('button', {'aria-label': 'Zoom in', onclick: zoom(2)}, '+'),
    ),
  );
}
