// Shows what went wrong, and how to mend it.

import {write} from '../model/pointer.js';
import {rounded} from '../model/text.js';
import {Query} from '../service/queries.js';
import {edit, state, update, watch} from '../store.js';
import {byId, html, render} from './dom.js';

/** @import {Problem} from '../model/types.js' */

/** Codes of problems that can pass with no change to the request. */
const passing = ['offline', 'unauthorized', 'overloaded', 'rate_limited', 'shutting_down', 'storage_unavailable', 'timeout'];

/**
 * Gives a problem's message, with a button if one press can mend it.
 * @param {Problem} problem
 */
export function explanation({code, detail, pointer, nearest_feasible: nearest}) {
  const mend = () => edit((scenario) => write(scenario, pointer, nearest));
  return [
    html('span', {class: 'detail'}, detail),
    nearest !== undefined && pointer !== '' && html('button', {onclick: mend}, `Use ${rounded(nearest, 6)}`),
    passing.includes(code) && html('button', {onclick: Query.retry}, 'Try again'),
  ];
}

/** Puts the foremost problem under the map too, where it is seen during a drag and on a narrow window. */
export function mountBanner() {
  watch(['problems', 'throttled', 'busy'], () => {
    const lane = ['open', 'site', 'log', 'plan', 'floor', 'heat', 'reach', 'play'].find((name) => state.problems[name]) ?? '';
    const problem = state.problems[lane];
    const dismiss = () => update({problems: {...state.problems, [lane]: null}});
    const waiting =
      state.throttled && state.busy > 0 && html('p', {class: 'warning'}, 'The server is busy. Trying again shortly…');
    render(
      byId('banner', HTMLElement),
      waiting ||
        (problem &&
          html(
            'div',
            {class: 'problem'},
            ...explanation(problem),
            lane !== 'plan' && html('button', {class: 'plain', 'aria-label': 'Dismiss', onclick: dismiss}, '×'),
          )),
    );
  });
}
