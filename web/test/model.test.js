import assert from 'node:assert/strict';
import {test} from 'node:test';
import {placeLabels} from '../static/js/model/labels.js';
import {addOutcome, removeOutcome, renameOutcome, setShare} from '../static/js/model/outcomes.js';
import {innermost, read, write} from '../static/js/model/pointer.js';
import {locate, position} from '../static/js/model/raster.js';
import {drawDelay} from '../static/js/model/reveals.js';
import {unitsOf} from '../static/js/model/scenario.js';
import {bandsOf, shade} from '../static/js/model/shade.js';
import {moved, polygonsOf} from '../static/js/model/shapes.js';
import {InputError, parseNumber, parseNumbers, prettyJSON, shortName, ticks} from '../static/js/model/text.js';
import {placeOnFront} from '../static/js/model/tradeoff.js';
import {drawTrip} from '../static/js/model/trip.js';
import {Extent, Viewport, wholeWorld} from '../static/js/model/viewport.js';
import {assertNear} from './near.js';

function seeded(seed) {
  return () => (seed = (seed * 48271) % 2147483647) / 2147483647;
}

/** Tabulates a function on an 11 × 11 grid, turned by an angle. */
function rasterOf(f, angle = 0, origin = [0, 0]) {
  const grid = {
    width: 11,
    height: 11,
    origin,
    across: [Math.cos(angle), Math.sin(angle)],
    up: [-Math.sin(angle), Math.cos(angle)],
  };
  return {...grid, values: Float32Array.from({length: 121}, (_, n) => f(...position(grid, [n % 11, Math.floor(n / 11)])))};
}

test('writing at a pointer makes parents, and removing prunes them', () => {
  const request = {start: [1, 2], world: {map: 'm', obstacles: ['a', 'b']}};
  write(request, '/constraints/max_remaining', 0);
  write(request, '/a~1b/c~0', 3);
  assert.deepEqual(
    [read(request, '/constraints'), request['a/b'], read(request, '/no/such')],
    [{max_remaining: 0}, {'c~': 3}, undefined],
  );
  for (const pointer of ['/constraints/max_remaining', '/a~1b/c~0', '/world/obstacles/0']) write(request, pointer, undefined);
  assert.deepEqual(request, {start: [1, 2], world: {map: 'm', obstacles: ['b']}});
});

test('a problem belongs to the innermost place that holds it', () => {
  const places = ['/outcomes', '/outcomes/1', '/outcomes/1/target'];
  assert.deepEqual(
    ['/outcomes/1/target/0', '/outcomes/1/id', '/outcomes/10', ''].map((pointer) => innermost(pointer, places)),
    [...places.toReversed(), undefined],
  );
});

test('typed numbers are read in one way or not at all', () => {
  assert.deepEqual([' 1e-3', '-.5', '2.'].map(parseNumber), [0.001, -0.5, 2]);
  assert.deepEqual(
    ['1,2', '1.5, -2', '3 4'].map((text) => parseNumbers(text, 2)),
    [
      [1, 2],
      [1.5, -2],
      [3, 4],
    ],
  );
  for (const text of ['', '0,5', '0x10', '1e999', '5%']) assert.throws(() => parseNumber(text), InputError, text);
  for (const text of ['1,5 2,5', '1,5, 2,5', '1, 2, 3', '1, 2, 3,']) assert.throws(() => parseNumbers(text, 4), InputError, text);
});

test('text is written for people', () => {
  assert.deepEqual(ticks(0.352, 0.371, 4), [0.355, 0.36, 0.365, 0.37]);
  assert.equal(shortName('👩‍🔧'.repeat(30)), `\u2068${'👩‍🔧'.repeat(23)}…\u2069`);
  const request = {empty: {}, gone: undefined, outcomes: Array(5).fill({id: 'a, "b"\n', target: [1e-7, 2]})};
  assert.deepEqual(JSON.parse(prettyJSON(request)), JSON.parse(JSON.stringify(request)));
  assert.equal(prettyJSON(request).split('\n').length, 10);
});

test('only time on a metric world is in seconds', () => {
  const cost = (world, format) => unitsOf({world}, {format}).cost(2);
  assert.deepEqual(
    [cost({}, 'ros'), cost({crs: 'wgs84'}), cost({}, 'movingai'), cost({zones: [{cost: 2}]}, 'ros')],
    ['2\u00a0s', '2\u00a0s', '2', '2'],
  );
});

