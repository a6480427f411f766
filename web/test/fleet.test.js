import assert from 'node:assert/strict';
import {readFileSync} from 'node:fs';
import {after, before, test} from 'node:test';
import {poseAt} from '../static/js/model/timeline.js';
import {
  assertShowsItsPlan,
  button,
  centreOf,
  confirmFiles,
  drag,
  example,
  field,
  launchBrowser,
  marker,
  opacity,
  pixelAt,
  responseShown,
  root,
  scenarioOn,
  settled,
  startServer,
  textOf,
  upload,
  visit,
} from './harness.js';
import {assertNear} from './near.js';

let server;
let browser;
before(async () => ([server, browser] = await Promise.all([startServer(), launchBrowser()])));
after(() => Promise.all([server?.stop(), browser?.close()]));

async function open(t, file, options) {
  const page = await visit(t, browser, `${server.url}/#${file}`, options);
  await settled(page);
  return page;
}

const seconds = (text) => text.split(':').reduce((sum, part) => 60 * sum + parseFloat(part), 0);
const counters = async (page) => (await page.locator('.pane dd').allTextContents()).map(seconds);
const overflow = (page) => page.evaluate(() => document.documentElement.scrollWidth - innerWidth);

async function saved(page, name) {
  const [download] = await Promise.all([page.waitForEvent('download'), button(page, name).click()]);
  return readFileSync(await download.path());
}

test('one click replays the first example, which ends on the figures of the server and on a chart', async (t) => {
  const page = await open(t, '');
  assert.deepEqual(await scenarioOn(page), example('centre.json'));
  assert.ok((await opacity(page, '#density', await pixelAt(page, 0.25, 0.7))) > 0);
  assert.equal(await page.locator('#overlay .target').count(), 0);
  await field(page, '/orders/to').fill('2026-03-03 06:40');
  const request = {...(await scenarioOn(page)), timeline: true};
  await button(page, 'Replay the log').click();
  const replay = await (await fetch(`${server.url}/v1/replays`, {method: 'POST', body: JSON.stringify(request)})).json();
  await button(page, 'Pause').waitFor();
  assert.equal(await page.locator('#baseline').inputValue(), 'home');
  const picture = () =>
    page
      .locator('.pane canvas')
      .first()
      .evaluate((canvas) => canvas.toDataURL());
  const first = await picture();
  await page.locator('#scrubber').fill('0.5');
  const halfway = await counters(page);
  assert.notEqual(await picture(), first);

  await page.locator('#baseline').selectOption('nearest_spot');
  await page.locator('#scrubber').fill('0.99');
  await page.locator('#speed').selectOption('600');
  await button(page, 'Play').click();
  await button(page, 'Play again').waitFor();
  const {hedgeway, nearest_spot: rival} = replay.policies;
  const end = await counters(page);
  assertNear(
    end,
    [hedgeway, rival].flatMap((policy) => [policy.mean_response, policy.mean_response * replay.orders, policy.idle_driving]),
    0.51,
  );
  assert.ok(halfway[1] > 0 && halfway[1] < end[1] && halfway[2] > 0 && halfway[2] < end[2], String(halfway));
  assert.match(
    String(await saved(page, 'Save as SVG')),
    new RegExp(`^<svg xmlns.*or ${Number((100 * replay.savings.home.share).toFixed(1))}%`),
  );
  assert.equal((await saved(page, 'Save as PNG')).toString('latin1', 1, 4), 'PNG');

  // The motion is that of the figures: its idle drives add up, and no vehicle jumps.
  const idle = replay.timeline.hedgeway.drives.flat().filter(({order, level}) => order === undefined && level);
  const driven = idle.reduce((sum, {path}) => sum + path.at(-1)[2] - path[0][2], 0);
  assert.ok(driven <= hedgeway.idle_driving + 1 && driven > 0.9 * hedgeway.idle_driving, 'all but rides in the lift');
  for (let time = 0; time < replay.duration; time++) {
    const [[x, y], [u, v]] = [time, time + 1].map((moment) => poseAt(replay.timeline.hedgeway.drives[0], moment).at);
    assert.ok(Math.hypot(u - x, v - y) < 1.01 * request.world.speed, `a jump at ${time}`);
  }
});

