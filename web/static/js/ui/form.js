import {innermost} from '../model/pointer.js';
import {extentOf} from '../model/scenario.js';
import {rounded} from '../model/text.js';
import {state, watch} from '../store.js';
import {byId, html, render} from './dom.js';
import {aimSection, limitsSection} from './form-aim.js';
import {fleetOffer, ordersSection, vehiclesSection, waitingSection} from './form-fleet.js';
import {outcomesSection} from './form-outcomes.js';
import {revealSection} from './form-reveal.js';
import {worldSection} from './form-world.js';
import {explanation} from './problems.js';

/** @import {Child} from './dom.js' */

export function mountForm() {
  // A field keeps its text while it has the focus, which must not outlast the scenario.
  watch(['source'], () => document.activeElement instanceof HTMLInputElement && document.activeElement.blur());
  watch(['scenario', 'problems', 'typo', 'reach', 'solved', 'map', 'dragging', 'site', 'log', 'staged'], () => {
    const {
      scenario,
      typo,
      problems: {plan: problem},
    } = state;
    if (!scenario) return;
    const extent = extentOf(scenario, state.map);
    // The time to the farthest place and a typical cost give sliders their ranges, and new fields their values.
    const span = rounded(state.reach?.high || extent?.longest || 1, 2);
    const cost = state.solved?.plan.worst_remaining || state.staged?.plan.expected_remaining || span;
    const onLanes = Boolean(state.site?.nodes.length);
    const logged = Boolean(scenario.history ?? scenario.demand?.log);
    const form = html(
      'div',
      {},
      logged && ordersSection(scenario),
      ...(scenario.vehicles ? [vehiclesSection(scenario), waitingSection(scenario, extent)] : []),
      !logged && outcomesSection(scenario, onLanes ? null : extent),
      !scenario.history && revealSection(scenario, span),
      aimSection(scenario, cost),
      ...(scenario.vehicles && !scenario.constraints ? [] : [limitsSection(scenario, cost)]),
      !scenario.vehicles && fleetOffer(scenario),
      worldSection(scenario, extent, onLanes),
    );
    if (problem) explain(form, problem.pointer, 'fault', explanation(problem));
    if (typo) explain(form, typo.key, 'typo', [typo.detail]);
    render(byId('form-pane', HTMLElement), ...form.childNodes);
  });
}

/**
 * Puts a message under the innermost part of the form that holds a pointer. If none does, the banner has it.
 * @param {Element} form
 * @param {string} pointer
 * @param {string} id
 * @param {Child[]} message
 */
function explain(form, pointer, id, message) {
  const parts = new Map(
    [...form.querySelectorAll('[data-place]')].map((part) => [String(part.getAttribute('data-place')), part]),
  );
  const part = parts.get(innermost(pointer, [...parts.keys()]) ?? 'nowhere');
  part?.append(html('div', {class: 'problem', id, role: id === 'typo' && 'alert'}, ...message));
  // A marker that only passes through a wall need not unfold the form.
  if (!state.dragging) part?.closest('details')?.setAttribute('open', '');
}
