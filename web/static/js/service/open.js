// Opens a scenario from an example, from a map, or from JSON.

import {extentOf, planRequest, targetsOf} from '../model/scenario.js';
import {starterOn, worldOn} from '../model/starter.js';
import {InputError} from '../model/text.js';
import {wholeWorld} from '../model/viewport.js';
import {noAnswers, state} from '../store.js';
import {ProblemError} from './client.js';
import {surveyFloor} from './floor.js';
import {forgetQuestions} from './follow.js';
import {client, Query} from './queries.js';

/** @import {Example, Scenario, StoredMap} from '../model/types.js' */
/** @import {State} from '../store.js' */

const opening = new Query('open');
const noLayouts = 'this page draws open ground, not lanes; ask the API for a picture of a layout with format=svg';

/**
 * Opens an example, or the first if there is none by that name.
 * @param {string} file
 */
export function openExample(file) {
  opening.run(async (signal, show) => {
    /** @param {string} name */
    const get = (name) => client.send(`/examples/${name}`, signal);
    if (state.examples.length === 0) {
      /** @type {Example[]} */
      const index = await (await get('index.json')).json();
      show({examples: index.filter(({route, layout}) => !layout && ['/v1/plans', '/v1/pareto'].includes(route))});
    }
    const example = state.examples.find((other) => other.file === file) ?? state.examples[0];
    /** @type {Scenario} */
    const scenario = await (await get(example.file)).json();
    if (scenario.world.map) {
      await storeMap(
        await Promise.all(
          ['warehouse.yaml', 'warehouse.png'].map(async (name) => new File([await (await get(name)).blob()], name)),
        ),
        signal,
      );
    }
    show(startingWith(scenario, example, signal));
  });
}

/**
 * Opens a map, as one file or as the YAML and image of a ROS map, or else a request in JSON.
 * @param {File[]} files
 */
export function openFiles(files) {
  opening.run(async (signal, show) => {
    const source = {file: '', route: '/v1/plans', title: files[0].name, about: 'Your own request.'};
    const text = files.length === 1 && /\.json$/i.test(files[0].name) ? await files[0].text() : '';
    if (/"world"\s*:\s*\{/.test(text)) return show(startingWith(await vetJSON(text, signal), source, signal));
    const map = await storeMap(files, signal);
    if (map.kind === 'layout') throw new InputError(noLayouts);
    const world = worldOn(map);
    const scenario = starterOn(world, map, await surveyFloor(world, map, signal));
    const camera =
      extentOf(scenario, map)?.framing([scenario.start, ...targetsOf(scenario, null).map(({target}) => target)]) ?? wholeWorld;
    show({...startingWith(scenario, {...source, about: 'Your map. Drag the start and the targets into place.'}, signal), camera});
  });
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
    heatChoice: 'terminal',
    showFront: aboutFront || frontIsQuick,
    frontOnMap: aboutFront,
  };
}

/**
 * @param {File[]} files
 * @param {AbortSignal} signal
 * @returns {Promise<StoredMap>}
 */
async function storeMap(files, signal) {
  const parts = new FormData();
  const yaml = files.find(({name}) => /\.ya?ml$/i.test(name));
  const ros = yaml || /\.(pgm|png|bmp)$/i.test(files[0].name);
  if (files.length !== (ros ? 2 : 1) || (ros && !yaml)) {
    throw new InputError(ros ? 'a ROS map is two files; choose its YAML and its image together' : 'choose one map at a time');
  }
  for (const file of files) parts.set(file === yaml ? 'yaml' : ros ? 'image' : 'file', file);
  return (await client.send('/v1/maps', signal, parts)).json();
}

/**
 * Parses a request once the server has found its form right, so that the views can rely on that.
 * The server gets the text as it is, and so sees what JSON.parse hides, such as a key given twice.
 * @param {string} text
 * @param {AbortSignal} signal
 * @returns {Promise<Scenario>}
 */
export async function vetJSON(text, signal) {
  const scenario = JSON.parse(text);
  if (scenario?.world?.layout) throw new InputError(noLayouts);
  if (scenario?.seed > Number.MAX_SAFE_INTEGER)
    throw new InputError('this page cannot keep so large a seed exact; give one of up to 15 digits');
  const isFront = Object.keys(planRequest(scenario)).length < Object.keys({...scenario}).length;
  try {
    await (await client.send(isFront ? '/v1/pareto' : '/v1/plans', signal, text)).arrayBuffer();
  } catch (error) {
    const wellFormed = ['start_blocked', 'target_blocked', 'outside_world', 'unreachable', 'infeasible'];
    if (!(error instanceof ProblemError && wellFormed.includes(error.problem.code))) throw error;
  }
  return scenario;
}
