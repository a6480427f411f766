// Starts the animation of a reveal, and tells its story.

import {targetsOf, unitsOf} from '../model/scenario.js';
import {shortName} from '../model/text.js';
import {arrivalOf} from '../model/trip.js';
import {play} from '../service/player.js';
import {state, update, watch} from '../store.js';
import {byId, html, options, render} from './dom.js';
import {keyEntry} from './marks.js';

/** @import {Playback} from '../store.js' */

export function mountPlaybar() {
  const button = byId('play', HTMLButtonElement);
  const picker = byId('revealed', HTMLSelectElement);
  button.onclick = () => (state.playback?.running ? update({playback: null}) : play(picker.value || null));
  watch(['solved', 'problems'], () => {
    const {solved} = state;
    const chosen = picker.value;
    const ids = solved ? targetsOf(solved.scenario, solved.plan).map(({id}) => id) : [];
    button.disabled = !solved || Boolean(state.problems.plan);
    render(
      picker,
      ...options([['', 'Random outcome'], ...ids.map((id) => /** @type {[string, string]} */ ([id, shortName(id)]))], chosen),
    );
    picker.value = ids.includes(chosen) ? chosen : '';
  });
  watch(['playback'], () => {
    const {playback, scenario} = state;
    const time = scenario ? unitsOf(scenario, state.map).time : String;
    render(button, playback?.running ? 'Stop' : 'Play a reveal');
    render(byId('story', HTMLElement), playback ? story(playback, time) : 'Race the plan against waiting at the start.');
    render(
      byId('racers', HTMLElement),
      ...(playback
        ? [keyEntry('vehicle', 'The plan'), keyEntry('ghost', 'Waiting'), html('li', {class: 'clock'}, time(playback.time))]
        : []),
    );
  });
}

/**
 * @param {Playback} playback
 * @param {(time: number) => string} written
 */
function story({outcome, revealed, planned, waiting, time}, written) {
  const ours = arrivalOf(planned);
  const theirs = arrivalOf(waiting);
  const name = shortName(outcome);
  if (time < revealed) return 'Nobody knows the outcome yet. The plan uses the time to get into position.';
  if (time < Math.min(ours, theirs)) return `Revealed at ${written(revealed)}: it is ${name}. Both head for the target.`;
  const lost = ours > theirs ? ' Waiting wins this one; the plan weighs all outcomes.' : '';
  return `It was ${name}. The plan arrives at ${written(ours)}, and waiting at ${written(theirs)}.${lost}`;
}
