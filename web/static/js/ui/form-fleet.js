// The form's sections for a fleet: its orders, its vehicles and its spots.

import {addVehicle, allowAnywhere, asFleet, spotsOf, startOf, toggleBusy, waitsAnywhere} from '../model/fleet.js';
import {paceOf} from '../model/orders.js';
import {write} from '../model/pointer.js';
import {positionOn} from '../model/site.js';
import {counted, figure, isNumber, shortName} from '../model/text.js';
import {replace, state} from '../store.js';
import {adder, checkbox, note, numberField, remover, row, section, wordsField} from './controls.js';
import {html} from './dom.js';

/** @import {Log, Scenario, Vehicle} from '../model/types.js' */
/** @import {Extent} from '../model/viewport.js' */

/** More vehicles than this are for the map and the JSON. */
const mostListed = 60;

/** @param {string | number} time */
const written = (time) => String(time).replace('T', ' ');

/** @param {Log} log */
const describe = ({name = 'The log', orders, places, first, last}) =>
  `${name} has ${counted(orders, 'order')} at ${counted(places, 'place')}, from ${written(first)} to ${written(last)}.`;

/**
 * @param {Scenario} scenario one with a log, or with orders to replay
 */
export function ordersSection({history, orders}) {
  const {log} = state;
  if (!history) return section('Orders', '/demand', log && note(describe(log)));
  const gap = paceOf(history, log);
  /** @type {(label: string, pointer: string, placeholder: string, value?: string | number, also?: string) => Element} */
  const time = (label, pointer, placeholder, value, also) => {
    /** @type {(edited: Scenario, text: string) => void} */
    const apply = (edited, text) => {
      for (const at of also ? [pointer, also] : [pointer])
        write(edited, at, isNumber(text) ? Number(text) : text.trim() || undefined);
    };
    return row(pointer, wordsField({label, pointer, placeholder, apply, shown: written(value ?? '')}));
  };
  return section(
    'Orders',
    '/history',
    log && note(`${describe(log)} One comes every ${figure(gap ?? 0)} s, breaks aside.`),
    row(
      '/orders',
      orders?.log &&
        time(
          'Learn until, and replay from',
          '/orders/from',
          'the start',
          orders.from,
          history.log === orders.log ? '/history/to' : '',
        ),
      orders?.log && time('Replay until', '/orders/to', 'the end', orders.to),
    ),
    row('/service', numberField({label: 'Seconds at each place', pointer: '/service', placeholder: '0'})),
  );
}

/**
 * @param {Scenario} scenario
 */
export function vehiclesSection(scenario) {
  const {vehicles = []} = scenario;
  const {site} = state;
  /** A new vehicle stands at a spot that has none, or else with the first. */
  const add = (/** @type {Scenario} */ edited) => {
    const starts = vehicles.flatMap((vehicle) => startOf(vehicle, site) ?? []);
    const places = spotsOf(scenario, site).flatMap(({place, at, level}) => positionOn(site, place, at, level) ?? []);
    const position = places.find(({at}) => !starts.some((start) => String(start.at) === String(at))) ?? starts[0];
    if (position) addVehicle(edited, position);
  };
  return section(
    counted(vehicles.length, 'vehicle'),
    '/vehicles',
    note('Tick a vehicle to mark it busy.'),
    html(
      'div',
      {class: 'vehicles'},
      ...vehicles.slice(0, mostListed).map((vehicle, i) => vehicleChip(vehicle, i, vehicles.length === 1)),
    ),
    ...vehicles.map(({id, free_in: busy}, i) => {
      const pointer = `/vehicles/${i}/free_in`;
      return busy !== undefined && row(pointer, numberField({label: `${shortName(String(id ?? i))} is free in (s)`, pointer}));
    }),
    adder('Add a vehicle', add),
  );
}

/**
 * @param {Vehicle} vehicle
 * @param {number} i
 * @param {boolean} alone
 */
function vehicleChip({id, free_in: busy}, i, alone) {
  const name = String(id ?? i);
  return html(
    'div',
    {},
    checkbox(shortName(name), Boolean(busy), ({vehicles = []}) => toggleBusy(vehicles[i])),
    remover(`vehicle ${name}`, ({vehicles = []}) => vehicles.splice(i, 1), alone),
  );
}

/**
 * @param {Scenario} scenario
 * @param {Extent | null} extent
 */
export function waitingSection(scenario, extent) {
  const {site} = state;
  const parking = spotsOf({...scenario, waiting: undefined}, site).length;
  const count = spotsOf(scenario, site).length;
  const useParking = html(
    'button',
    {class: 'plain link', onclick: () => replace({...scenario, waiting: undefined})},
    'Use the file’s spots',
  );
  return section(
    'Where may they wait?',
    '/waiting',
    note(
      `${scenario.waiting || !parking ? 'The site has' : 'The layout has'} ${counted(count, 'spot')}. Add more with the Spot tool.`,
    ),
    row(
      '/waiting/areas',
      extent &&
        checkbox(
          site?.nodes.length ? 'Also at any other node' : 'Also anywhere else',
          waitsAnywhere(scenario, site),
          (edited, on) => allowAnywhere(edited, site, on ? extent.bounds : null),
        ),
      scenario.waiting && parking > 0 && useParking,
    ),
    row(
      '/move_cost',
      numberField({label: 'Price of idle driving', pointer: '/move_cost', placeholder: '0'}),
      note('At 0.05, a vehicle drives 20 s to answer 1 s sooner.'),
    ),
    scenario.orders &&
      row(
        '/lookahead',
        checkbox('Look several orders ahead in the replay', Boolean(scenario.lookahead), (edited, on) =>
          write(edited, '/lookahead', on ? {} : undefined),
        ),
      ),
  );
}

/**
 * Offers a lone vehicle a second one. A fleet takes no constraints.
 * @param {Scenario} scenario
 */
export function fleetOffer(scenario) {
  const onclick = () => {
    const fleet = structuredClone(asFleet({...scenario, constraints: undefined}));
    addVehicle(fleet, {at: scenario.start});
    replace(fleet);
  };
  return html('section', {class: 'offer'}, html('button', {class: 'plain add', onclick}, 'Add a vehicle, to plan for a fleet'));
}