test('a share is taken from the others in proportion', () => {
  const entries = [0.5, 0.3, 0.2].map((probability) => ({probability}));
  const after = (share) => (setShare(entries, 0, share), entries.map(({probability}) => probability));
  assert.deepEqual(
    [after(0), after(1), after(0.5)],
    [
      [0, 0.6, 0.4],
      [1, 0, 0],
      [0.5, 0.25, 0.25],
    ],
  );
});

test('references to outcomes follow their edits, also for default ids', () => {
  const scenario = {
    outcomes: [{target: [0, 0]}, {target: [1, 1], changes: {speed: 2}}, {target: [2, 2]}],
    reveal: {stages: [{outcomes: ['0', '1'], outcome_probabilities: {0: 0.2, 1: 0.5, 2: 0.3}}]},
    ruled_out: ['2'],
  };
  removeOutcome(scenario, 0);
  renameOutcome(scenario, 1, 'dock');
  addOutcome(scenario, [3, 3]);
  assert.throws(() => renameOutcome(scenario, 0, 'dock'), InputError);
  assert.deepEqual(
    scenario.outcomes.map(({id, changes}) => [id, changes]),
    [
      ['1', {speed: 2}],
      ['dock', undefined],
      ['target 3', undefined],
    ],
  );
  assertNear(
    scenario.outcomes.map(({probability}) => probability),
    [1 / 3, 1 / 3, 1 / 3],
    0.001,
  );
  assert.deepEqual(
    [scenario.reveal.stages, scenario.ruled_out],
    [[{outcomes: ['1'], outcome_probabilities: {1: 0.5, dock: 0.3, 'target 3': 0}}], ['dock']],
  );
});

test('a viewport keeps lengths true across the antimeridian', () => {
  const viewport = new Viewport(new Extent([179, 59.5, -179, 60.5], true), [420, 420], wholeWorld);
  assertNear([...viewport.toPixel([179, 59.5]), ...viewport.toPixel([-179, 60.5])], [10, 410, 410, 10], 1e-6);
  assert.deepEqual(viewport.extent.confine(viewport.toWorld([310, -50])), [-179.5, 60.5]);
});

test('only a small part of a world is zoomed in on', () => {
  const extent = new Extent([0, 0, 100, 100], false);
  const {zoom, centre} = extent.framing([
    [10, 60],
    [20, 64],
  ]);
  assertNear([zoom, ...centre], [7, 0.15, 0.62], 1e-9);
  assert.equal(
    extent.framing([
      [10, 60],
      [70, 64],
    ]),
    wholeWorld,
  );
});

test('shapes of every kind have outlines, and move with their other fields', () => {
  const extent = new Extent([0, 0, 9, 9], false);
  const ring = [
    [0, 0],
    [1, 0],
    [0, 1],
  ];
  const features = [
    {geometry: {type: 'Polygon', coordinates: [ring]}},
    {geometry: null},
    {geometry: {type: 'MultiPolygon', coordinates: [[ring], [ring]]}},
  ];
  assert.deepEqual(polygonsOf({geojson: {features}}, extent), [[ring], [ring], [ring]]);
  const ellipse = moved({ellipse: {center: [0, 0], radii: [2, 1], angle: Math.PI / 2}}, ([x, y]) => [x + 5, y]);
  assertNear(polygonsOf(ellipse, extent)[0][0][0], [5, 2], 1e-9);
  assert.deepEqual(moved({polygon: ring, holes: [ring]}, ([x, y]) => [y, x]).holes, [
    [
      [0, 0],
      [0, 1],
      [1, 0],
    ],
  ]);
});

test('a turned raster is shaded where it lies', () => {
  const plane = (x, y) => 3 * x + 4 * y;
  const raster = rasterOf(plane, 0.5, [6, 0]);
  assertNear(locate(raster, position(raster, [2.5, 7])), [2.5, 7], 1e-4);
  const viewport = new Viewport(new Extent([0, 0, 15, 15], false), [170, 170], wholeWorld);
  const image = {width: 340, height: 340, data: new Uint8ClampedArray(4 * 340 * 340)};
  const shaded = (shader, [x, y]) => (
    shade(image, viewport, raster, shader),
    new Uint32Array(image.data.buffer)[y * 340 + x] / 1000
  );
  assertNear(
    [shaded((value) => 1000 * value, [160, 200]), shaded((_, slope) => 1000 * slope, [160, 200]), shaded(() => 1000, [330, 330])],
    [plane(...viewport.toWorld([80.25, 100.25])), 0.5, 0],
    0.002,
  );
});

