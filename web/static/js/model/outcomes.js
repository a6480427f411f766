// Edits of a scenario's outcomes. Stages and ruled_out name outcomes by id, and are kept in step.

import {targetsOf} from './scenario.js';
import {InputError} from './text.js';

/** @import {Point, Scenario} from './types.js' */

/**
 * Spells out the default ids and equal chances, which would shift under an edit.
 * @param {Scenario} scenario
 */
export function explicitOutcomes(scenario) {
  const targets = targetsOf(scenario, null);
  const outcomes = targets.map((target, i) => ({
    ...target,
    probability: scenario.outcomes?.[i].probability ?? target.probability,
  }));
  scenario.outcomes = outcomes;
  return outcomes;
}

/**
 * Gives one entry a share of the probability. The others divide the rest in proportion.
 * @param {{probability?: number}[]} entries
 * @param {number} index
 * @param {number} share
 */
export function setShare(entries, index, share) {
  const others = entries.filter((_, i) => i !== index);
  scaleTo(others, 1 - share);
  entries[index].probability = others.length > 0 ? share : 1;
}

/**
 * @param {{probability?: number}[]} entries
 * @param {number} sum that their probabilities get
 */
export function scaleTo(entries, sum) {
  const total = entries.reduce((soFar, entry) => soFar + (entry.probability ?? 0), 0);
  for (const entry of entries) {
    entry.probability = Number((sum * (total > 0 ? (entry.probability ?? 0) / total : 1 / entries.length)).toPrecision(3));
  }
}

/**
 * @param {Scenario} scenario
 * @param {Point} target
 */
export function addOutcome(scenario, target) {
  const outcomes = explicitOutcomes(scenario);
  let number = outcomes.length + 1;
  while (outcomes.some(({id}) => id === `target ${number}`)) number++;
  const id = `target ${number}`;
  const share = Number((1 / (outcomes.length + 1)).toPrecision(3));
  setShare(outcomes, outcomes.push({id, target, probability: share}) - 1, share);
  for (const {outcome_probabilities: odds} of scenario.reveal?.stages ?? []) {
    if (odds) odds[id] = 0;
  }
}

/**
 * @param {Scenario} scenario
 * @param {number} index
 */
export function removeOutcome(scenario, index) {
  const outcomes = explicitOutcomes(scenario);
  if (outcomes.length === 1) return;
  const [{id}] = outcomes.splice(index, 1);
  scaleTo(outcomes, 1);
  replaceReferences(scenario, id, []);
}

/**
 * @param {Scenario} scenario
 * @param {number} index
 * @param {string} id
 */
export function renameOutcome(scenario, index, id) {
  const targets = targetsOf(scenario, null);
  if (!id || targets.some((other, i) => i !== index && other.id === id))
    throw new InputError('Give a name that no other outcome has.');
  replaceReferences(scenario, targets[index].id, [id]);
  if (scenario.outcomes) scenario.outcomes[index].id = id;
}

/**
 * @param {Scenario} scenario
 * @param {string} old
 * @param {string[]} ids none or one
 */
function replaceReferences(scenario, old, ids) {
  /** @param {string} id */
  const replace = (id) => (id === old ? ids : [id]);
  scenario.ruled_out &&= scenario.ruled_out.flatMap(replace);
  for (const stage of scenario.reveal?.stages ?? []) {
    stage.outcomes &&= stage.outcomes.flatMap(replace);
    stage.outcome_probabilities &&= Object.fromEntries(
      Object.entries(stage.outcome_probabilities).flatMap(([id, chance]) => replace(id).map((name) => [name, chance])),
    );
  }
}