test('on lanes, vehicles and spots are added, dragged and marked busy, on either level, and all survives a reload', async (t) => {
  const page = await open(t, 'lanes.json');
  const alone = await assertShowsItsPlan(page, server.url);
  await button(page, 'Vehicle').click();
  await page.mouse.click(...(await centreOf(marker(page, 'Spot bay-4'))));
  await button(page, 'Move').click();
  await drag(page, await centreOf(marker(page, 'Vehicle R2')), await centreOf(marker(page, 'Spot bay-3')));
  const pair = await assertShowsItsPlan(page, server.url);
  await button(page, 'Busy').click();
  await marker(page, 'Vehicle R2').click();
  const busy = await assertShowsItsPlan(page, server.url);
  assert.ok(pair.expected_remaining < busy.expected_remaining && busy.expected_remaining < alone.expected_remaining);
  await marker(page, 'Vehicle R1').press('ArrowRight');

  await page.getByRole('group', {name: 'Level'}).getByRole('button', {name: 'upper'}).click();
  assert.equal(await page.locator('.robot').count(), 0);
  await button(page, 'Spot').click();
  await page.mouse.click(...(await centreOf(page.locator('#overlay .target'))));
  const edited = await scenarioOn(page);
  assert.deepEqual(edited.vehicles, [
    {id: 'R1', start_place: 'A0'},
    {id: 'R2', start_place: 'bay-3', free_in: 60},
  ]);
  assert.deepEqual(edited.waiting.spots.slice(4), [{place: 'bay-5'}, {place: 'F1'}]);
  await page.reload();
  assert.deepEqual(await scenarioOn(page), edited);
});

test('a map opens with its masks, its places and a log, once the radius and the order of dates are given', async (t) => {
  const page = await open(t, 'route.json');
  const ros = (name, mode, grey) => [
    upload(
      `${name}.yaml`,
      `image: ${name}.pgm\nmode: ${mode}\nresolution: 0.5\norigin: [0, 0, 0]\noccupied_thresh: 0.99\nfree_thresh: 0.01\n`,
    ),
    upload(`${name}.pgm`, `P2 40 20 255\n${Array.from({length: 800}, (_, n) => grey(n % 40, Math.floor(n / 40))).join(' ')}\n`),
  ];
  const orders = Array.from({length: 40}, (_, k) => `03/02/2026 08:${10 + k}:00,${k % 3 ? 'dock' : 'press'}`);
  await page
    .locator('#files')
    .setInputFiles([
      ...ros('hall', 'trinary', () => 255),
      ...ros('hall_keepout', 'trinary', (i, j) => (Math.abs(i - 20) < 3 && j < 10 ? 0 : 255)),
      ...ros('hall_speed', 'scale', (i) => (i < 10 ? 128 : 255)),
      upload('places.csv', 'id,x,y\ndock,2,8\npress,18,8\npark 1,3,2\npark 2,17,2\npark 3,10,2\n'),
      upload('february.csv', `time,place\n${orders.join('\n')}`),
    ]);
  await page.getByText('may have its day or its month first').waitFor();
  assert.ok(await button(page, 'Open').isDisabled());
  await page.getByRole('combobox', {name: 'Dates are'}).selectOption('mdy');
  await page.locator('#top-speed').fill('2');
  await button(page, 'Open').click();
  assert.ok(await page.locator('#radius').evaluate((input) => input.validity.valueMissing && input.checkVisibility()));
  await confirmFiles(page, '0.3');
  const own = await scenarioOn(page);
  assert.deepEqual([own.world.clearance, own.world.speed.scale, own.vehicles.length, own.waiting.spots.length], [0.3, 2, 2, 3]);
  assert.equal(new Set([own.world.map, own.world.keep_out, own.world.speed.map]).size, 3);
  assert.equal(own.orders.from, '2026-03-02T08:30:00');
  assert.equal(await opacity(page, '#floor', await pixelAt(page, 0.51, 0.8)), 255);
  assert.ok(parseFloat(await textOf(page, responseShown)) > 0);
  await button(page, 'Replay the log').click();
  await button(page, 'Skip to the result').click();
  assert.match(await textOf(page, '#outcome'), /these 20 orders.*intervals need about 250/);

  // Looking at an example loses nothing, and another tab finds the work too.
  await button(page, 'Back to the site').click();
  await page.locator('#example').selectOption('fleet.json');
  await marker(page, 'Vehicle r3').waitFor();
  await assertShowsItsPlan(page, server.url);
  const tab = await page.context().newPage();
  await tab.goto(server.url);
  assert.deepEqual(await scenarioOn(tab), own);
});

