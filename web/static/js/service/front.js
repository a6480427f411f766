import {frontRequest, planRequest} from '../model/scenario.js';
import {cautiousObjectives, placeOnFront} from '../model/tradeoff.js';
import {client} from './queries.js';

/** @import {FrontPoint, Scenario} from '../model/types.js' */
/** @import {Tradeoff} from '../model/tradeoff.js' */

/**
 * Gets a scenario's front, and then the cautious plans to lay over it. One request at a time leaves room for the plan's.
 * @param {Scenario} scenario
 * @param {AbortSignal} signal
 * @param {(tradeoff: Tradeoff) => void} show
 */
export async function traceFront(scenario, signal, show) {
  const request = frontRequest(scenario);
  const {limit} = request;
  const asked = JSON.stringify(request);
  /** @type {{points: FrontPoint[]}} */
  const front = await (await client.send('/v1/pareto', signal, asked)).json();
  const points = front.points.map(({worst_remaining, risk, expected_remaining, waypoint, on_hull}) => ({
    criterion: worst_remaining ?? risk ?? 0,
    mean: expected_remaining,
    waypoint,
    onHull: on_hull,
  }));
  /** @type {Tradeoff} */
  const tradeoff = {asked, limit, points, cautious: []};
  show(tradeoff);

  // A chance constraint that allows everything makes each plan report its risk.
  const constraints = limit === undefined ? undefined : {chance: [{limit, probability: 1}]};
  const cautious = [];
  for (const objective of cautiousObjectives(points[0]?.mean)) {
    const variant = {...planRequest(request), objective, constraints};
    const place = placeOnFront(variant, await client.plan(variant, signal), limit);
    if (place) cautious.push({...place, objective});
  }
  show({...tradeoff, cautious});
}
