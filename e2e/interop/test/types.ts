// What the generated types must take and refuse. Compiling this file is the test.

import createClient from 'openapi-fetch';
import type {components, paths} from '../hedgeway.js';

type Schemas = components['schemas'];

const world = {bounds: [0, 0, 9, 9]};
const route = {world, start: [1, 1], outcomes: [{target: [2, 2]}]};

export const jobs: Schemas['JobRequest'][] = [
  {kind: 'plan', request: route},
  {kind: 'fleet-plans', request: {world, vehicles: [{start: [1, 1]}], lookahead: {}}},
  // @ts-expect-error A plan has no samples.
  {kind: 'plan', request: {world, samples: 500}},
  // @ts-expect-error A fleet needs vehicles.
  {kind: 'fleet_plan', request: route},
];

export const shapes: Schemas['Shape'][] = [
  {ellipse: {center: [1, 1], radii: [2, 1]}},
  {geojson: {type: 'Polygon', coordinates: []}},
  {type: 'Feature', properties: null, geometry: {type: 'Polygon', coordinates: []}},
];

export function costs(job: Schemas['Job']): (number | null)[][] | undefined {
  // @ts-expect-error A plan has no costs.
  if (job.kind === 'plan') return job.result?.costs;
  return job.kind === 'matrix' ? job.result?.costs : undefined;
}

export async function features() {
  const client = createClient<paths, 'application/geo+json'>({headers: {Accept: 'application/geo+json'}});
  const {data} = await client.POST('/v1/plans', {body: route});
  return data?.features.map((feature) => feature.geometry);
}
