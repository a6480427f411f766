// The two things that interrupt: the curl command, and the question for an API key.

import {curlCommand} from '../model/curl.js';
import {client} from '../service/queries.js';
import {byId, render} from './dom.js';

const keyName = 'hedgeway-api-key';

/**
 * Copies a request, and shows it too: over plain HTTP a browser lets only the user copy.
 * @param {string} route
 * @param {object} body
 */
export async function copyAsCurl(route, body) {
  const command = curlCommand(client.url(route), body, client.key !== '');
  const shown = byId('command', HTMLElement);
  render(shown, command);
  const copied =
    isSecureContext &&
    (await navigator.clipboard.writeText(command).then(
      () => true,
      () => false,
    ));
  render(
    byId('copied', HTMLElement),
    copied ? 'It is on the clipboard.' : 'Copy the selected text.',
    client.key && ' Set HEDGEWAY_API_KEY in your shell first.',
  );
  byId('curl-dialog', HTMLDialogElement).showModal();
  if (!copied) getSelection()?.selectAllChildren(shown);
}

/**
 * Reads or writes the key, which lasts as long as the tab. Where storage is turned off, it lasts as long as the page.
 * @param {string} [key]
 */
function keptKey(key) {
  try {
    if (key !== undefined) sessionStorage.setItem(keyName, key);
    return sessionStorage.getItem(keyName) ?? '';
  } catch {
    return key ?? '';
  }
}

export function mountKeyDialog() {
  const dialog = byId('key-dialog', HTMLDialogElement);
  const input = byId('key', HTMLInputElement);
  /** @type {Promise<string> | null} All requests that were refused wait for the same answer. */
  let answer = null;
  client.key = keptKey();
  client.askForKey = (refusedOne) =>
    (answer ??= new Promise((resolve) => {
      byId('key-refused', HTMLElement).hidden = !refusedOne;
      input.value = dialog.returnValue = '';
      dialog.onclose = () => {
        answer = null;
        resolve(keptKey(dialog.returnValue === 'use' ? input.value.trim() : ''));
        input.value = '';
      };
      dialog.showModal();
    }));
}
