// Keeps the plan, the fields and the front in step with the scenario.

import {stagingRequest} from '../model/fleet.js';
import {extentOf, fieldRequest, frontRequest, planRequest} from '../model/scenario.js';
import {state, update, watch} from '../store.js';
import {surveyFloor} from './floor.js';
import {traceFront} from './front.js';
import {client, Query} from './queries.js';
import {followSite, siteQueries} from './site.js';

/** @import {Scenario, StoredMap} from '../model/types.js' */

const queries = {
  plan: new Query('plan'),
  heat: new Query('heat'),
  reach: new Query('reach'),
  floor: new Query('floor'),
  front: new Query('front'),
};

export function followScenario() {
  followSite();
  watch(['scenario', 'dragging', 'heatChoice', 'log'], followPlan);
  watch(['scenario', 'dragging', 'showFront', 'map'], followFront);
}

/** Drops all that was asked, so that the next scenario is solved afresh. */
export function forgetQuestions() {
  for (const query of Object.values({...queries, ...siteQueries})) query.reset();
}

function followPlan() {
  const {scenario, heatChoice} = state;
  if (!scenario) return;
  followMap(scenario);
  if (scenario.vehicles) return followStaging(scenario);
  const request = planRequest(scenario);
  queries.plan.ask(request, async (signal, show) =>
    show({solved: {scenario, plan: await client.plan(request, signal)}, staged: null}),
  );

  const heat = fieldRequest(scenario, heatChoice);
  // Most fields are the same from every start, so dragging that costs none.
  const heatQuestion = heat.field === 'reachable' || scenario.demand ? heat : {...heat, start: null};
  queries.heat.ask(heatQuestion, async (signal, show) => show({heat: await client.field(heat, signal)}));

  // Nor does the reach depend on where the targets are.
  const reach = fieldRequest(scenario, 'reachable');
  const reachQuestion = {...reach, outcomes: reach.outcomes?.map(({changes}) => changes)};
  queries.reach.ask(reachQuestion, async (signal, show) => show({reach: await client.field(reach, signal)}));
}

/** @param {Scenario} scenario */
function followStaging(scenario) {
  queries.heat.reset();
  queries.reach.reset();
  update({solved: null, heat: null, reach: null});
  const request = stagingRequest(scenario, state.log);
  if (!request) return queries.plan.reset();
  queries.plan.ask(request, async (signal, show) => {
    const plan = await (await client.send('/v1/fleet-plans', signal, JSON.stringify(request))).json();
    show({staged: {scenario, plan}});
  });
}

/** @param {Scenario} scenario */
function followMap({world: {map: id, crs, resolution, unknown, keep_out}}) {
  const world = {map: id, crs, resolution, unknown, keep_out};
  queries.floor.ask(world, async (signal, show) => {
    if (id === undefined) return show({map: null, floor: null});
    /** @type {StoredMap} */
    const map = await client.get(`/v1/maps/${encodeURIComponent(id)}`, signal);
    show({map});
    show({floor: map.kind === 'layout' ? null : await surveyFloor(world, map, signal)});
  });
}

/** A front takes many solves, so it waits for the end of a drag. */
function followFront() {
  const {scenario, showFront, dragging} = state;
  const extent = scenario && extentOf(scenario, state.map);
  if (dragging) return;
  if (extent && showFront && !scenario.vehicles) {
    queries.front.ask(frontRequest(scenario), (signal, show) => traceFront(scenario, signal, (tradeoff) => show({tradeoff})));
  } else {
    queries.front.reset();
    update({tradeoff: null});
  }
}
