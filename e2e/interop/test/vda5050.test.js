// A vehicle that we did not write drives the orders of the real server.

import assert from 'node:assert/strict';
import {after, before, describe, it} from 'node:test';
import {startServer} from '../../../web/test/server.js';
import {address, serialNumber, startVehicle} from '../vehicle.js';

const hall = {
  world: {
    bounds: [0, 0, 20, 10],
    resolution: 0.1,
    speed: 2,
    clearance: 0.4,
    obstacles: [{rect: [5, -1, 7, 6]}],
    zones: [{rect: [12, 0, 13, 10], speed: 0.3}],
  },
  start: [1, 1],
  outcomes: [
    {id: 'dock', target: [19, 1]},
    {id: 'press', target: [19, 9]},
  ],
  reveal: {type: 'fixed', time: 5},
};

let server;
before(async () => (server = await startServer()));
after(() => server.stop());

/** Plans, and starts a vehicle at the request's start, facing away from where it must go. */
async function setUp(t, request, {path = `plans?serial_number=${serialNumber}&`, at = request.start, timeLapse = 100} = {}) {
  const response = await fetch(`${server.url}/v1/${path}${address}`, {method: 'POST', body: JSON.stringify(request)});
  const plan = await response.json();
  assert.ok(response.ok, plan.detail);
  const vehicle = await startVehicle({x: at[0], y: at[1], theta: -3, mapId: 'map'}, timeLapse);
  t.after(() => vehicle.stop());
  const update = (leg, outcome) => plan.updates.find((u) => u.leg === leg && u.outcome === outcome).order;
  return {plan, vehicle, update};
}

/** Sends an order, and returns where the vehicle comes to rest. */
async function drive(vehicle, order) {
  await vehicle.send(order);
  return position((await vehicle.rest()).agvPosition);
}

const position = ({x, y}) => [x, y];
const end = (order) => position(order.nodes.at(-1).nodePosition);

describe('the virtual AGV', {timeout: 120_000}, () => {
  it('takes a reveal at the waypoint, and slows down in the zone', async (t) => {
    const {plan, vehicle, update} = await setUp(t, hall);
    assert.deepEqual(await drive(vehicle, plan.order), end(plan.order));
    assert.deepEqual(await drive(vehicle, update(0, 'dock')), [19, 1]);
    const speeds = vehicle.states.filter((s) => s.driving).map((s) => Math.hypot(s.velocity.vx, s.velocity.vy).toFixed(2));
    assert.deepEqual(new Set(speeds), new Set(['2.00', '0.30']));
  });

  it('takes a reveal on the way', async (t) => {
    const {plan, vehicle, update} = await setUp(t, {...hall, reveal: {type: 'exponential', rate: 0.05}}, {timeLapse: 5});
    const branch = update(0, 'press');
    await vehicle.send(plan.order);
    const stitched = await vehicle.send(branch);
    assert.ok(
      stitched.nodeStates.some((node) => node.nodeId === branch.nodes[0].nodeId),
      'the waypoint is still ahead',
    );
    assert.deepEqual(position((await vehicle.rest()).agvPosition), [19, 9]);
  });

  it('goes on to a later stage', async (t) => {
    const stages = [3, 6].map((time) => ({time, probability: 0.5}));
    const {plan, vehicle, update} = await setUp(t, {...hall, reveal: {type: 'discrete', stages}});
    const first = await drive(vehicle, plan.order);
    assert.notDeepEqual(await drive(vehicle, update(0, null)), first);
    assert.deepEqual(await drive(vehicle, update(1, 'dock')), [19, 1]);
  });
});

describe('the virtual AGV, when the plan waits on the way', {timeout: 120_000}, () => {
  // Standing is cheap only in the shelter, so the plan waits there and leaves just in time to be near both targets.
  const sheltered = {
    world: {bounds: [0, 0, 20, 10], resolution: 0.2, zones: [{rect: [4, 4, 6, 6], cost: 0.5}]},
    start: [1, 5],
    outcomes: hall.outcomes,
    reveal: {type: 'fixed', time: 40},
  };

  it('stops for the wait, and still takes its branch', async (t) => {
    const {plan, vehicle, update} = await setUp(t, sheltered);
    const [x] = await drive(vehicle, plan.parts[0].order);
    assert.ok(x >= 4 && x <= 6 && plan.parts.at(-1).send_at > 20, `it waits at x = ${x}`);
    for (const part of plan.parts.slice(1)) assert.deepEqual(await drive(vehicle, part.order), end(part.order));
    assert.deepEqual(await drive(vehicle, update(0, 'press')), [19, 9]);
  });

  it('takes the whole order in place of its parts', async (t) => {
    const {plan, vehicle, update} = await setUp(t, sheltered);
    assert.deepEqual(await drive(vehicle, plan.order), end(plan.parts.at(-1).order));
    assert.deepEqual(await drive(vehicle, update(0, 'press')), [19, 9]);
  });
});

describe('the virtual AGV, away from the first node', {timeout: 120_000}, () => {
  const nodes = Object.entries({a: [0, 0], b: [8, 0], c: [8, 6], d: [0, 6]}).map(([id, at]) => ({id, at, parking: id === 'c'}));
  const lanes = ['ab', 'bc', 'cd', 'da'].map(([from, to]) => ({from, to, speed: 1}));
  const loop = {world: {layout: {nodes, lanes}}, snap: 1, outcomes: [{place: 'd'}], reveal: {type: 'fixed', time: 60}};

  it('accepts a start that snap moved by 0.6 m', async (t) => {
    const {plan, vehicle} = await setUp(t, {...hall, start: [5.2, 1], snap: 1});
    assert.deepEqual(position(plan.order.nodes[0].nodePosition), [4.6, 1]);
    assert.deepEqual(await drive(vehicle, plan.order), end(plan.order));
  });

  it('joins a layout, and passes its nodes', async (t) => {
    const {plan, vehicle, update} = await setUp(t, {...loop, start: [2, 0.6]});
    await drive(vehicle, plan.order);
    assert.deepEqual(await drive(vehicle, update(0, 'd')), [0, 6]);
    assert.deepEqual([...new Set(vehicle.states.map((s) => s.lastNodeId))].slice(-3), ['b', 'c', 'd']);
  });

  it("drives its part of a fleet's plan", async (t) => {
    const at = [2, 0.6];
    const {plan, vehicle} = await setUp(t, {...loop, vehicles: [{id: serialNumber, start: at}]}, {path: 'fleet-plans?', at});
    assert.deepEqual(await drive(vehicle, plan.orders[0].order), [8, 6]);
  });
});
