// Opens a scenario from an example, from kept work, from stored files, or from JSON.

import {asFleet, fitForPage} from '../model/fleet.js';
import {withLog} from '../model/orders.js';
import {extentOf, planRequest, targetsOf} from '../model/scenario.js';
import {fleetAround, fleetOnFloor, fleetOnLanes, starterOn, withMasks, worldOn} from '../model/starter.js';
import {InputError} from '../model/text.js';
import {wholeWorld} from '../model/viewport.js';
import {noAnswers, replace, state} from '../store.js';
import {ProblemError} from './client.js';
import {surveyFloor} from './floor.js';
import {forgetQuestions} from './follow.js';
import {own, ownWork, tabWork} from './keep.js';
import {client, Query} from './queries.js';
import {loadLog, loadSite} from './site.js';
import {store} from './uploads.js';

/** @import {Example, Log, Scenario, StoredMap} from '../model/types.js' */
/** @import {Masks} from '../model/starter.js' */
/** @import {State} from '../store.js' */

const opening = new Query('open');
const firstExample = 'centre.json';
const madeUp = 'The page has placed the vehicles and spots. Drag them to where yours are.';
const shownRoutes = ['/v1/replays', '/v1/fleet-plans', '/v1/plans', '/v1/pareto'];

/**
 * Opens an example or the user's own work. Without either by that name, it opens the first example.
 * @param {string} file
 * @param {boolean} [resume] whether to go on with the work that this tab had on it
 */
export function openExample(file, resume) {
  opening.run(async (signal, show) => {
    if (state.examples.length === 0) {
      /** @type {Example[]} */
      const index = await client.get('/examples/index.json', signal);
      const shown = index.filter(({route}) => shownRoutes.includes(route));
      show({examples: shown.sort((a, b) => Number(b.file === firstExample) - Number(a.file === firstExample))});
    }
    const inTab = resume ? tabWork() : null;
    const work = inTab?.source.file === file ? inTab : file === own || file === '' ? ownWork() : null;
    if (work?.source.file === own) return show(startingWith(work.scenario, work.source, signal));
    const example = state.examples.find((other) => other.file === file) ?? state.examples[0];
    /** @type {Scenario} */
    const request = await client.get(`/examples/${example.file}`, signal);
    if (request.world.map) await storeExample('map', example.map ? [example.map] : ['warehouse.yaml', 'warehouse.png'], signal);
    if (example.log) await storeExample('log', [example.log], signal);
    show(startingWith(work?.scenario ?? fitForPage(request, Boolean(request.world.layout)), example, signal));
  });
}

/**
 * @param {'map' | 'log'} role
 * @param {string[]} names
 * @param {AbortSignal} signal
 */
async function storeExample(role, names, signal) {
  const files = names.map(async (name) => new File([await (await client.send(`/examples/${name}`, signal)).blob()], name));
  await store({files: await Promise.all(files), role, query: {}}, signal);
}

/**
 * @param {string} title
 * @param {string} about
 * @returns {Example}
 */
const ownSource = (title, about) => ({file: own, route: '/v1/plans', title, about});

/**
 * @param {string} name of its file
 * @param {string} text
 */
export function openRequest(name, text) {
  opening.run(async (signal, show) =>
    show(startingWith(await vetJSON(text, signal), ownSource(name, 'Your own request.'), signal)),
  );
}

/**
 * @typedef {object} Stored What the user has chosen and the server has stored.
 * @property {string} title
 * @property {StoredMap} [map]
 * @property {string} [renamed] the id of the open map, stored again with places
 * @property {Masks} masks
 * @property {string} [log]
 * @property {number} [radius]
 * @property {number} [speed]
 * @property {number} [vehicles]
 */

/**
 * Opens a new site, or else adds masks, places or a log to the one that is open.
 * @param {Stored} stored
 */
export function openStored(stored) {
  opening.run(async (signal, show) => {
    const log = stored.log === undefined ? null : await loadLog(stored.log, signal);
    const {scenario: open, source} = state;
    if (stored.map) return show(await onNewSite(stored, stored.map, log, signal));
    const around = log && source?.file !== own && fleetAround(log, stored.speed, stored.vehicles);
    if (log && around) return show(startingWith(withLog(around, log), ownSource(stored.title, madeUp), signal));
    if (!open) return;
    const scenario = {...open, world: withMasks({...open.world, ...(stored.renamed && {map: stored.renamed})}, stored.masks)};
    show({source: source?.file === own ? source : ownSource(stored.title, 'Your files, on the site of an example.')});
    replace(log ? withLog(asFleet(scenario), log) : scenario);
  });
}

