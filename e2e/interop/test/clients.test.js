// The manual's clients, and an EventSource that we did not write, against the real server.

import assert from 'node:assert/strict';
import {execFile} from 'node:child_process';
import {on} from 'node:events';
import {readFileSync} from 'node:fs';
import path from 'node:path';
import {after, before, it} from 'node:test';
import {promisify} from 'node:util';
import {EventSource} from 'eventsource';
import {root, startServer} from '../../../web/test/server.js';

let server;
before(async () => (server = await startServer()));
after(() => server.stop());

const read = (file) => readFileSync(path.join(root, file), 'utf8');

async function run(command, program) {
  const env = {...process.env, no_proxy: '127.0.0.1'};
  return (await promisify(execFile)(command, [program, server.url], {cwd: root, env, timeout: 60_000})).stdout;
}

it('the clients store a map, plan and follow a job, as the manual shows', async () => {
  const manual = read('docs/clients.md');
  for (const source of ['e2e/interop/client.ts', 'examples/client.py']) {
    assert.ok(manual.includes(read(source)), `docs/clients.md differs from ${source}`);
  }
  const output = await run(process.execPath, 'e2e/interop/build/client.js');
  assert.equal(await run('python3', 'examples/client.py'), output);
  const withoutFigures = (text) => text.replaceAll(/\d+\.\d/g, '#');
  assert.equal(withoutFigures(output), withoutFigures(manual.match(/```text\n(.*?)```/s)[1]));
});

it('an EventSource that is left open stops once its job has ended', {timeout: 60_000}, async (t) => {
  const request = {world: {bounds: [0, 0, 9, 9]}, start: [1, 1], outcomes: [{target: [4, 5]}]};
  const started = await fetch(`${server.url}/v1/jobs`, {method: 'POST', body: JSON.stringify({kind: 'plan', request})});
  const events = new EventSource(`${server.url}${started.headers.get('Location')}/events`);
  t.after(() => events.close());
  const states = [];
  events.onmessage = ({data}) => states.push(JSON.parse(data).state);

  // It reports each end of a connection as an error.
  const codes = [];
  for await (const [error] of on(events, 'error')) {
    if (codes.push(error.code) === 2) break;
  }
  assert.deepEqual(codes, [undefined, 204]);
  assert.equal(events.readyState, EventSource.CLOSED);
  assert.equal(states.at(-1), 'succeeded');
  assert.equal(states.indexOf('succeeded'), states.length - 1, 'the last event came twice');
});
