// The form's building blocks. Each control edits one place in the scenario and leaves the rest as it is.

import {read, within, write} from '../model/pointer.js';
import {InputError, isNumber, parseNumber, parseNumbers} from '../model/text.js';
import {edit, state, update} from '../store.js';
import {html, options} from './dom.js';

/** @import {Scenario} from '../model/types.js' */
/** @import {Child} from './dom.js' */

/**
 * @typedef {object} Field
 * @property {string} label
 * @property {string} [name] for a screen reader, in place of a visible label
 * @property {string} pointer
 * @property {string} [placeholder] says what a blank means. Without one, a value is needed.
 * @property {string} [shown] in place of the scenario's value
 * @property {(scenario: Scenario, text: string) => void} [apply] in place of writing at the pointer
 */

/**
 * @param {Field} field
 * @param {(text: string) => unknown} parse
 * @param {string} kind its class
 */
function textField({label, name, pointer, placeholder, shown, apply}, parse, kind) {
  const value = read(state.scenario, pointer);
  const typo = state.typo?.key === pointer ? state.typo : null;
  /** @param {{target: HTMLInputElement}} event */
  const oninput = ({target: {value: text}}) => {
    const blank = placeholder !== undefined && text.trim() === '';
    try {
      edit((scenario) => (apply ? apply(scenario, text) : write(scenario, pointer, blank ? undefined : parse(text))), pointer);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      update({typo: {key: pointer, text, detail: error.message}});
    }
  };
  const invalid = typo !== null || within(state.problems.plan?.pointer ?? '', pointer);
  return html(
    'label',
    {class: `field ${kind}`},
    label && html('span', {}, label),
    html('input', {
      type: 'text',
      dir: 'auto',
      autocomplete: 'off',
      spellcheck: 'false',
      placeholder,
      oninput,
      'aria-label': name,
      'data-pointer': pointer,
      'aria-invalid': invalid && 'true',
      'aria-describedby': invalid && (typo ? 'typo' : 'fault'),
      value: typo?.text ?? shown ?? (Array.isArray(value) ? value.join(', ') : String(value ?? '')),
    }),
  );
}

/** @param {Field} field */
export const wordsField = (field) => textField(field, (text) => text, 'wide');

/** @param {Field} field */
export const numberField = (field) => textField(field, parseNumber, 'number');

/**
 * @param {Field} field
 * @param {number} [count]
 */
export const listField = (field, count) => textField(field, (text) => parseNumbers(text, count), count === 2 ? 'point' : 'wide');

/**
 * Edits a speed or a cost: a number or a formula.
 * @param {Field} field
 */
export function quantityField(field) {
  if (typeof read(state.scenario, field.pointer) === 'object') return note(`${field.label} comes from a stored layer.`);
  return textField(field, (text) => (isNumber(text) ? Number(text) : text), 'wide');
}

/**
 * @param {{name: string, value: number, max: number, step: number}} range
 * @param {(scenario: Scenario, value: number) => void} apply
 */
export function slider({name, value, max, step}, apply) {
  return html('input', {
    type: 'range',
    min: 0,
    max,
    step,
    value,
    'aria-label': name,
    /** @param {{target: HTMLInputElement}} event */
    oninput({target}) {
      update({dragging: true});
      edit((scenario) => apply(scenario, target.valueAsNumber), name);
    },
    onpointerdown: () => addEventListener('pointerup', settle, {once: true}),
    onchange: settle,
  });
}

const settle = () => update({dragging: false});

/**
 * @param {string} label
 * @param {[string, string][]} choices
 * @param {string} chosen
 * @param {(scenario: Scenario, value: string) => void} apply
 */
export function picker(label, choices, chosen, apply) {
  /** @param {{target: HTMLSelectElement}} event */
  const onchange = ({target}) => edit((scenario) => apply(scenario, target.value));
  return html(
    'label',
    {class: 'field wide'},
    html('span', {}, label),
    html('select', {'aria-label': label, onchange}, ...options(choices, chosen)),
  );
}

/**
 * @param {string} label
 * @param {boolean} checked
 * @param {(scenario: Scenario, checked: boolean) => void} apply
 */
export function checkbox(label, checked, apply) {
  /** @param {{target: HTMLInputElement}} event */
  const onchange = ({target}) => edit((scenario) => apply(scenario, target.checked));
  return html('label', {class: 'check'}, html('input', {type: 'checkbox', checked, onchange}), label);
}

/**
 * @param {string} label
 * @param {(scenario: Scenario) => void} change
 */
export const adder = (label, change) => html('button', {class: 'plain add', onclick: () => edit(change)}, label);

/**
 * @param {string} what
 * @param {(scenario: Scenario) => void} change
 * @param {boolean} [disabled]
 */
export const remover = (what, change, disabled) =>
  html(
    'button',
    {class: 'plain remove', 'aria-label': `Remove ${what}`, title: 'Remove', disabled, onclick: () => edit(change)},
    '×',
  );

/**
 * Groups the controls of one place, and shows the problems with it beneath them.
 * @param {string} place
 * @param {Child[]} children
 */
export const row = (place, ...children) => html('div', {class: 'row', 'data-place': place}, ...children);

/** @param {string} text */
export const note = (text) => html('p', {class: 'note'}, text);

/**
 * @param {string} title
 * @param {string} place
 * @param {Child[]} children
 */
export const section = (title, place, ...children) => html('section', {'data-place': place}, html('h2', {}, title), ...children);