test('the heat map reads without hue', () => {
  const lightness = bandsOf({low: 0.357, high: 0.61}).colours.map(([r, g, b]) => 0.2126 * r + 0.7152 * g + 0.0722 * b);
  assert.ok(lightness.length > 5 && lightness.slice(1).every((next, i) => next < lightness[i]), String(lightness));
});

test('labels avoid the edge and each other', () => {
  const sides = (...points) =>
    placeLabels(
      points.map((at) => ({at, lines: ['a label']})),
      [],
      [400, 400],
    ).map(({side}) => side);
  assert.deepEqual(
    [sides([200, 200]), sides([200, 5]), sides([200, 200], [210, 200])],
    [
      [[0, -1]],
      [[0, 1]],
      [
        [0, -1],
        [0, 1],
      ],
    ],
  );
});

test('delays are drawn with the means of their laws', () => {
  const laws = [
    [{type: 'exponential', rate: 0.5}, 100, 2],
    [{name: 'uniform', min: 1, max: 5}, 3, 1],
    [{name: 'empirical', samples: [0, 1, 5]}, 0, 2],
    [{name: 'gamma', shape: 4, rate: 2}, 0, 2],
    [{name: 'gamma', shape: 0.5, rate: 2}, 0, 0.25],
    [{name: 'weibull', shape: 2, scale: 3}, 0, 1.5 * Math.sqrt(Math.PI)],
    [{name: 'lognormal', mu: 1, sigma: 0.5}, 0, Math.exp(1.125)],
  ];
  for (const [law, elapsed, mean] of laws) {
    const random = seeded(12345);
    const delays = Array.from({length: 20_000}, () => drawDelay(law, elapsed, random));
    assertNear([delays.reduce((a, b) => a + b) / delays.length / mean], [1], 0.03);
  }
});

const branch = (outcome, probability, x, time) => ({
  outcome,
  probability,
  remaining: x,
  path: [
    [x, 0, time],
    [x, 1, time + 1],
  ],
});
const leg = (from, to, until, branches) => ({
  waypoint: [to, 0],
  arrive: to,
  until,
  path: [
    [from, 0, from],
    [to, 0, to],
  ],
  branches,
});
const planOf = (...legs) => ({
  waypoint: legs[0].waypoint,
  risks: [],
  expected_remaining: 1,
  worst_remaining: 2,
  strategies: [{probability: 1, legs}],
});

test('a trip ends on each branch as often as the plan says', () => {
  const plan = planOf(leg(0, 2, 2, [branch('a', 0.25, 2, 2)]), leg(2, 4, 6, [branch('b', 0.75, 4, 6)]));
  const random = seeded(12345);
  assertNear(
    [Array.from({length: 4000}, () => drawTrip({}, plan, null, random)).filter(({outcome}) => outcome === 'a').length / 4000],
    [0.25],
    0.02,
  );
  const {revealed, before, after} = drawTrip({}, plan, 'b', random);
  assert.deepEqual(
    [revealed, before.at(-1), after],
    [
      6,
      [4, 0, 6],
      [
        [4, 0, 6],
        [4, 1, 7],
      ],
    ],
  );
  assert.equal(drawTrip({}, plan, 'c', random), null);
});

test('a reveal on the way needs a new route, and a late one delays the branch', () => {
  const plan = planOf(leg(0, 4, null, [branch('a', 1, 4, 4)]));
  const [early, late] = [1, 9].map((time) => drawTrip({reveal: {name: 'empirical', samples: [time]}}, plan, null, seeded(1)));
  assert.deepEqual(
    [early.before.at(-1), early.after, late.after],
    [
      [1, 0, 1],
      null,
      [
        [4, 0, 9],
        [4, 1, 10],
      ],
    ],
  );
});

test('a plan is placed on a front by its own figures', () => {
  const plan = planOf(leg(0, 5, 5, [branch('a', 0.3, 5, 5), branch('b', 0.7, 1, 5)]));
  const place = (limit) => Object.values(placeOnFront({}, plan, limit)).slice(0, 2);
  assertNear([...place(), ...place(2)], [1, 2, 1, 0.3], 1e-9);
});
