// Stores the files that the user has chosen.

import {InputError} from '../model/text.js';
import {choicesIn, isImage} from '../model/uploads.js';
import {problemOf} from './client.js';
import {client} from './queries.js';

/** @import {Upload} from '../model/uploads.js' */

/**
 * @param {Pick<Upload, 'files' | 'role' | 'query'>} upload
 * @param {AbortSignal} signal
 * @param {File} [places] to store with a map
 * @returns {Promise<NonNullable<Upload['stored']>>}
 */
export async function store({files, role, query}, signal, places) {
  const [file, image] = files;
  if (!image && (isImage(file.name) || /^image\s*:/m.test(await file.slice(0, 4096).text())))
    throw new InputError('a ROS map is two files; choose its YAML and its image together');
  const parts = new FormData();
  parts.set(image ? 'yaml' : 'file', file);
  if (image) parts.set('image', image);
  if (places) parts.set('places', places);
  const route = `${role === 'log' ? '/v1/order-logs' : '/v1/maps'}?${new URLSearchParams(query)}`;
  return (await client.send(route, signal, parts)).json();
}

/**
 * Gives an upload with the server's answer, and with the choices that the answer asks for.
 * @param {Upload} upload
 * @param {AbortSignal} signal
 * @param {File} [places]
 * @returns {Promise<Upload>}
 */
export async function answered(upload, signal, places) {
  /** @type {Pick<Upload, 'stored' | 'problem'>} */
  const answer = await store(upload, signal, places).then(
    (stored) => ({stored}),
    (error) => ({problem: problemOf(error)}),
  );
  const {stored, problem} = answer;
  const asked = Object.assign({}, ...(stored?.warnings ?? [problem?.detail ?? '']).map((text) => choicesIn(text, upload.role)));
  // A name counts before coordinates, which is of no use on a site without those names.
  if (stored && 'columns' in stored && stored.columns.place && (stored.columns.target || stored.columns.x))
    asked.place_column = [stored.columns.place];
  return {...upload, stored, problem, asked: {...asked, ...upload.asked}};
}
