// Draws a fleet over the map: its spots, its vehicles, and where each is to wait.

import {mostMarked} from '../model/density.js';
import {explicitSpots, moveVehicle, spotAt, spotsOf, startOf, toggleBusy} from '../model/fleet.js';
import {demandOf} from '../model/orders.js';
import {removeOutcome} from '../model/outcomes.js';
import {isOn, positionOn, stretchesOn} from '../model/site.js';
import {shortName} from '../model/text.js';
import {endOf} from '../model/trip.js';
import {edit, state} from '../store.js';
import {svg} from './dom.js';
import {handle, landing, pointMover} from './gestures.js';
import {atFault, grip, mark, trace} from './marks.js';

/** @import {FleetPlan, Scenario, Vehicle} from '../model/types.js' */
/** @import {Viewport} from '../model/viewport.js' */

/** More spots than this are small, and more than ten times as many are not drawn. */
const mostLargeSpots = 100;

/**
 * @param {Scenario} scenario
 * @param {Viewport} viewport
 */
export function fleetOverlay(scenario, viewport) {
  const plan = state.staged?.plan;
  return [
    svg('g', {}, ...lifts(viewport)),
    svg('g', {}, ...spots(scenario, viewport)),
    svg('g', {}, ...targets(scenario, viewport)),
    svg('g', {class: `drives ${state.problems.plan ? 'faded' : ''}`}, ...(plan ? drives(plan, viewport) : [])),
    svg('g', {}, ...(scenario.vehicles ?? []).map((one, i) => vehicle(one, i, viewport))),
  ];
}

/** @param {Viewport} viewport */
function lifts(viewport) {
  const {site, level} = state;
  return (site && site.levels.length > 1 ? site.lanes : []).flatMap(({from, to}) => {
    const here = [from, to].flatMap((id) => site?.places.get(id) ?? []).filter((end) => isOn(end, level));
    return here.length === 1 ? mark('lift', viewport.toPixel(here[0].at)) : [];
  });
}

/**
 * Draws the spots on the level.
 * @param {Scenario} scenario
 * @param {Viewport} viewport
 */
export function spots(scenario, viewport) {
  const {site, level} = state;
  const all = spotsOf(scenario, site);
  return all.slice(0, 10 * mostLargeSpots).map((spot, i) => {
    const position = positionOn(site, spot.place, spot.at, spot.level);
    if (!position || !isOn(position, level)) return svg('g', {});
    const pixel = viewport.toPixel(position.at);
    const name = `Spot ${spot.id ?? spot.place ?? i + 1}`;
    const movable = handle(
      viewport,
      name,
      (edited, move) => {
        const {id, capacity} = spot;
        const others = explicitSpots(edited, site);
        const moved = spotAt(landing(viewport, position.at, move(position.at)));
        if (!moved.place || !others.some(({place}) => place === moved.place)) others[i] = {id, ...moved, capacity};
      },
      (edited) => explicitSpots(edited, site).splice(i, 1),
    );
    const symbol = mark(all.length > mostLargeSpots ? 'small-spot' : 'spot', pixel);
    return svg('g', movable, svg('title', {}, name), grip(pixel, atFault(`/waiting/spots/${i}`), 10), symbol);
  });
}

/**
 * @param {FleetPlan} plan
 * @param {Viewport} viewport
 */
function drives({vehicles, assignments}, viewport) {
  const {site, level} = state;
  /** @type {(drive: FleetPlan['assignments'][0], classes: string) => Element[]} */
  const lines = (drive, classes) =>
    stretchesOn(drive, site, level).map((path) => svg('path', {class: classes, d: trace(path, viewport)}));
  const staged = vehicles.filter(
    ({drive_time: time, nodes}) => time > 0 && isOn(site?.places.get(nodes?.at(-1) ?? '') ?? {}, level),
  );
  return [
    ...(state.density || assignments.length > mostMarked ? [] : assignments).flatMap((drive) => lines(drive, 'branch')),
    ...vehicles.flatMap((drive) => lines(drive, 'leg staging')),
    ...staged.map(({path}) => mark('waypoint', viewport.toPixel(endOf(path)))),
  ];
}

/**
 * @param {Scenario} scenario
 * @param {Viewport} viewport
 */
function targets(scenario, viewport) {
  const {site, log, level} = state;
  const all = demandOf(scenario, site, log);
  return (all.length > mostMarked ? [] : all).map((target, i) => {
    const outcome = all.length === scenario.outcomes?.length ? scenario.outcomes[i] : undefined;
    const pixel = viewport.toPixel(target.at);
    const name = `Target ${outcome?.id ?? outcome?.place ?? i}`;
    const movable =
      outcome?.target &&
      handle(viewport, name, pointMover(viewport, [`/outcomes/${i}/target`]), (edited) => removeOutcome(edited, i));
    return isOn(target, level)
      ? svg(
          'g',
          {...movable},
          outcome && svg('title', {}, name),
          grip(pixel, atFault(`/outcomes/${i}`), 12),
          mark('target', pixel),
        )
      : svg('g', {});
  });
}

/**
 * @param {Vehicle} shown
 * @param {number} i
 * @param {Viewport} viewport
 */
function vehicle(shown, i, viewport) {
  const position = startOf(shown, state.site);
  if (!position || !isOn(position, state.level)) return svg('g', {});
  const pixel = viewport.toPixel(position.at);
  const id = String(shown.id ?? i);
  const movable = handle(
    viewport,
    `Vehicle ${id}`,
    ({vehicles = []}, move) => moveVehicle(vehicles[i], landing(viewport, position.at, move(position.at))),
    ({vehicles = []}) => vehicles.length > 1 && vehicles.splice(i, 1),
  );
  const toggle = () => edit(({vehicles = []}) => toggleBusy(vehicles[i]));
  const attributes = {
    ...movable,
    class: shown.free_in ? 'robot busy' : 'robot',
    onpointerdown: (/** @type {PointerEvent} */ press) => (state.tool === 'busy' ? toggle() : movable.onpointerdown(press)),
    onkeydown: (/** @type {KeyboardEvent} */ event) => (event.key === 'b' ? toggle() : movable.onkeydown(event)),
  };
  return svg(
    'g',
    attributes,
    svg('title', {}, shortName(id) + (shown.free_in ? `, busy for ${shown.free_in} s` : '')),
    grip(pixel, atFault(`/vehicles/${i}`), 14),
    mark(shown.free_in ? 'busy' : 'idle', pixel),
    svg('text', {x: pixel[0], y: pixel[1] + 3.6}, /\d{1,2}$/.exec(id)?.[0] ?? String(i + 1)),
  );
}
