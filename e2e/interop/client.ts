import {randomUUID} from 'node:crypto';
import {openAsBlob} from 'node:fs';
import {EventSource} from 'eventsource';
import createClient from 'openapi-fetch';
import type {components, paths} from './hedgeway.js';

type Schemas = components['schemas'];

const baseUrl = process.argv[2] ?? 'http://localhost:8080';
// The media types pick a plan's JSON from among its formats.
const hedgeway = createClient<paths, 'application/json' | 'application/problem+json'>({baseUrl});

const form = new FormData();
form.set('yaml', await openAsBlob('examples/warehouse.yaml'));
form.set('image', await openAsBlob('examples/warehouse.png'));
const map = await hedgeway.POST('/v1/maps', {body: {}, bodySerializer: () => form});
if (map.error) throw new Error(map.error.detail);

const scenario: Schemas['Scenario'] = {
  world: {map: map.data.id, speed: 1.5, clearance: 0.4},
  start: [9, 2],
  outcomes: [
    {id: 'aisle', target: [8, 13.5], probability: 0.4},
    {id: 'dock', target: [33, 2.5], probability: 0.6},
  ],
  reveal: {type: 'fixed', time: 5},
};
const plan = await hedgeway.POST('/v1/plans', {body: scenario});
if (plan.error) throw new Error(plan.error.detail);
console.log(`Drive to ${plan.data.waypoint.map((v) => v.toFixed(1)).join(', ')}.`);

const started = await hedgeway.POST('/v1/jobs', {
  params: {header: {'Idempotency-Key': randomUUID()}},
  body: {kind: 'simulation', request: {...scenario, samples: 500}},
});
if (started.error) throw new Error(started.error.detail);

const events = new EventSource(`${baseUrl}/v1/jobs/${started.data.id}/events`);
events.onmessage = (event) => {
  const job: Schemas['Job'] = JSON.parse(event.data);
  if (job.finished_at) events.close();
  if (job.error) throw new Error(job.error.detail);
  if (job.kind === 'simulation' && job.result) console.log(`95% arrive within ${job.result.plan.total.p95.toFixed(1)} s.`);
};
