import assert from 'node:assert/strict';
import {once} from 'node:events';
import {createServer} from 'node:http';
import {test} from 'node:test';
import {setImmediate as turn} from 'node:timers/promises';
import {Client} from '../static/js/service/client.js';
import {Lane} from '../static/js/service/lane.js';

/** Gives a lane whose tasks end when they are told to or cancelled, and a clock that stands still. */
function laneOf(t) {
  const log = [];
  const lane = new Lane(() => {});
  const clock = {now: 0};
  t.mock.method(performance, 'now', () => clock.now);
  let finish;
  const run = (name, dragging) =>
    lane.run(
      (signal) =>
        new Promise((resolve) => {
          log.push(`start ${name}`);
          finish = resolve;
          signal.onabort = () => resolve(log.push(`cancel ${name}`));
        }),
      dragging,
    );
  return {lane, log, clock, run, finish: () => finish()};
}

test('an edit cancels the request before it', async (t) => {
  const {log, run} = laneOf(t);
  run('a', false);
  run('b', false);
  await turn();
  assert.deepEqual(log, ['start a', 'cancel a', 'start b']);
});

test('a drag lets a young request finish and skips to the newest, but cancels a slow one', async (t) => {
  const {lane, log, clock, run, finish} = laneOf(t);
  for (const name of 'abc') run(name, true);
  finish();
  await turn();
  clock.now += 1000;
  run('d', true);
  await turn();
  run('e', true);
  lane.hurry();
  await turn();
  lane.hurry();
  assert.deepEqual(log, ['start a', 'start c', 'cancel c', 'start d', 'cancel d', 'start e']);
});

/** Serves the given answers in turn, and notes when each request came. */
async function scripted(t, ...answers) {
  const times = [];
  const server = createServer((_, response) => response.writeHead(...answers[times.push(performance.now()) - 1]).end()).listen(
    0,
    '127.0.0.1',
  );
  t.after(() => server.close().closeAllConnections());
  await once(server, 'listening');
  return {client: new Client(`http://127.0.0.1:${server.address().port}/`), times};
}

test('after a 429, no request leaves before Retry-After, and a cancelled one never does', async (t) => {
  const {client, times} = await scripted(t, [429, {'Retry-After': '1'}], [200]);
  const stale = new AbortController();
  const throttled = new Promise((resolve) => (client.onThrottle = resolve));
  const first = assert.rejects(client.send('/', stale.signal), {name: 'AbortError'});
  await throttled;
  stale.abort();
  await first;
  await client.send('/', new AbortController().signal);
  assert.ok(times.length === 2 && times[1] - times[0] >= 1000, String(times));
});

test('an answer that is not a problem still gives one', async (t) => {
  const {client} = await scripted(t, [502]);
  await assert.rejects(client.send('/', new AbortController().signal), {message: 'the server answered 502 Bad Gateway'});
});
