// Ties requests to the state: each query has a lane, and reports its answer or its problem.

import {state, update} from '../store.js';
import {Client, problemOf} from './client.js';
import {Lane} from './lane.js';

/** @import {State} from '../store.js' */

export const client = new Client(document.baseURI);
client.onThrottle = (throttled) => update({throttled});

/** @typedef {(signal: AbortSignal, show: (answers: Partial<State>) => void) => Promise<void>} Work */

export class Query {
  #lane = new Lane((change) => update({busy: state.busy + change}));
  #asked = '';

  /** @param {string} name its key in state.problems */
  constructor(name) {
    this.name = name;
  }

  /**
   * Starts work, which shows its answers as they come. Those of cancelled work are dropped.
   * @param {Work} work
   */
  run(work) {
    const {name} = this;
    this.#lane.run(async (signal) => {
      try {
        await work(signal, (answers) => {
          signal.throwIfAborted();
          update({problems: {...state.problems, [name]: null}, ...answers});
        });
      } catch (error) {
        if (!signal.aborted) update({problems: {...state.problems, [name]: problemOf(error)}});
      }
    }, state.dragging);
  }

  /**
   * Runs work unless its question is the one last asked, and that did not fail.
   * @param {unknown} question
   * @param {Work} work
   */
  ask(question, work) {
    const asked = JSON.stringify(question);
    if (asked !== this.#asked || state.problems[this.name]) this.run(work);
    else if (!state.dragging) this.#lane.hurry();
    this.#asked = asked;
  }

  /** Cancels the work, and forgets its question and its problem. */
  reset() {
    this.#asked = '';
    this.#lane.cancel();
    if (state.problems[this.name]) update({problems: {...state.problems, [this.name]: null}});
  }
}
