// Plays one reveal: the vehicle follows the plan, beside another that waits at the start.

import {extentOf, routeRequest, targetsOf} from '../model/scenario.js';
import {InputError, shortName} from '../model/text.js';
import {arrivalOf, drawTrip, endOf, leavingAt} from '../model/trip.js';
import {state, update, watch} from '../store.js';
import {client, Query} from './queries.js';

/** @import {Path, Point} from '../model/types.js' */

const showMilliseconds = 6000;
const query = new Query('play');

watch(['scenario'], () => query.reset());

/** @param {string | null} outcome the id to reveal, or null to leave it to chance */
export function play(outcome) {
  const extent = state.solved && extentOf(state.solved.scenario, state.map);
  if (!state.solved || !extent) return;
  const {scenario, plan} = state.solved;
  // A vehicle between two points of a leg must not go the long way round the globe.
  const strategies = plan.strategies.map((strategy) => ({
    ...strategy,
    legs: strategy.legs.map((leg) => ({...leg, path: extent.unwrapPath(leg.path)})),
  }));
  query.run(async (signal, show) => {
    const trip = drawTrip(scenario, {...plan, strategies}, outcome, Math.random);
    const target = targetsOf(scenario, plan).find(({id}) => id === trip?.outcome);
    if (!trip || !target)
      throw new InputError(`${shortName(outcome ?? '')} cannot come true in this plan; choose another outcome`);
    /** @param {Point} from */
    const onwardFrom = async (from) => {
      const route = await client.plan(routeRequest(scenario, extent.wrap(from), target, extent.longest / 200), signal);
      return leavingAt(route.strategies[0].legs[0].branches[0].path, trip.revealed);
    };
    const planned = extent.unwrapPath([...trip.before, ...(trip.after ?? (await onwardFrom(endOf(trip.before))))]);
    const waiting = extent.unwrapPath(await onwardFrom(scenario.start));
    show({playback: {outcome: trip.outcome, revealed: trip.revealed, planned, waiting, time: 0, running: true}});
    animate(planned, Math.max(arrivalOf(planned), arrivalOf(waiting)));
  });
}

/**
 * Moves the clock on until the end, or until another playback takes this one's place.
 * @param {Path} planned
 * @param {number} end
 */
function animate(planned, end) {
  const began = performance.now();
  requestAnimationFrame(function frame() {
    if (state.playback?.planned !== planned) return;
    const share = Math.min((performance.now() - began) / showMilliseconds, 1);
    update({playback: {...state.playback, time: share * end, running: share < 1}});
    if (share < 1) requestAnimationFrame(frame);
  });
}
