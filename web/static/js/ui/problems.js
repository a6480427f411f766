// Shows what went wrong, and how to mend it.

import {write} from '../model/pointer.js';
import {rounded} from '../model/text.js';
import {forgetQuestions} from '../service/follow.js';
import {openExample} from '../service/open.js';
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
    nearest !== undefined && pointer !== '' && html('button', {onclick: mend}, `Use ${rounded(nearest, 4)}`),
    passing.includes(code) && html('button', {onclick: retry}, 'Try again'),
  ];
}

function retry() {
  forgetQuestions();
  if (!state.scenario || state.problems.open) openExample(location.hash.slice(1));
  else update({scenario: {...state.scenario}});
}

/** Puts the foremost problem on the map too, where it is seen during a drag and on a narrow window. */
export function mountBanner() {
  watch(['problems'], () => {
    const lane = ['open', 'plan', 'floor', 'heat', 'reach', 'play'].find((name) => state.problems[name]) ?? '';
    const problem = state.problems[lane];
    const dismiss = () => update({problems: {...state.problems, [lane]: null}});
    render(byId('banner', HTMLElement), problem && html('div', {class: 'problem'},
      ...explanation(problem),
      lane !== 'plan' && html('button', {class: 'plain', 'aria-label': 'Dismiss', onclick: dismiss}, '×')));
  });
}
