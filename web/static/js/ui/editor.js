// The request as JSON, for all that the form does not show.

import {prettyJSON} from '../model/text.js';
import {vetJSON} from '../service/open.js';
import {Query} from '../service/queries.js';
import {replace, state, watch} from '../store.js';
import {byId, html, render} from './dom.js';
import {explanation} from './problems.js';

/** @import {Scenario} from '../model/types.js' */

export function mountEditor() {
  const text = byId('json', HTMLTextAreaElement);
  const query = new Query('json');
  /** @type {Scenario | null} The scenario that the text says, in the user's own layout. */
  let typed = null;
  text.oninput = () =>
    query.run(async (signal, show) => {
      const scenario = await vetJSON(text.value, signal);
      show({});
      replace((typed = scenario), text);
    });
  watch(['scenario'], () => {
    if (state.scenario === typed) return;
    query.reset();
    typed = null;
    text.value = prettyJSON(state.scenario);
  });
  watch(['problems'], () => {
    const problem = state.problems.json ?? state.problems.plan;
    text.ariaInvalid = String(Boolean(problem));
    render(
      byId('json-problem', HTMLElement),
      problem && html('div', {class: 'problem'}, problem.pointer && html('code', {}, problem.pointer), ...explanation(problem)),
    );
  });

  const tabs = ['form', 'json'].map((name) => ({
    button: byId(`${name}-tab`, HTMLElement),
    pane: byId(`${name}-pane`, HTMLElement),
  }));
  for (const chosen of tabs) {
    chosen.button.onclick = () =>
      tabs.forEach(({button, pane}) => {
        button.ariaPressed = String(button === chosen.button);
        pane.hidden = button !== chosen.button;
      });
  }
}
