import {scaleTo} from '../model/outcomes.js';
import {write} from '../model/pointer.js';
import {revealKind, revealKinds} from '../model/reveals.js';
import {targetsOf} from '../model/scenario.js';
import {rounded, roundStep, shortName} from '../model/text.js';
import {adder, checkbox, listField, note, numberField, picker, remover, row, section, slider} from './controls.js';
import {html} from './dom.js';

/** @import {Scenario, Stage} from '../model/types.js' */

/**
 * @param {Scenario} scenario
 * @param {number} span the time to the farthest place
 */
export function revealSection(scenario, span) {
  const {reveal = {}} = scenario;
  const kind = revealKind(reveal);
  const ids = targetsOf(scenario, null).map(({id}) => id);
  const offered = Object.entries(revealKinds).filter(([name]) => name !== 'inspections' || ids.length > 0);
  /** @type {(edited: Scenario, name: string) => void} */
  const choose = (edited, name) => write(edited, '/reveal', revealKinds[name].around(reveal.time || rounded(span / 2, 2), ids));
  const parameters = Object.entries(revealKinds[kind].parameters ?? {});
  return section(
    'When will you know?',
    '/reveal',
    row(
      '/reveal/type',
      picker(
        'The outcome is revealed',
        offered.map(([name, {label}]) => [name, label]),
        kind,
        choose,
      ),
    ),
    kind === 'fixed' &&
      row(
        '/reveal/time',
        slider({name: 'Reveal time slider', value: reveal.time ?? 0, max: span, step: roundStep(span / 200)}, (edited, time) =>
          write(edited, '/reveal/time', time),
        ),
        numberField({label: '', name: 'Reveal time', pointer: '/reveal/time'}),
      ),
    ...parameters.map(([name, label]) => row(`/reveal/${name}`, numberField({label, pointer: `/reveal/${name}`}))),
    kind === 'empirical' && row('/reveal/samples', listField({label: 'Past delays', pointer: '/reveal/samples'})),
    ...(reveal.stages ?? []).map((stage, i, stages) =>
      stageRow(stage, i, kind === 'inspections' ? ids : null, stages.length === 1),
    ),
    reveal.stages && adder('Add a time', (edited) => addStage(edited.reveal?.stages ?? [], kind, span / 5)),
  );
}

/**
 * @param {Stage} stage
 * @param {number} i
 * @param {string[] | null} ids that an inspection can check, or null for a stage with a probability
 * @param {boolean} alone
 */
function stageRow(stage, i, ids, alone) {
  const at = `/reveal/stages/${i}`;
  const checked = stage.outcomes ?? [];
  /** @param {Scenario} edited */
  const remove = (edited) => {
    write(edited, at, undefined);
    if (!ids) scaleTo(edited.reveal?.stages ?? [], 1);
  };
  return row(
    at,
    numberField({label: `Time ${i + 1}`, pointer: `${at}/time`}),
    !ids && numberField({label: 'Probability', name: `Probability of time ${i + 1}`, pointer: `${at}/probability`}),
    remover(`time ${i + 1}`, remove, alone),
    ids &&
      html(
        'div',
        {class: 'checks', role: 'group', 'aria-label': `Checked at time ${i + 1}`},
        ...ids.map((id) =>
          checkbox(shortName(id), checked.includes(id), (edited, on) =>
            write(edited, `${at}/outcomes`, on ? [...checked, id] : checked.filter((other) => other !== id)),
          ),
        ),
      ),
    stage.outcome_probabilities && note('This time has outcome probabilities of its own, in the JSON.'),
  );
}

/**
 * @param {Stage[]} stages
 * @param {string} kind
 * @param {number} gap after the last one
 */
function addStage(stages, kind, gap) {
  const time = rounded((stages.at(-1)?.time ?? 0) + gap, 4);
  stages.push(kind === 'inspections' ? {time, outcomes: []} : {time, probability: 1 / stages.length});
  if (kind === 'discrete') scaleTo(stages, 1);
}
