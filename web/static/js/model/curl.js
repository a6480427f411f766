import {prettyJSON} from './text.js';

/** @param {string} text */
const quoted = (text) => `'${text.replaceAll("'", "'\\''")}'`;

/**
 * Writes a request as a command for a POSIX shell. A key stays out of it: the shell fills that in.
 * @param {string} url
 * @param {object} body
 * @param {boolean} needsKey
 */
export function curlCommand(url, body, needsKey) {
  return [
    `curl ${quoted(url)}`,
    ...(needsKey ? ['-H "Authorization: Bearer $HEDGEWAY_API_KEY"'] : []),
    "-H 'Content-Type: application/json'",
    `--data-binary ${quoted(prettyJSON(body))}`,
  ].join(' \\\n  ');
}
