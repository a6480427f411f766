// Ties requests to the state: each query has a lane, and reports its answer or its problem.

import {state, update} from '../store.js';
import {Client, problemOf} from './client.js';
import {Lane} from './lane.js';

/** @import {Problem} from '../model/types.js' */
/** @import {State} from '../store.js' */

export const client = new Client(document.baseURI);
client.onThrottle = (throttled) => update({throttled});

/** @typedef {(signal: AbortSignal, show: (answers: Partial<State>) => void) => Promise<void>} Work */

/** @type {Query[]} */
const queries = [];

export class Query {
  #lane = new Lane((change) => update({busy: state.busy + change}));
  #asked = '';
  /** @type {Work | null} */
  #newest = null;

  /** @param {string} name its key in state.problems */
  constructor(name) {
    this.name = name;
    queries.push(this);
  }

  /** Asks again all that has failed. */
  static retry() {
    for (const query of queries) if (query.#newest && state.problems[query.name]) query.run(query.#newest);
  }

  /**
   * Starts work, which shows its answers as they come. Those of cancelled work are dropped.
   * @param {Work} work
   */
  run(work) {
    this.#newest = work;
    this.#lane.run(async (signal) => {
      try {
        await work(signal, (answers) => {
          signal.throwIfAborted();
          this.#report(null);
          update(answers);
        });
      } catch (error) {
        if (signal.aborted) return;
        this.#report(problemOf(error));
        // The fault may lie in a part of the request that is not in the question, and that has changed since.
        if (this.#newest && this.#newest !== work) this.run(this.#newest);
      }
    }, state.dragging);
  }

  /**
   * Runs work unless its question is the one last asked, and that did not fail.
   * @param {unknown} question the parts of a request that decide its answer
   * @param {Work} work
   */
  ask(question, work) {
    const asked = JSON.stringify(question);
    if (asked !== this.#asked || state.problems[this.name]) this.run(work);
    else if (!state.dragging) this.#lane.hurry();
    this.#asked = asked;
    this.#newest = work;
  }

  /** Cancels the work, and forgets its question and its problem. */
  reset() {
    this.#asked = '';
    this.#lane.cancel();
    this.#report(null);
  }

  /** @param {Problem | null} problem */
  #report(problem) {
    if (problem || state.problems[this.name]) update({problems: {...state.problems, [this.name]: problem}});
  }
}
