// Keeps the plan, the fields and the front in step with the scenario.

import {extentOf, fieldRequest, frontRequest, planRequest} from '../model/scenario.js';
import {state, update, watch} from '../store.js';
import {surveyFloor} from './floor.js';
import {traceFront} from './front.js';
import {client, Query} from './queries.js';

/** @import {Scenario, StoredMap} from '../model/types.js' */

const queries = {
  plan: new Query('plan'),
  heat: new Query('heat'),
  reach: new Query('reach'),
  floor: new Query('floor'),
  front: new Query('front'),
};

export function followScenario() {
  watch(['scenario', 'dragging', 'heatChoice'], followPlan);
  watch(['scenario', 'dragging', 'showFront', 'map'], followFront);
}

/** Drops all that was asked, so that the next scenario is solved afresh. */
export function forgetQuestions() {
  for (const query of Object.values(queries)) query.reset();
}

function followPlan() {
  const {scenario, heatChoice} = state;
  if (!scenario) return;
  const request = planRequest(scenario);
  queries.plan.ask(request, async (signal, show) => show({solved: {scenario, plan: await client.plan(request, signal)}}));

  const heat = fieldRequest(scenario, heatChoice);
  // Most fields are the same from every start, so dragging that costs none.
  const heatQuestion = heat.field === 'reachable' || scenario.demand ? heat : {...heat, start: null};
  queries.heat.ask(heatQuestion, async (signal, show) => show({heat: await client.field(heat, signal)}));

  // Nor does the reach depend on where the targets are.
  const reach = fieldRequest(scenario, 'reachable');
  const reachQuestion = {...reach, outcomes: reach.outcomes?.map(({changes}) => changes)};
  queries.reach.ask(reachQuestion, async (signal, show) => show({reach: await client.field(reach, signal)}));
  followMap(scenario);
}

/** @param {Scenario} scenario */
function followMap({world: {map: id, crs, resolution, unknown, keep_out}}) {
  const world = {map: id, crs, resolution, unknown, keep_out};
  queries.floor.ask(world, async (signal, show) => {
    if (id === undefined) return show({map: null, floor: null});
    /** @type {StoredMap} */
    const map = await (await client.send(`/v1/maps/${encodeURIComponent(id)}`, signal)).json();
    show({map});
    show({floor: await surveyFloor(world, map, signal)});
  });
}

/** A front takes many solves, so it waits for the end of a drag. */
function followFront() {
  const {scenario, showFront, dragging} = state;
  const extent = scenario && extentOf(scenario, state.map);
  if (dragging) return;
  if (extent && showFront) {
    queries.front.ask(frontRequest(scenario), (signal, show) => traceFront(scenario, signal, (tradeoff) => show({tradeoff})));
  } else {
    queries.front.reset();
    update({tradeoff: null});
  }
}
