// Runs a replay on the server, as a job, and moves the clock of its animation.

import {advanced, strongestBaseline} from '../model/timeline.js';
import {state, update, watch} from '../store.js';
import {pause, ProblemError} from './client.js';
import {client, Query} from './queries.js';

/** @import {Replay, Scenario} from '../model/types.js' */

const query = new Query('replay');
const pollMilliseconds = 300;

watch(['scenario'], cancelReplay);

export function cancelReplay() {
  query.reset();
  update({replay: null, replayProgress: null, clock: null});
}

/** Opens the animation, after a replay unless the scenario has had one. */
export function openReplay() {
  const {scenario, replay} = state;
  if (replay) return playFrom(0);
  if (!scenario) return;
  query.run(async (signal, show) => {
    try {
      show({replayProgress: 0});
      const result = await runJob({...scenario, timeline: true}, signal, (replayProgress) => show({replayProgress}));
      show({replay: result, baseline: strongestBaseline(result)});
      playFrom(0);
    } finally {
      if (!signal.aborted) update({replayProgress: null});
    }
  });
}

/**
 * @param {Scenario} request
 * @param {AbortSignal} signal
 * @param {(share: number) => void} report
 * @returns {Promise<Replay>}
 */
async function runJob(request, signal, report) {
  let job = await (await client.send('/v1/jobs', signal, JSON.stringify({kind: 'replay', request}))).json();
  const route = `/v1/jobs/${job.id}`;
  // A job that cannot be cancelled only runs to its end.
  signal.addEventListener('abort', () => client.send(route, new AbortController().signal, undefined, 'DELETE').catch(() => {}));
  while (['queued', 'running'].includes(job.state)) {
    report(job.progress);
    await pause(pollMilliseconds, signal);
    job = await client.get(route, signal);
  }
  if (job.state === 'succeeded') return job.result;
  throw new ProblemError(job.error ?? {code: 'cancelled', detail: 'the replay was cancelled; start it again', pointer: ''});
}

/**
 * Lets an order take a few seconds at first, and then doubles the speed again and again, so that any log ends within a minute.
 * @param {Replay} replay
 * @param {number} played seconds
 */
const automaticSpeed = ({policies}, played) =>
  Math.max(policies.hedgeway.busy_time / 4, 1) * 2 ** Math.max((played - 12) / 1.5, 0);

/** @param {number} time */
export function playFrom(time) {
  const began = performance.now();
  let shown = began;
  let clock = {time, running: true};
  update({clock});
  requestAnimationFrame(function frame() {
    const {replay, speed} = state;
    if (!replay || state.clock !== clock) return;
    const now = performance.now();
    const next = advanced(replay, clock.time, ((speed || automaticSpeed(replay, (now - began) / 1000)) * (now - shown)) / 1000);
    shown = now;
    clock = {time: next, running: next < replay.duration};
    update({clock});
    if (clock.running) requestAnimationFrame(frame);
  });
}
