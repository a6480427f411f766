// The replay: Hedgeway beside a simple policy, with their figures so far, and the chart at the end.

import {extentOf} from '../model/scenario.js';
import {counted, duration, figure} from '../model/text.js';
import {baselines, figuresAt, ordersBy, policies} from '../model/timeline.js';
import {clamp, Viewport} from '../model/viewport.js';
import {playFrom} from '../service/replay.js';
import {state, update, watch} from '../store.js';
import {byId, html, options, render} from './dom.js';
import {levelSwitch} from './levels.js';
import {keyEntry} from './marks.js';
import {cleared} from './paint.js';
import {replayChart, saveChart} from './replay-chart.js';
import {backdrop, paintFleet} from './replay-map.js';
import {warnings} from './savings.js';

/** @import {Baseline, Policy, Replay} from '../model/types.js' */

const view = byId('replay', HTMLElement);
const scrubber = byId('scrubber', HTMLInputElement);
const panes = [...view.querySelectorAll('.pane')];

/** @returns {Policy[]} */
const shownPolicies = () => ['hedgeway', state.baseline];

export function mountReplay() {
  const baseline = byId('baseline', HTMLSelectElement);
  const speed = byId('speed', HTMLSelectElement);
  const seek = (/** @type {number} */ time) => update({clock: {time, running: false}});
  baseline.onchange = () => update({baseline: /** @type {Baseline} */ (baseline.value)});
  speed.onchange = () => update({speed: Number(speed.value)});
  scrubber.oninput = () => seek(scrubber.valueAsNumber * (state.replay?.duration ?? 0));
  byId('back', HTMLElement).onclick = () => update({clock: null});
  byId('skip', HTMLElement).onclick = () => seek(state.replay?.duration ?? 0);
  byId('pause', HTMLElement).onclick = () => {
    const {time = 0, running} = state.clock ?? {};
    if (running) seek(time);
    else playFrom(time === state.replay?.duration ? 0 : time);
  };
  const key = [
    keyEntry('idle', 'Idle'),
    keyEntry('busy', 'Busy'),
    keyEntry('leg', 'Idle driving'),
    keyEntry('target', 'Waiting order'),
    keyEntry('spot', 'Spot'),
  ];
  render(byId('replay-key', HTMLElement), ...key);
  watch(['baseline'], () =>
    render(
      baseline,
      ...options(
        baselines.map((policy) => [policy, policies[policy].name]),
        state.baseline,
      ),
    ),
  );
  watch(['site', 'level'], () => render(byId('replay-levels', HTMLElement), levelSwitch()));
  watch(['clock', 'baseline', 'level'], draw);
  addEventListener('resize', draw);
}

function draw() {
  const {replay, clock} = state;
  const opening = view.hidden && replay && clock;
  view.hidden = !replay || !clock;
  if (!replay || !clock) return;
  if (opening) {
    view.scrollIntoView();
    byId('pause', HTMLElement).focus();
  }
  const {time, running} = clock;
  const ended = time >= replay.duration;
  view.dataset.ended = String(ended);
  scrubber.valueAsNumber = ended ? 1 : time / replay.duration;
  render(byId('pause', HTMLElement), running ? 'Pause' : ended ? 'Play again' : 'Play');
  render(
    byId('elapsed', HTMLElement),
    `${duration(time)} · ${ordersBy(replay, time).toLocaleString('en')} of ${counted(replay.orders, 'order')}`,
  );
  shownPolicies().forEach((policy, k) => {
    const {mean, response, idle} = figuresAt(replay, policy, time);
    const counters = {'Mean response': `${figure(mean)} s`, 'Total response': duration(response), 'Idle driving': duration(idle)};
    const stopped = !ended && time > replay.timeline[policy].until;
    render(
      panes[k].querySelector('.note') ?? view,
      stopped ? 'The motion was recorded no further. The figures go on.' : policies[policy].about,
    );
    render(
      panes[k].querySelector('dl') ?? view,
      ...Object.entries(counters).map(([name, value]) => html('div', {}, html('dt', {}, name), html('dd', {}, value))),
    );
  });
  if (ended) drawEnd(replay);
  else drawMaps(replay, time);
}

/** @type {{key: unknown[], canvas?: HTMLCanvasElement}} */
let painted = {key: []};

/**
 * @param {Replay} replay
 * @param {number} time
 */
function drawMaps(replay, time) {
  const {scenario, map, camera, level, density} = state;
  const extent = scenario && extentOf(scenario, map);
  if (!extent) return;
  view.style.setProperty('--aspect', String(clamp(extent.width / extent.height, 1, 2)));
  const canvases = [...view.querySelectorAll('canvas')];
  const viewport = new Viewport(extent, [canvases[0].clientWidth, canvases[0].clientHeight], camera);
  const key = [replay, level, density, ...viewport.size];
  if (key.some((part, k) => part !== painted.key[k])) painted = {key, canvas: backdrop(scenario, viewport)};
  shownPolicies().forEach((policy, k) => {
    const context = cleared(canvases[k], viewport.size);
    if (painted.canvas) context.drawImage(painted.canvas, 0, 0, ...viewport.size);
    if (time <= replay.timeline[policy].until) paintFleet(context, viewport, replay, policy, time);
  });
}

/** @param {Replay} replay */
function drawEnd(replay) {
  const end = byId('outcome', HTMLElement);
  render(
    end,
    replayChart(replay, clamp(end.clientWidth, 280, 900)),
    html(
      'div',
      {class: 'row'},
      html('button', {class: 'primary', onclick: () => saveChart(replay, 'png')}, 'Save as PNG'),
      html('button', {onclick: () => saveChart(replay, 'svg')}, 'Save as SVG'),
    ),
    html(
      'p',
      {class: 'note'},
      'Vehicles do not block each other, turn or charge here, so real responses are longer under every policy.',
    ),
    ...warnings(replay.warnings),
  );
}