/**
 * @param {Stored} stored
 * @param {StoredMap} map
 * @param {Log | null} log
 * @param {AbortSignal} signal
 * @returns {Promise<Partial<State>>}
 */
async function onNewSite({title, masks, radius, speed, vehicles}, map, log, signal) {
  const {site, wgs84} = await loadSite({map: map.id}, signal);
  const world = withMasks({speed, ...worldOn(map), ...(wgs84 && {crs: 'wgs84'}), clearance: radius}, masks);
  const floor = map.kind === 'layout' ? null : await surveyFloor(world, map, signal);
  const lone = floor && !log && (vehicles ?? 1) === 1;
  let scenario = floor
    ? lone
      ? starterOn(world, map, floor)
      : fleetOnFloor(world, map, floor, site, vehicles)
    : fleetOnLanes(world, map, site, vehicles);
  const points = [
    scenario.start,
    ...targetsOf(scenario, null).map(({target}) => target),
    ...(scenario.waiting?.spots ?? []).map(({at}) => at),
  ];
  const camera = (floor && extentOf(scenario, map)?.framing(points.flatMap((point) => (point ? [point] : [])))) ?? wholeWorld;
  if (log) scenario = withLog(scenario, log);
  const about = lone
    ? 'Your map. Drag the start and the targets into place.'
    : floor
      ? madeUp
      : 'Your layout. Drag the vehicles into place.';
  return {...startingWith(scenario, ownSource(title, about), signal), camera};
}

/**
 * @param {Scenario} scenario
 * @param {Example} source
 * @param {AbortSignal} signal
 * @returns {Partial<State>}
 */
function startingWith(scenario, source, signal) {
  signal.throwIfAborted();
  forgetQuestions();
  const aboutFront = source.route === '/v1/pareto';
  const frontIsQuick = scenario.reveal?.type === 'fixed' && (scenario.outcomes?.length ?? 0) > 1;
  return {
    ...noAnswers,
    scenario,
    source,
    history: [],
    typo: null,
    playback: null,
    pointedAt: null,
    tool: 'move',
    camera: wholeWorld,
    level: '',
    heatChoice: 'terminal',
    showFront: aboutFront || frontIsQuick,
    frontOnMap: aboutFront,
  };
}

/**
 * Parses a request once the server has found its form right, so that the views can rely on that.
 * The server gets the text as it is, and so sees what JSON.parse hides, such as a key given twice.
 * @param {string} text
 * @param {AbortSignal} signal
 * @returns {Promise<Scenario>}
 */
export async function vetJSON(text, signal) {
  const request = JSON.parse(text);
  if (request?.seed > Number.MAX_SAFE_INTEGER)
    throw new InputError('this page cannot keep so large a seed exact; give one of up to 15 digits');
  const isFront = Object.keys(planRequest(request)).length < Object.keys({...request}).length;
  try {
    if (request?.orders) await vetReplay(text, signal);
    else
      await (
        await client.send(request?.vehicles ? '/v1/fleet-plans' : isFront ? '/v1/pareto' : '/v1/plans', signal, text)
      ).arrayBuffer();
  } catch (error) {
    const wellFormed = ['start_blocked', 'target_blocked', 'outside_world', 'unreachable', 'infeasible'];
    if (!(error instanceof ProblemError && wellFormed.includes(error.problem.code))) throw error;
  }
  const {map, layout} = request.world;
  return fitForPage(
    request,
    layout || (map && (await client.get(`/v1/maps/${encodeURIComponent(map)}`, signal)).kind === 'layout'),
  );
}

/**
 * A replay takes too long to run for each keystroke. A job is checked as it is submitted, and can then be cancelled.
 * @param {string} text
 * @param {AbortSignal} signal
 */
async function vetReplay(text, signal) {
  signal.throwIfAborted();
  const toTheEnd = new AbortController().signal;
  const {id} = await (await client.send('/v1/jobs', toTheEnd, `{"kind": "replay", "request": ${text}}`)).json();
  await client.send(`/v1/jobs/${id}`, toTheEnd, undefined, 'DELETE');
}