test('a layout asks for its vehicle type, and needs no radius', async (t) => {
  const page = await open(t, 'route.json');
  const types = ['tug', 'forklift'].map((vehicleTypeId) => ({vehicleTypeId}));
  const nodes = [0, 1, 2].map((k) => ({nodeId: `N${k}`, nodePosition: {x: 5 * k, y: k % 2}, vehicleTypeNodeProperties: types}));
  const edges = [0, 1, 2].map((k) => ({
    edgeId: `E${k}`,
    startNodeId: `N${k}`,
    endNodeId: `N${(k + 1) % 3}`,
    vehicleTypeEdgeProperties: types,
  }));
  await page
    .locator('#files')
    .setInputFiles([upload('site.lif.json', JSON.stringify({layouts: [{layoutId: 'hall', nodes, edges}]}))]);
  await page.getByRole('combobox', {name: 'Vehicle type'}).selectOption('tug');
  await page.getByText('3 nodes and 3 lanes').waitFor();
  assert.ok(await page.locator('#radius').isHidden());
  await confirmFiles(page);
  await marker(page, 'Vehicle R1').waitFor();
  await assertShowsItsPlan(page, server.url);
});

test('a log of dates gives a density and a staging, and says why it gives no replay', async (t) => {
  const page = await open(t, 'route.json');
  const rows = Array.from({length: 60}, (_, k) => `2026-01-${10 + (k % 9)},${(k * 7) % 31},${k % 13}`);
  await page.locator('#files').setInputFiles([upload('calls.csv', `date,x,y\n${rows.join('\n')}`)]);
  await confirmFiles(page);
  await assertShowsItsPlan(page, server.url);
  assertNear([1 / (await scenarioOn(page)).reveal.rate], [(9 * 86_400) / 60], 20);
  assert.ok(await page.locator('#density').isVisible());
  assert.match(await textOf(page, '#saving'), /no times of day/);
});

test('a replay that is pasted as JSON fits a phone', async (t) => {
  const page = await open(t, 'replay.json', {viewport: {width: 360, height: 720}});
  const request = {...example('replay.json'), move_costs: [], orders: {...example('replay.json').orders, to: '2026-02-03 06:30'}};
  await page.locator('#files').setInputFiles([upload('mine.json', JSON.stringify(request))]);
  await page.getByText('Your own request.').waitFor();
  assert.equal(await overflow(page), 0);
  await button(page, 'Replay the log').click();
  await button(page, 'Pause').click();
  assert.equal(await overflow(page), 0);
  await button(page, 'Skip to the result').click();
  assert.equal(await overflow(page), 0);
  assert.ok((await page.locator('#outcome > svg').boundingBox()).width > 300);
});

test('a lone vehicle on a map becomes a fleet and back, and gets its places and its log later', async (t) => {
  const page = await open(t, 'route.json');
  await page.locator('#files').setInputFiles(['warehouse.yaml', 'warehouse.png'].map((name) => `${root}/examples/${name}`));
  await confirmFiles(page, '0.4');
  await button(page, 'Add a vehicle, to plan for a fleet').click();
  assert.equal((await assertShowsItsPlan(page, server.url)).vehicles.length, 2);
  await button(page, 'Undo').click();
  assert.ok((await assertShowsItsPlan(page, server.url)).strategies);
  const places = upload('places.json', JSON.stringify(example('replay.json').world.places));
  await page.locator('#files').setInputFiles([places, upload('picks.csv', readFileSync(`${root}/examples/picks.csv`))]);
  await confirmFiles(page);
  await button(page, 'Replay the log').waitFor();
  assert.equal(await textOf(page, '.problem:visible'), '');
  assert.equal(await page.locator('#overlay .target').count(), 4);
  assert.equal((await scenarioOn(page)).world.clearance, 0.4);
});
