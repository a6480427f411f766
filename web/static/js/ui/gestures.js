// What the pointer and the keyboard do on the map.

import {addVehicle, explicitSpots, spotAt} from '../model/fleet.js';
import {addOutcome} from '../model/outcomes.js';
import {read, write} from '../model/pointer.js';
import {moved, spanned} from '../model/shapes.js';
import {isOn, nearestPlace} from '../model/site.js';
import {clamp} from '../model/viewport.js';
import {edit, replace, state, update} from '../store.js';
import {byId} from './dom.js';

/** @import {Point, Scenario, Shape} from '../model/types.js' */
/** @import {Viewport} from '../model/viewport.js' */

/** @typedef {(scenario: Scenario, move: (point: Point) => Point) => void} Mover */

const overlay = byId('overlay', SVGSVGElement);

/** A press that strays fewer pixels is a click. */
const slack = 3;

/** @type {Record<string, Point>} */
const arrows = {ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1]};

/**
 * @param {PointerEvent} event
 * @returns {Point}
 */
function pixelOf({clientX, clientY}) {
  const {left, top} = overlay.getBoundingClientRect();
  return [clientX - left, clientY - top];
}

/**
 * Follows a press until it is let go.
 * @param {PointerEvent} press
 * @param {(to: Point, by: Point) => void} follow gets the pixel, and how far that is from the press
 */
function drag(press, follow) {
  const from = pixelOf(press);
  press.stopPropagation();
  overlay.setPointerCapture(press.pointerId);
  overlay.onpointermove = (event) => {
    const to = pixelOf(event);
    if (event.pointerId !== press.pointerId || (!state.dragging && Math.hypot(to[0] - from[0], to[1] - from[1]) < slack)) return;
    update({dragging: true});
    follow(to, [to[0] - from[0], to[1] - from[1]]);
  };
  overlay.addEventListener(
    'lostpointercapture',
    () => {
      overlay.onpointermove = null;
      update({dragging: false, tool: state.dragging ? 'move' : state.tool});
    },
    {once: true},
  );
}

/**
 * Edits the scenario as it was at a press, anew at each move.
 * @param {PointerEvent} press
 * @param {(scenario: Scenario, to: Point, by: Point) => void} change
 */
function dragEdit(press, change) {
  const original = state.scenario;
  if (!original) return;
  drag(press, (to, by) => {
    const scenario = structuredClone(original);
    change(scenario, to, by);
    replace(scenario, press);
  });
}

/**
 * Gives the attributes that make an element movable.
 * @param {Viewport} viewport
 * @param {string} label
 * @param {Mover} mover
 * @param {(scenario: Scenario) => void} [remove]
 */
export function handle(viewport, label, mover, remove) {
  /** @type {(by: Point) => (point: Point) => Point} */
  const shift =
    ([dx, dy]) =>
    (point) => {
      const [x, y] = viewport.toPixel(point);
      return viewport.extent.tidy(viewport.toWorld([x + dx, y + dy]));
    };
  return {
    tabindex: 0,
    role: 'application',
    'aria-roledescription': 'movable marker',
    'aria-label': label,
    'aria-describedby': 'keys',
    /** @param {PointerEvent} press */
    onpointerdown(press) {
      if (press.button === 0 && state.tool === 'move') dragEdit(press, (scenario, _, by) => mover(scenario, shift(by)));
    },
    /** @param {KeyboardEvent} event */
    onkeydown(event) {
      const arrow = event.altKey || event.metaKey ? undefined : arrows[event.key];
      const step = event.shiftKey ? 30 : 6;
      if (arrow) edit((scenario) => mover(scenario, shift([step * arrow[0], step * arrow[1]])), label);
      else if (remove && ['Delete', 'Backspace'].includes(event.key)) edit(remove);
      else return;
      event.preventDefault();
    },
  };
}

/**
 * @param {Viewport} viewport
 * @param {string[]} pointers of points that move together
 * @returns {Mover}
 */
export const pointMover =
  ({extent}, pointers) =>
  (scenario, move) => {
    for (const pointer of pointers)
      write(scenario, pointer, extent.confine(move(/** @type {Point} */ (read(scenario, pointer)))));
  };

/**
 * @param {string} pointer
 * @returns {Mover}
 */
export const shapeMover = (pointer) => (scenario, move) =>
  write(scenario, pointer, moved(/** @type {Shape} */ (read(scenario, pointer)), move));

/**
 * Gives where a vehicle or a spot lands. On lanes that is the nearest node, or for a key the nearest one in its direction.
 * @param {Viewport} viewport
 * @param {Point} from
 * @param {Point} to
 * @returns {{id?: string, at: Point}}
 */
export function landing({extent}, from, to) {
  const {site, level, dragging} = state;
  if (!site?.nodes.length) return {at: extent.confine(to)};
  const nodes = site.nodes.filter((node) => isOn(node, level));
  const [dx, dy] = [to[0] - from[0], to[1] - from[1]];
  const ahead = nodes.filter(
    ({at: [x, y]}) => (x - from[0]) * dx + (y - from[1]) * dy > Math.abs((x - from[0]) * dy - (y - from[1]) * dx),
  );
  return nearestPlace(dragging || ahead.length === 0 ? nodes : ahead, to, extent) ?? {at: from};
}

/**
 * Applies the chosen tool to a press on the open floor.
 * @param {PointerEvent} press
 * @param {Viewport} viewport
 */
export function useTool(press, viewport) {
  const {tool, camera} = state;
  const {extent, scale} = viewport;
  const from = viewport.toWorld(pixelOf(press));
  if (press.button !== 0) return;
  if (tool === 'target') {
    edit((scenario) => addOutcome(scenario, extent.confine(from)));
    update({tool: 'move'});
  } else if (tool === 'vehicle') {
    edit((scenario) => addVehicle(scenario, landing(viewport, from, from)));
  } else if (tool === 'spot') {
    const spot = spotAt(landing(viewport, from, from));
    edit((scenario) => {
      const spots = explicitSpots(scenario, state.site);
      if (!spot.place || !spots.some(({place}) => place === spot.place)) spots.push(spot);
    });
  } else if (tool === 'box' || tool === 'disc') {
    dragEdit(press, ({world}, to) => (world.obstacles ??= []).push(spanned(tool, from, viewport.toWorld(to), extent)));
  } else if (camera.zoom > 1) {
    drag(press, (_, [dx, dy]) =>
      panTo([camera.centre[0] - dx / scale / extent.width, camera.centre[1] + dy / scale / extent.height]),
    );
  }
}

/**
 * Moves a zoomed map by the arrow keys.
 * @param {KeyboardEvent} event
 */
export function panByKey(event) {
  const arrow = arrows[event.key];
  const {
    zoom,
    centre: [u, v],
  } = state.camera;
  if (!arrow || event.target !== overlay) return;
  event.preventDefault();
  panTo([u + (0.1 * arrow[0]) / zoom, v - (0.1 * arrow[1]) / zoom]);
}

/** @param {Point} centre */
export function panTo([u, v]) {
  const {zoom} = state.camera;
  const edge = 0.5 / zoom;
  update({camera: {zoom, centre: [clamp(u, edge, 1 - edge), clamp(v, edge, 1 - edge)]}});
}
