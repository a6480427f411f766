import {parseRaster} from '../model/raster.js';

/** @import {Plan, Problem, Scenario} from '../model/types.js' */

/** The server's refusal, or the failure to reach it. */
export class ProblemError extends Error {
  /** @param {Problem} problem */
  constructor(problem) {
    super(problem.detail);
    this.problem = problem;
  }
}

/**
 * @param {unknown} error
 * @returns {Problem}
 */
export const problemOf = (error) =>
  error instanceof ProblemError
    ? error.problem
    : {code: 'page', detail: error instanceof Error ? error.message : String(error), pointer: ''};

const mostRetries = 8;

/** Calls the API. It asks for a key when the server wants one, and waits when the server is busy. */
export class Client {
  key = '';
  /** @type {(refusedOne: boolean) => Promise<string>} Gives no key if the user declines. */
  askForKey = () => Promise.resolve('');
  /** @type {(waiting: boolean) => void} */
  onThrottle = () => {};
  /** No request leaves before this time: a new one would be as unwelcome as the refused one. */
  #quietUntil = 0;
  /** Rises whenever the user answers the question for a key. */
  #keyAnswers = 0;

  /** @param {string} base the address of the page */
  constructor(base) {
    this.base = base;
  }

  /** @param {string} route */
  url(route) {
    return new URL(`.${route}`, this.base).href;
  }

  /**
   * @param {string} route
   * @param {AbortSignal} signal
   * @param {BodyInit} [body] makes it a POST
   * @param {string} [method]
   * @returns {Promise<Response>} a successful one
   */
  async send(route, signal, body, method = body === undefined ? 'GET' : 'POST') {
    for (let retries = 0; ;) {
      while (performance.now() < this.#quietUntil) await pause(this.#quietUntil - performance.now(), signal);
      const keyAnswers = this.#keyAnswers;
      const response = await this.#fetch(route, signal, method, body);
      const throttled = response.status === 429 && retries < mostRetries;
      this.onThrottle(throttled);
      if (response.ok) return response;
      const problem = await readProblem(response);
      if (throttled) {
        const seconds = Math.max(Number(response.headers.get('Retry-After')) || 0, 0.25 * 1.5 ** retries++);
        // The random part keeps many pages from coming back together.
        this.#quietUntil = Math.max(this.#quietUntil, performance.now() + 1000 * seconds * (1 + Math.random() / 4));
      } else if (response.status !== 401 || !(await this.#replaceKey(keyAnswers))) {
        throw new ProblemError(problem);
      }
    }
  }

  /**
   * @param {string} route
   * @param {AbortSignal} signal
   */
  async get(route, signal) {
    return (await this.send(route, signal)).json();
  }

  /**
   * @param {Scenario} scenario
   * @param {AbortSignal} signal
   * @returns {Promise<Plan>}
   */
  async plan(scenario, signal) {
    return (await this.send('/v1/plans', signal, JSON.stringify(scenario))).json();
  }

  /**
   * @param {Scenario & {field: string}} request
   * @param {AbortSignal} signal
   */
  async field(request, signal) {
    const response = await this.send('/v1/fields?format=npy', signal, JSON.stringify(request));
    return parseRaster(await response.arrayBuffer(), response.headers);
  }

  /**
   * @param {string} route
   * @param {AbortSignal} signal
   * @param {string} method
   * @param {BodyInit} [body]
   */
  async #fetch(route, signal, method, body) {
    const headers = new Headers(this.key ? {Authorization: `Bearer ${this.key}`} : {});
    if (typeof body === 'string') headers.set('Content-Type', 'application/json');
    try {
      return await fetch(this.url(route), {method, headers, body, signal});
    } catch {
      signal.throwIfAborted();
      throw new ProblemError({code: 'offline', detail: 'the server does not answer; check that it is running', pointer: ''});
    }
  }

  /**
   * Asks for a key, unless the user has answered that since the refused request left.
   * @param {number} keyAnswers at that time
   */
  async #replaceKey(keyAnswers) {
    if (keyAnswers === this.#keyAnswers) {
      this.key = await this.askForKey(this.key !== '');
      this.#keyAnswers++;
    }
    return this.key !== '';
  }
}

/**
 * A proxy in front of the server may answer in its own words.
 * @param {Response} response
 * @returns {Promise<Problem>}
 */
async function readProblem(response) {
  if (response.headers.get('Content-Type')?.startsWith('application/problem+json')) return response.json();
  return {code: 'offline', detail: `the server answered ${response.status} ${response.statusText}`, pointer: ''};
}

/**
 * @param {number} milliseconds
 * @param {AbortSignal} signal
 * @returns {Promise<void>}
 */
export function pause(milliseconds, signal) {
  signal.throwIfAborted();
  return new Promise((resolve, reject) => {
    setTimeout(resolve, milliseconds);
    signal.addEventListener('abort', () => reject(signal.reason), {once: true});
  });
}
