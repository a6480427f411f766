// Says what the map shows, and chooses its layers.

import {densityShares} from '../model/density.js';
import {revealKind} from '../model/reveals.js';
import {targetsOf, unitsOf} from '../model/scenario.js';
import {bandsOf} from '../model/shade.js';
import {percent, shortName} from '../model/text.js';
import {state, update, watch} from '../store.js';
import {byId, html, options, render, svg} from './dom.js';
import {keyEntry} from './marks.js';

/** @import {Scenario} from '../model/types.js' */
/** @import {Raster} from '../model/raster.js' */

export function mountLegend() {
  watch(['scenario', 'map', 'heat', 'reach', 'heatChoice', 'showReach', 'site', 'density'], () => {
    const {scenario, heat, reach} = state;
    if (!scenario) return;
    if (scenario.vehicles) return render(byId('legend', HTMLElement), fleetKey(), html('div', {class: 'scale'}, densityKey()));
    const units = unitsOf(scenario, state.map);
    /** @param {{target: HTMLInputElement}} event */
    const toggleReach = ({target}) => update({showReach: target.checked});
    render(
      byId('legend', HTMLElement),
      html(
        'ul',
        {class: 'key'},
        ...(revealKind(scenario.reveal) === 'now'
          ? [keyEntry('branch', 'Drive to the target')]
          : [
              keyEntry('leg', '1. Drive now'),
              keyEntry('waypoint', '2. Learn the outcome'),
              keyEntry('branch', '3. Drive to its target'),
            ]),
        Boolean(reach?.level) &&
          html(
            'li',
            {},
            html(
              'label',
              {},
              html('input', {type: 'checkbox', checked: state.showReach, onchange: toggleReach}),
              ...keyEntry('hatch', `Out of reach in ${units.time(reach?.level ?? 0)}`).childNodes,
            ),
          ),
        scenario.outcomes?.some(({changes}) => changes?.obstacles) && keyEntry('possible', 'May be blocked'),
      ),
      html(
        'div',
        {class: 'scale'},
        heatPicker(scenario, units.noun),
        ...(heat ? colourBar(heat, state.heatChoice === 'reachable' ? units.time : units.cost) : []),
        densityKey(),
      ),
    );
  });
}

function fleetKey() {
  const {site, density} = state;
  const onLanes = Boolean(site?.lanes.length);
  return html(
    'ul',
    {class: 'key'},
    keyEntry('idle', 'Vehicle'),
    keyEntry('busy', 'Busy'),
    keyEntry('waypoint', 'Wait here'),
    keyEntry('spot', 'Spot'),
    !density && keyEntry('target', 'Target'),
    onLanes && keyEntry('one-way', 'One-way'),
    onLanes && keyEntry('two-way', 'Two-way'),
    (site?.levels.length ?? 0) > 1 && keyEntry('lift', 'Lift'),
  );
}

/** Each shade holds a share of the orders, with the darker ones. */
function densityKey() {
  const shades = densityShares.map((share, k) => html('span', {class: `shade shade-${k}`}, percent(share)));
  return state.density && html('span', {class: 'range'}, 'Where the orders are', html('span', {class: 'shades'}, ...shades));
}

/**
 * @param {Scenario} scenario
 * @param {string} noun
 */
function heatPicker(scenario, noun) {
  /** @type {[string, string][]} */
  const choices = [
    ['terminal', `Colour: ${noun} left after the reveal`],
    ['value', `Colour: ${noun} of a plan from there`],
    ['reachable', 'Colour: time from the start'],
  ];
  targetsOf(scenario, null).forEach(({id}, i) => choices.push([String(i), `Colour: ${noun} to ${shortName(id)}`]));
  /** @param {{target: HTMLSelectElement}} event */
  const onchange = ({target}) => update({heatChoice: target.value});
  return html('select', {'aria-label': 'Heat map', onchange}, ...options(choices, state.heatChoice));
}

/**
 * @param {Raster} heat
 * @param {(value: number) => string} written
 */
function colourBar(heat, written) {
  if (heat.defined === 0) return [];
  const {colours} = bandsOf(heat);
  const bands = colours.map((colour, x) => svg('rect', {x, width: 1, height: 1, fill: `rgb(${colour})`}));
  return [
    html(
      'span',
      {class: 'range'},
      written(heat.low),
      svg(
        'svg',
        {class: 'colours', viewBox: `0 0 ${colours.length} 1`, preserveAspectRatio: 'none', 'aria-hidden': 'true'},
        ...bands,
      ),
      written(heat.high),
    ),
  ];
}
