// The page's one state. Views watch parts of it, and the scenario changes only through edit.

import {wholeWorld} from './model/viewport.js';

/** @import {Baseline, Example, FleetPlan, Log, Path, Plan, Point, Problem, Replay, Scenario, StoredMap} from './model/types.js' */
/** @import {Density} from './model/density.js' */
/** @import {Site} from './model/site.js' */
/** @import {Raster} from './model/raster.js' */
/** @import {Choice, Tradeoff} from './model/tradeoff.js' */
/** @import {Camera} from './model/viewport.js' */

/**
 * @typedef {object} Playback
 * @property {string} outcome
 * @property {number} revealed
 * @property {Path} planned the drive of the vehicle
 * @property {Path} waiting the drive of one that waits at the start
 * @property {number} time
 * @property {boolean} running
 */

/**
 * @typedef {object} Answers What the server has said. After a failure the last good ones stay.
 * @property {StoredMap | null} map
 * @property {Raster | null} floor
 * @property {{scenario: Scenario, plan: Plan} | null} solved
 * @property {{scenario: Scenario, plan: FleetPlan} | null} staged
 * @property {Site | null} site
 * @property {Log | null} log
 * @property {Raster | null} heat
 * @property {Raster | null} reach
 * @property {Tradeoff | null} tradeoff
 * @property {Record<string, Problem | null>} problems by lane
 */

/**
 * @typedef {object} Session
 * @property {Example[]} examples
 * @property {Example | null} source where the scenario came from
 * @property {Scenario | null} scenario never changed in place
 * @property {Scenario[]} history
 * @property {{key: string, text: string, detail: string} | null} typo in a field, which the scenario has not taken
 * @property {boolean} dragging
 * @property {number} busy lanes at work
 * @property {boolean} throttled
 * @property {string} tool
 * @property {Camera} camera
 * @property {Point} stageSize
 * @property {string} heatChoice
 * @property {boolean} showReach
 * @property {boolean} showFront
 * @property {boolean} frontOnMap
 * @property {Choice | null} pointedAt under the pointer on the chart
 * @property {Playback | null} playback
 * @property {string} level of a layout, on show
 * @property {Density | null} density of the targets on that level, if they are many
 * @property {Replay | null} replay of the scenario as it is
 * @property {number | null} replayProgress while the server works on one
 * @property {{time: number, running: boolean} | null} clock of the replay, while that is on show
 * @property {Baseline} baseline beside Hedgeway
 * @property {number} speed of the clock, or 0 for one that rises by itself
 */

/** @typedef {Answers & Session} State */

/** @type {Answers} */
export const noAnswers = {
  map: null,
  floor: null,
  solved: null,
  staged: null,
  site: null,
  log: null,
  heat: null,
  reach: null,
  tradeoff: null,
  problems: {},
};

/** @type {Readonly<State>} */
export const state = {
  ...noAnswers,
  examples: [],
  source: null,
  scenario: null,
  history: [],
  typo: null,
  dragging: false,
  busy: 0,
  throttled: false,
  tool: 'move',
  camera: wholeWorld,
  stageSize: [0, 0],
  heatChoice: 'terminal',
  showReach: true,
  showFront: false,
  frontOnMap: false,
  pointedAt: null,
  playback: null,
  level: '',
  density: null,
  replay: null,
  replayProgress: null,
  clock: null,
  baseline: 'home',
  speed: 0,
};

/** @type {{names: (keyof State)[], react: () => void, seen: unknown[]}[]} */
const watchers = [];

/**
 * Calls react whenever one of the named parts of the state has been replaced.
 * @param {(keyof State)[]} names
 * @param {() => void} react
 */
export function watch(names, react) {
  watchers.push({names, react, seen: []});
}

/** @param {Partial<State>} changes */
export function update(changes) {
  Object.assign(state, changes);
  queueMicrotask(notify);
}

function notify() {
  for (const watcher of watchers) {
    const now = watcher.names.map((name) => state[name]);
    if (now.every((part, i) => part === watcher.seen[i])) continue;
    watcher.seen = now;
    watcher.react();
  }
}

const undoSteps = 100;

/** @type {unknown} */
let lastGesture;

/**
 * Changes a copy of the scenario, and takes that unless change throws.
 * @param {(scenario: Scenario) => void} change
 * @param {unknown} [gesture] edits in a row with the same one are undone together
 */
export function edit(change, gesture) {
  if (!state.scenario) return;
  const scenario = structuredClone(state.scenario);
  change(scenario);
  replace(scenario, gesture);
}

/**
 * @param {Scenario} scenario
 * @param {unknown} [gesture] as for edit
 */
export function replace(scenario, gesture) {
  const goesOn = gesture !== undefined && gesture === lastGesture;
  const history = goesOn || !state.scenario ? state.history : [...state.history.slice(1 - undoSteps), state.scenario];
  lastGesture = gesture;
  update({scenario, history, typo: null, playback: null});
}

export function undo() {
  lastGesture = undefined;
  if (state.history.length > 0)
    update({scenario: state.history.at(-1), history: state.history.slice(0, -1), typo: null, playback: null});
}
