/** @typedef {(signal: AbortSignal) => Promise<void>} Task It handles its own failure. */

/** During a drag, a request gets this many milliseconds before a newer one cancels it. */
const patience = 500;

/** Runs one task at a time, and only ever wants the newest. */
export class Lane {
  /** @type {{controller: AbortController, since: number} | null} */
  #running = null;
  /** @type {Task | null} */
  #next = null;

  /** @param {(change: number) => void} onBusy hears 1 when work starts and -1 when it ends */
  constructor(onBusy) {
    this.onBusy = onBusy;
  }

  /**
   * Cancels the running task and starts this one. In a drag that would cancel every task before
   * its answer, so there a young one may finish, and the newest of those that came meanwhile follows.
   * @param {Task} task
   * @param {boolean} dragging
   */
  run(task, dragging) {
    this.#next = task;
    if (!this.#running) void this.#work();
    else if (!dragging || performance.now() - this.#running.since > patience) this.#running.controller.abort();
  }

  /** Cancels the running task if a newer one is waiting. */
  hurry() {
    if (this.#next) this.#running?.controller.abort();
  }

  cancel() {
    this.#next = null;
    this.#running?.controller.abort();
  }

  async #work() {
    this.onBusy(1);
    for (let task = this.#next; task; task = this.#next) {
      this.#next = null;
      this.#running = {controller: new AbortController(), since: performance.now()};
      await task(this.#running.controller.signal);
    }
    this.#running = null;
    this.onBusy(-1);
  }
}
