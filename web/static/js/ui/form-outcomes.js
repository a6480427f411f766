import {mostMarked} from '../model/density.js';
import {addOutcome, explicitOutcomes, removeOutcome, renameOutcome, setShare} from '../model/outcomes.js';
import {targetsOf} from '../model/scenario.js';
import {counted, parseNumber, rounded} from '../model/text.js';
import {adder, listField, note, numberField, quantityField, remover, row, section, slider, wordsField} from './controls.js';
import {html} from './dom.js';

/** @import {Scenario, Target} from '../model/types.js' */
/** @import {Extent} from '../model/viewport.js' */

/**
 * @param {Scenario} scenario
 * @param {Extent | null} extent
 */
export function outcomesSection(scenario, extent) {
  const title = 'What might happen?';
  if (scenario.demand) return section(title, '/demand', ...demandRows(scenario.demand));
  const targets = targetsOf(scenario, null);
  if (targets.length > mostMarked)
    return section(
      title,
      '/outcomes',
      note(`The map shows ${counted(targets.length, 'target')} as a density. The JSON lists them.`),
    );
  // Each new target goes a golden angle further round the centre, so that none lands on another.
  const angle = 2.4 * targets.length;
  return section(
    title,
    '/outcomes',
    html('div', {class: 'columns', 'aria-hidden': 'true'}, html('span', {}, 'Outcome'), html('span', {}, 'Probability')),
    ...targets.map((target, i) => outcomeRow(scenario, target, i)),
    extent &&
      adder('Add a target', (edited) =>
        addOutcome(edited, extent.at([0.5 + 0.3 * Math.cos(angle), 0.5 + 0.3 * Math.sin(angle)])),
      ),
  );
}

/**
 * @param {Scenario} scenario
 * @param {Target} target
 * @param {number} i
 */
function outcomeRow({outcomes = []}, {id, probability, changes = {}}, i) {
  const at = `/outcomes/${i}`;
  const alone = outcomes.length === 1;
  const shapes = /** @type {const} */ (['obstacles', 'zones']).filter((name) => changes[name]);
  const formulas = Object.entries({speed: 'Speed in this outcome', cost: 'Cost in this outcome'}).filter(
    ([name]) => name in changes,
  );
  return row(
    at,
    html(
      'div',
      {class: 'outcome'},
      wordsField({
        label: '',
        name: `Name of outcome ${i + 1}`,
        pointer: `${at}/id`,
        shown: id,
        apply: (edited, text) => renameOutcome(edited, i, text),
      }),
      slider({name: `Share of ${id}`, value: probability, max: 1, step: 0.01}, (edited, share) =>
        setShare(explicitOutcomes(edited), i, share),
      ),
      numberField({
        label: '',
        name: `Probability of ${id}`,
        pointer: `${at}/probability`,
        shown: String(outcomes[i].probability ?? rounded(probability)),
        apply(edited, text) {
          explicitOutcomes(edited)[i].probability = parseNumber(text);
        },
      }),
      remover(id, (edited) => removeOutcome(edited, i), alone),
    ),
    ...formulas.map(([name, label]) => quantityField({label, pointer: `${at}/changes/${name}`})),
    shapes.length > 0 && note(`Has ${shapes.join(' and ')} of its own, dashed on the map.`),
  );
}

/** @param {NonNullable<Scenario['demand']>} demand */
function demandRows({samples}) {
  return [
    note('The target may be anywhere. A few representatives stand for the whole.'),
    row(
      '/demand/density',
      samples
        ? note(`Demand follows ${samples.length} past targets.`)
        : wordsField({label: 'Density', pointer: '/demand/density'}),
    ),
    row(
      '/demand/representatives',
      numberField({label: 'Representatives', pointer: '/demand/representatives', placeholder: 'default'}),
    ),
  ];
}

/**
 * Gives the exact places of the start and the targets.
 * @param {Scenario} scenario
 */
export const placeRows = (scenario) => [
  row('/start', listField({label: 'Start', pointer: '/start'}, 2)),
  ...targetsOf(scenario, null)
    .slice(0, mostMarked)
    .map(({id}, i) => row(`/outcomes/${i}/target`, listField({label: id, pointer: `/outcomes/${i}/target`}, 2))),
];
