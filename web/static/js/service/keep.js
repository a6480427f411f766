// Keeps work in the browser. A tab keeps whatever it shows, and work on the user's own files outlasts the tab.

import {state, watch} from '../store.js';

/** @import {Example, Scenario} from '../model/types.js' */

/** @typedef {{source: Example, scenario: Scenario}} Work */

const key = 'hedgeway-work';

/** The name of the user's own work, in the address and in the list of examples. */
export const own = 'own';

export function keepWork() {
  watch(['scenario', 'source', 'dragging'], () => {
    const {source, scenario, dragging} = state;
    if (!source || !scenario || dragging) return;
    history.replaceState(null, '', `#${source.file}`);
    try {
      const text = JSON.stringify({source, scenario});
      sessionStorage.setItem(key, text);
      if (source.file === own) localStorage.setItem(key, text);
    } catch {
      addEventListener('beforeunload', confirmLeaving); // Storage is turned off, or full.
    }
  });
}

/** @param {BeforeUnloadEvent} event */
function confirmLeaving(event) {
  if (state.source?.file === own || state.history.length > 0) event.preventDefault();
}

/**
 * @param {'sessionStorage' | 'localStorage'} storage
 * @returns {Work | null}
 */
function kept(storage) {
  try {
    const work = JSON.parse(window[storage].getItem(key) ?? 'null');
    return work?.source?.file && work.scenario?.world ? work : null;
  } catch {
    return null;
  }
}

export const tabWork = () => kept('sessionStorage');
export const ownWork = () => kept('localStorage');
