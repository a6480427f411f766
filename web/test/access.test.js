import assert from 'node:assert/strict';
import {execSync} from 'node:child_process';
import {after, before, test} from 'node:test';
import {field, launchBrowser, settled, startServer, textOf, visit} from './harness.js';
import {assertNear} from './near.js';

const key = 'the-key-of-this-test';

let server;
let browser;
before(
  async () =>
    ([server, browser] = await Promise.all([
      startServer('--api-keys', key, '--rate-limit', '2', '--rate-burst', '1'),
      launchBrowser(),
    ])),
);
after(() => Promise.all([server?.stop(), browser?.close()]));

test('the page asks for a key, waits out the rate limit, and copies a command that works without showing the key', async (t) => {
  const page = await visit(t, browser, `${server.url}/#route.json`);
  const statuses = [];
  page.on('response', (response) => statuses.push(response.status()));
  const enter = async (text) => {
    await page.getByLabel('API key', {exact: true}).fill(text);
    await page.keyboard.press('Enter');
  };
  await page.getByRole('button', {name: 'Cancel'}).click();
  await settled(page);
  await page.locator('#banner').getByRole('button', {name: 'Try again'}).click();
  await enter('another key');
  await page.getByText('The server does not know that key.').waitFor();
  await enter(key);
  await settled(page);
  assert.equal(await textOf(page, '.problem:visible'), '');
  assert.ok(statuses.includes(429), `no request was throttled: ${statuses}`);

  const id = "it's $HOME `pwd` \\ 東";
  await field(page, '/outcomes/0/id').fill(id);
  await settled(page);
  await page.getByRole('button', {name: 'Copy as curl'}).click();
  await page.getByText('It is on the clipboard.').waitFor();
  const command = await page.evaluate(() => navigator.clipboard.readText());
  assert.ok(!command.includes(key), command);
  const answer = execSync(`${command} --silent --fail --retry 5 --noproxy '*'`, {env: {...process.env, HEDGEWAY_API_KEY: key}});
  const plan = JSON.parse(answer);
  assert.equal(plan.strategies[0].legs[0].branches[0].outcome, id);
  assertNear([parseFloat(await textOf(page, '.bar.ours b'))], [plan.expected_remaining], 0.001);
});
