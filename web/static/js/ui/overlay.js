// Draws what lies over the heat map: shapes, paths, markers and vehicles.

import {mostMarked} from '../model/density.js';
import {removeOutcome} from '../model/outcomes.js';
import {write} from '../model/pointer.js';
import {sitesOf, targetsOf} from '../model/scenario.js';
import {polygonsOf} from '../model/shapes.js';
import {endOf, pathUntil} from '../model/trip.js';
import {state} from '../store.js';
import {svg} from './dom.js';
import {fleetOverlay, spots} from './fleet-overlay.js';
import {handle, pointMover, shapeMover} from './gestures.js';
import {atFault, grip, line, mark, markOf, trace} from './marks.js';
import {names} from './names.js';

/** @import {Plan, Point, Scenario, Shape} from '../model/types.js' */
/** @import {Viewport} from '../model/viewport.js' */
/** @import {Playback} from '../store.js' */

/**
 * @param {Scenario} scenario
 * @param {Viewport} viewport
 * @param {Point[]} corners of the world, in pixels
 */
export function overlayOf(scenario, viewport, corners) {
  return [
    svg(
      'filter',
      {id: 'plate', x: -0.05, width: 1.1, y: -0.03, height: 1.06},
      svg('feFlood', {'flood-color': 'white', 'flood-opacity': 0.88}),
      svg('feComposite', {in: 'SourceGraphic'}),
    ),
    svg('clipPath', {id: 'world'}, svg('path', {d: line(corners)})),
    svg('g', {'clip-path': 'url(#world)'}, ...shapes(scenario, viewport)),
    ...(scenario.vehicles ? fleetOverlay(scenario, viewport) : loneVehicle(scenario, viewport)),
  ];
}

/**
 * @param {Scenario} scenario
 * @param {Viewport} viewport
 */
function loneVehicle(scenario, viewport) {
  const plan = state.solved?.plan ?? null;
  const faded = state.problems.plan || state.playback ? 'faded' : '';
  return [
    svg('g', {}, ...spots(scenario, viewport)),
    svg('g', {class: `drives ${faded}`}, ...(plan ? drives(plan, viewport) : [])),
    svg('g', {}, ...frontMarks(viewport)),
    svg('g', {}, start(scenario, viewport), ...targets(scenario, plan, viewport)),
    svg('g', {class: faded}, ...(plan ? waypoints(plan, viewport) : [])),
    svg('g', {'aria-hidden': 'true'}, ...names(scenario, plan, viewport, !faded)),
    svg('g', {}, ...(state.playback ? vehicles(state.playback, viewport) : [])),
  ];
}

/**
 * @param {Scenario} scenario
 * @param {Viewport} viewport
 */
function shapes({world, outcomes = [], waiting}, viewport) {
  /** @type {(shape: Shape) => Element[]} */
  const outline = (shape) =>
    polygonsOf(shape, viewport.extent).map((rings) =>
      svg('path', {d: rings.map((ring) => `${trace(ring, viewport)}Z`).join('')}),
    );
  const changes = outcomes.map((outcome) => outcome.changes ?? {});
  const obstacles = (world.obstacles ?? []).map((shape, i) => {
    const pointer = `/world/obstacles/${i}`;
    const movable = handle(viewport, `Obstacle ${i + 1}`, shapeMover(pointer), (scenario) => write(scenario, pointer, undefined));
    return svg('g', {class: 'obstacle', ...(!shape.geojson && !shape.type && movable)}, ...outline(shape));
  });
  return [
    svg('g', {class: 'zone'}, ...[world, ...changes].flatMap(({zones = []}) => zones.flatMap(outline))),
    svg('g', {class: 'area'}, ...(waiting?.areas ?? []).filter(({id}) => id !== 'anywhere').flatMap(outline)),
    svg('g', {class: 'possible'}, ...changes.flatMap((terrain) => (terrain.obstacles ?? []).flatMap(outline))),
    ...obstacles,
  ];
}

/**
 * Draws likelier branches thicker, and the strategies that were not drawn dashed.
 * @param {Plan} plan
 * @param {Viewport} viewport
 */
function drives({strategies, chosen}, viewport) {
  return strategies.map(({legs}, k) =>
    svg(
      'g',
      {class: k === chosen ? '' : 'unchosen'},
      ...legs.flatMap(({branches}) =>
        (branches.length > mostMarked ? [] : branches).map(({path, probability}) =>
          svg('path', {class: 'branch', d: trace(path, viewport), 'stroke-width': 1 + 2.5 * probability}),
        ),
      ),
      ...['leg halo', 'leg'].flatMap((classes) => legs.map(({path}) => svg('path', {class: classes, d: trace(path, viewport)}))),
    ),
  );
}

/**
 * A reveal that comes at once has no waypoint.
 * @param {Plan} plan
 * @param {Viewport} viewport
 */
const waypoints = ({strategies, chosen}, viewport) =>
  strategies.flatMap(({legs}, k) =>
    legs
      .filter(({until}) => until !== 0)
      .map(({waypoint}) => mark('waypoint', viewport.toPixel(waypoint), k === chosen ? '' : 'unchosen')),
  );

/** @param {Viewport} viewport */
function frontMarks(viewport) {
  const {tradeoff, frontOnMap, pointedAt} = state;
  const choices = tradeoff && frontOnMap ? [...tradeoff.points, ...tradeoff.cautious] : [];
  return [
    ...choices.map((choice) => mark(markOf(choice), viewport.toPixel(choice.waypoint))),
    pointedAt && mark('pointed', viewport.toPixel(pointedAt.waypoint)),
  ];
}

/**
 * @param {Scenario} scenario
 * @param {Viewport} viewport
 */
function start(scenario, viewport) {
  const pixel = viewport.toPixel(scenario.start);
  return svg(
    'g',
    handle(viewport, 'Start', pointMover(viewport, ['/start'])),
    grip(pixel, atFault('/start')),
    mark('start', pixel),
  );
}

/**
 * @param {Scenario} scenario
 * @param {Plan | null} plan
 * @param {Viewport} viewport
 */
function targets(scenario, plan, viewport) {
  const all = targetsOf(scenario, plan);
  const {playback} = state;
  const revealed = playback && playback.time >= playback.revealed ? playback.outcome : null;
  return sitesOf(all.length > mostMarked ? [] : all).map((site) => {
    const here = site.map((i) => all[i]);
    const pixel = viewport.toPixel(here[0].target);
    const mover = pointMover(
      viewport,
      site.map((i) => `/outcomes/${i}/target`),
    );
    const movable =
      scenario.outcomes &&
      handle(viewport, `Target ${here.map(({id}) => id).join(', ')}`, mover, (edited) => removeOutcome(edited, site[0]));
    return svg(
      'g',
      {class: revealed === null || here.some(({id}) => id === revealed) ? '' : 'faded', ...movable},
      grip(
        pixel,
        site.some((i) => atFault(`/outcomes/${i}`)),
      ),
      mark('target', pixel),
    );
  });
}

/**
 * @param {Playback} playback
 * @param {Viewport} viewport
 */
function vehicles({planned, waiting, time}, viewport) {
  const ours = pathUntil(planned, time);
  const theirs = pathUntil(waiting, time);
  return [
    svg('path', {class: 'ghost-trail', d: trace(theirs, viewport)}),
    svg('path', {class: 'leg halo', d: trace(ours, viewport)}),
    svg('path', {class: 'leg', d: trace(ours, viewport)}),
    mark('ghost', viewport.toPixel(endOf(theirs))),
    mark('vehicle', viewport.toPixel(endOf(ours))),
  ];
}
