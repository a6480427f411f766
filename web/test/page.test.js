import assert from 'node:assert/strict';
import {readFileSync} from 'node:fs';
import {after, before, test} from 'node:test';
import {
  assertShowsItsPlan,
  button,
  centreOf,
  confirmFiles,
  example,
  marker,
  opacity,
  upload,
  drag,
  enterJSON,
  field,
  launchBrowser,
  pixelAt,
  root,
  scenarioOn,
  settled,
  startServer,
  textOf,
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

test('the warehouse shows its plan, and the saving on the better simple rule', async (t) => {
  const page = await open(t, 'warehouse.json');
  const plan = await assertShowsItsPlan(page, server.url);
  const [, saving] = /Saves ([\d.]+)\ss .* on heading for the likeliest/.exec(await textOf(page, '.verdict'));
  assertNear([Number(saving)], [plan.baselines.most_likely.expected_remaining - plan.expected_remaining], 0.05);
  assertNear(
    await centreOf(page.locator('#overlay .waypoint')),
    await pixelAt(page, plan.waypoint[0] / 40, plan.waypoint[1] / 24),
    3,
  );
  assert.equal(await page.locator('#overlay .branch').count(), 4);
  const [aisle, shelf] = [await pixelAt(page, 8 / 40, 13.5 / 24), await pixelAt(page, 8 / 40, 9 / 24)];
  const layers = await Promise.all(
    ['#heat', '#floor'].flatMap((layer) => [aisle, shelf].map((pixel) => opacity(page, layer, pixel))),
  );
  assert.deepEqual(layers, [255, 0, 0, 255]);
  assert.match(await textOf(page, '#legend'), /Out of reach in 15\ss/);
});

test('with CVaR the saving is stated on that, and on the response', async (t) => {
  const page = await open(t, 'dispatch-log.json');
  const plan = await assertShowsItsPlan(page, server.url);
  const best = Math.min(plan.baselines.wait.value, plan.baselines.most_likely.value);
  const [, saving] = /the mean of the worst 30%.*Saves ([\d.]+)/.exec(await textOf(page, '[data-measure="value"]'));
  assertNear([Number(saving)], [best - plan.value], 0.05);
});

test('every example opens, and an edit changes nothing else in it', async (t) => {
  const page = await open(t, 'route.json');
  const shown = example('index.json').filter(({route, layout}) => !layout && ['/v1/plans', '/v1/pareto'].includes(route));
  for (const {file, route} of shown) {
    await t.test(file, async () => {
      await page.locator('#example').selectOption(file);
      await page.waitForFunction(
        (about) => document.querySelector('#about').textContent === about,
        example('index.json').find((entry) => entry.file === file).about,
      );
      await marker(page, 'Start').waitFor();
      if (route === '/v1/plans') await page.locator('#tradeoffs').evaluate((card) => (card.open = false));
      await marker(page, 'Start').press('ArrowUp');
      const {start, ...rest} = await scenarioOn(page);
      const {start: original, ...want} = example(file);
      assert.deepEqual(rest, want);
      assert.ok(start[0] === original[0] && start[1] > original[1], `the start went from ${original} to ${start}`);
      assert.equal(await textOf(page, '.problem:visible'), '');
      assert.ok((await page.locator(route === '/v1/plans' ? '#overlay .branch' : '.chart .choice').count()) > 0);
    });
  }
});

test('the plan follows a drag before it ends, and one undo takes the drag back', async (t) => {
  const page = await open(t, 'paper.json');
  const first = await textOf(page, '.bar.ours b');
  await page.mouse.move(...(await centreOf(marker(page, 'Target east'))));
  await page.mouse.down();
  await page.mouse.move(...(await pixelAt(page, 0.2, 0.8)), {steps: 6});
  await assertShowsItsPlan(page, server.url);
  assert.notEqual(await textOf(page, '.bar.ours b'), first);
  await page.mouse.up();
  assertNear((await scenarioOn(page)).outcomes[1].target, [0.2, 0.8], 0.01);
  await button(page, 'Undo').click();
  assert.deepEqual(await scenarioOn(page), example('paper.json'));
});

test('a stale request is cancelled', async (t) => {
  const page = await open(t, 'discrete.json');
  const isStale = (request) => request.url().endsWith('/v1/plans') && request.postDataJSON().reveal.stages[1].time === 0.3;
  await page.route('**/v1/plans', (route) => isStale(route.request()) || route.continue());
  await Promise.all([page.waitForRequest(isStale), field(page, '/reveal/stages/1/time').fill('0.3')]);
  await Promise.all([page.waitForEvent('requestfailed', isStale), field(page, '/reveal/stages/1/time').fill('0.2')]);
  await assertShowsItsPlan(page, server.url);
});

test('obstacles and targets are drawn, moved and deleted', async (t) => {
  const page = await open(t, 'route.json');
  const at = (u, v) => pixelAt(page, u, v);
  await button(page, 'Wall').click();
  await drag(page, await at(0.8, 0.2), await at(0.6, 0.3));
  await button(page, 'Pillar').click();
  await drag(page, await at(0.2, 0.7), await at(0.3, 0.7));
  await drag(page, await at(0.2, 0.7), await at(0.2, 0.8));
  await button(page, 'Target').click();
  await page.mouse.click(...(await at(0.8, 0.8)));
  const {
    world: {
      obstacles: [, {rect}, {circle}],
    },
    outcomes,
  } = await scenarioOn(page);
  assertNear(
    [...rect, ...circle.center, circle.radius, ...outcomes[1].target],
    [0.6, 0.2, 0.8, 0.3, 0.2, 0.8, 0.1, 0.8, 0.8],
    0.01,
  );
  assert.equal(await opacity(page, '#heat', await at(0.7, 0.25)), 0);
  await marker(page, 'Obstacle 2').press('Delete');
  await marker(page, 'Target east').press('Delete');
  const rest = await scenarioOn(page);
  assert.deepEqual([rest.world.obstacles.length, rest.outcomes.map(({id}) => id)], [2, ['target 2']]);
});

test('every reveal and objective on offer gives a plan', async (t) => {
  const page = await open(t, 'discrete.json');
  await enterJSON(page, {...example('paper.json'), world: {bounds: [0, 0, 1, 1], resolution: 0.02}});
  for (const name of ['The outcome is revealed', 'Minimise']) {
    const picker = page.getByRole('combobox', {name});
    for (const value of await picker.locator('option').evaluateAll((options) => options.map((option) => option.value))) {
      await picker.selectOption(value);
      const {reveal, objective} = await scenarioOn(page);
      assert.equal(objective?.type ?? reveal?.name ?? reveal?.type ?? 'now', value);
      await assertShowsItsPlan(page, server.url);
    }
  }
});

test('errors appear beside their field, and an infeasible bound is mended with a click', async (t) => {
  const page = await open(t, 'discrete.json');
  const beside = (place) => textOf(page, `[data-place="${place}"] > .problem`);
  await field(page, '/reveal/stages/0/time').fill('0,1');
  assert.match(await beside('/reveal/stages/0'), /a point for decimals/);
  assert.deepEqual(await scenarioOn(page), example('discrete.json'));

  await field(page, '/constraints/max_remaining').fill('0.1');
  await page
    .locator('[data-place="/constraints/max_remaining"]')
    .getByRole('button', {name: /^Use 0\.\d+/})
    .click();
  await assertShowsItsPlan(page, server.url);

  await drag(page, await centreOf(marker(page, 'Target west')), await pixelAt(page, 0.5, 0.5));
  assert.match(await beside('/outcomes/3/target'), /west/);
  assert.equal(await field(page, '/outcomes/3/target').getAttribute('aria-invalid'), 'true');
  assert.equal(await marker(page, 'Target west').locator('.faulty').count(), 1);
});

test('JSON that is wrong or ambiguous is explained and not taken', async (t) => {
  const page = await open(t, 'route.json');
  const route = JSON.stringify(example('route.json'));
  for (const [text, message] of [
    ['{', /JSON/],
    ['null', /./],
    [route.replace('[0.3,0.2]', '"here"'), /^\/start/],
    [route.replace('{', '{"start":[0,0],'), /start/],
  ]) {
    await enterJSON(page, text);
    assert.match(await textOf(page, '#json-problem'), message);
    assert.equal(await field(page, '/start').inputValue(), '0.3, 0.2');
  }
});

test('a click on the front plans for that point, and the keyboard takes a robust plan', async (t) => {
  const page = await open(t, 'front.json');
  const bold = await assertShowsItsPlan(page, server.url);
  assert.deepEqual([await page.locator('.chart .risk-sensitive').count(), await page.locator('.chart .robust').count()], [4, 4]);
  const point = await centreOf(page.locator('.chart .choice').nth(50));
  await page.mouse.click(...point);
  const plan = await assertShowsItsPlan(page, server.url);
  assert.ok(plan.worst_remaining < bold.worst_remaining && plan.expected_remaining > bold.expected_remaining);
  assertNear(await centreOf(page.locator('.chart .waypoint')), point, 15);

  await page.getByRole('button', {name: /^Robust, δ 0.05/}).press('ArrowRight');
  await page.keyboard.press('Enter');
  const {objective, constraints} = await scenarioOn(page);
  assert.deepEqual([objective, constraints], [{type: 'distributionally_robust', delta: 0.1}, undefined]);
});

test('a reveal plays to the chosen target, also when it comes on the way', async (t) => {
  const page = await open(t, 'discrete.json');
  await enterJSON(page, {...example('paper.json'), reveal: {type: 'distribution', name: 'uniform', min: 0.01, max: 0.02}});
  await page.locator('#revealed').selectOption('east');
  await page.clock.install();
  await button(page, 'Play a reveal').click();
  await page.locator('#overlay .vehicle').waitFor();
  await page.clock.fastForward(10_000);
  await page.getByText(/It was .east.\. The plan arrives at 0\.6\d+, and waiting at 0\.6\d+/).waitFor();
  assertNear(await centreOf(page.locator('#overlay .vehicle')), await pixelAt(page, 0.9, 0.5), 3);
});

test('ids in any script stay text', async (t) => {
  const page = await open(t, 'drones.json');
  const ids = ['<img src=x>', 'مستودع ٣', '倉庫 "🚚"', '__proto__'];
  for (const [i, id] of ids.entries()) await field(page, `/outcomes/${i}/id`).fill(id);
  const {outcomes, reveal} = await scenarioOn(page);
  assert.deepEqual(
    outcomes.map(({id}) => id),
    ids,
  );
  assert.deepEqual(
    reveal.stages.flatMap((stage) => stage.outcomes),
    [ids[2], ids[3], ids[1]],
  );
  await assertShowsItsPlan(page, server.url);
  const names = await textOf(page, '#overlay .name');
  assert.deepEqual(
    ids.filter((id) => names.includes(id)),
    ids,
  );
  assert.equal(await page.locator('main img').count(), 0);
});

test('a turned ROS map is drawn turned, and gets a start and targets', async (t) => {
  const page = await open(t, 'route.json');
  const yaml = readFileSync(`${root}/examples/warehouse.yaml`, 'utf8').replace(/origin:.*/, 'origin: [-5, 3, 0.5]');
  await page.locator('#files').setInputFiles([upload('site.yaml', yaml)]);
  await page.getByText('YAML and its image together').waitFor();
  await page.locator('#files').setInputFiles([upload('warehouse.png', readFileSync(`${root}/examples/warehouse.png`))]);
  await confirmFiles(page);
  await assertShowsItsPlan(page, server.url);
  assert.equal(await opacity(page, '#heat', await centreOf(page.locator('#overlay .start'))), 255);
  assert.equal(await opacity(page, '#floor', await pixelAt(page, 0.97, 0.03)), 0);
});

test('maps of the other kinds, and requests, can be dropped', async (t) => {
  const page = await open(t, 'route.json');
  const square = (x, y) => [
    [
      [x, y],
      [x + 0.002, y],
      [x + 0.002, y + 0.002],
      [x, y + 0.002],
      [x, y],
    ],
  ];
  const files = {
    'closet.map': `type octile\nheight 7\nwidth 7\nmap\n${['.......', '.......', '..@@@..', '..@.@..', '..@@@..', '.......', '.......'].join('\n')}\n`,
    'speeds.csv': '1,2,2,1,1\n1,0,2,1,3\n1,1,1,1,3\n2,2,1,1,1\n',
    'site.geojson': JSON.stringify({type: 'MultiPolygon', coordinates: [square(8.5, 47.3), square(8.51, 47.305)]}),
    'fiji.json': JSON.stringify({
      world: {bounds: [179.95, -17, -179.95, -16.95], crs: 'wgs84'},
      start: [179.96, -16.99],
      outcomes: [{target: [-179.96, -16.96]}],
    }),
  };
  for (const file of Object.entries(files)) {
    await page.evaluate(([name, text]) => {
      const dataTransfer = new DataTransfer();
      dataTransfer.items.add(new File([text], name));
      dispatchEvent(new DragEvent('drop', {dataTransfer}));
    }, file);
    if (file[0] !== 'fiji.json') await confirmFiles(page);
    await page.locator('#example :checked', {hasText: file[0]}).waitFor({state: 'attached'});
    await assertShowsItsPlan(page, server.url);
  }
  assertNear(await centreOf(page.locator('#overlay .target')), await pixelAt(page, 0.9, 0.8), 3);
});

test('the keyboard reaches a marker and a slider, and a zoomed map takes clicks where they are', async (t) => {
  const page = await open(t, 'discrete.json');
  await button(page, 'Zoom in').press('Enter');
  for (const key of ['Tab', 'ArrowLeft', 'Tab', 'Tab', 'Shift+ArrowLeft']) await page.keyboard.press(key);
  await page.getByRole('slider', {name: 'Share of north'}).press('End');
  const {start, outcomes} = await scenarioOn(page);
  assert.ok(start[0] < 0.29 && start[1] === 0.2, String(start));
  assert.deepEqual(
    outcomes.map(({probability}) => probability),
    [1, 0, 0, 0],
  );
  await button(page, 'Target').click();
  await page.mouse.click(...(await pixelAt(page, 0.3, 0.6)));
  assertNear((await scenarioOn(page)).outcomes[4].target, [0.3, 0.6], 0.005);
});

test('after the server was out of reach, one click asks again', async (t) => {
  const page = await open(t, 'discrete.json');
  await page.context().setOffline(true);
  await field(page, '/reveal/stages/1/time').fill('0.2');
  assert.match(await textOf(page, '#banner'), /does not answer/);
  await page.context().setOffline(false);
  await page.locator('#banner').getByRole('button', {name: 'Try again'}).click();
  await assertShowsItsPlan(page, server.url);
});

test('nothing overflows a narrow window', async (t) => {
  const page = await open(t, 'drones.json', {viewport: {width: 320, height: 640}});
  assert.equal(await page.evaluate(() => document.documentElement.scrollWidth), 320);
  assert.ok((await page.locator('.ground').boundingBox()).width > 250);
});
