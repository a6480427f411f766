import {read, write} from '../model/pointer.js';
import {spanned} from '../model/shapes.js';
import {adder, checkbox, listField, note, numberField, quantityField, remover, row} from './controls.js';
import {html} from './dom.js';
import {placeRows} from './form-outcomes.js';

/** @import {Scenario, Shape} from '../model/types.js' */
/** @import {Extent} from '../model/viewport.js' */
/** @import {Child} from './dom.js' */

/** More obstacles than this are for the JSON. */
const mostListed = 30;

/**
 * @param {string} title
 * @param {string | undefined} place
 * @param {Child[]} children
 */
const folded = (title, place, ...children) =>
  html('details', {'data-place': place}, html('summary', {}, html('h2', {}, title)), ...children);

/**
 * @param {Scenario} scenario
 * @param {Extent | null} extent
 * @param {boolean} onLanes
 */
export const worldSection = (scenario, extent, onLanes) =>
  html(
    'div',
    {},
    !scenario.vehicles && folded('Coordinates', undefined, ...placeRows(scenario)),
    !onLanes && folded('Obstacles', '/world/obstacles', ...obstacleRows(scenario.world.obstacles ?? [], extent)),
    folded('Vehicle and world', '/world', ...settingRows(scenario, onLanes)),
  );

/**
 * @param {Scenario} scenario
 * @param {boolean} onLanes
 */
function settingRows(scenario, onLanes) {
  const {world} = scenario;
  /** @type {(label: string, pointer: string, placeholder: string) => Element} */
  const number = (label, pointer, placeholder) => row(pointer, numberField({label, pointer, placeholder}));
  /** @type {(label: string, pointer: string, value: string) => Element} */
  const option = (label, pointer, value) =>
    row(
      pointer,
      checkbox(label, read(scenario, pointer) === value, (edited, on) => write(edited, pointer, on ? value : undefined)),
    );
  if (onLanes) return [number('Full speed (m/s)', '/world/speed', '1'), number('Join a lane within (m)', '/snap', '0')];
  return [
    typeof world.speed === 'object' && number('Full speed', '/world/speed/scale', '1'),
    row('/world/speed', quantityField({label: 'Speed, or a formula in x and y', pointer: '/world/speed', placeholder: '1'})),
    row('/world/cost', quantityField({label: 'Cost of each unit of time', pointer: '/world/cost', placeholder: '1'})),
    number('Vehicle radius', '/world/clearance', '0'),
    number('Grid cell', '/world/resolution', 'default'),
    number('Snap blocked points by', '/snap', '0'),
    world.bounds && row('/world/bounds', listField({label: 'Bounds: xmin, ymin, xmax, ymax', pointer: '/world/bounds'}, 4)),
    world.map !== undefined && option('Drive on unknown cells', '/world/unknown', 'free'),
    option('Longitude and latitude', '/world/crs', 'wgs84'),
    !scenario.orders && option('High accuracy', '/accuracy', 'high'),
  ];
}

/**
 * @param {Shape[]} obstacles
 * @param {Extent | null} extent
 */
function obstacleRows(obstacles, extent) {
  const rows = obstacles.slice(0, mostListed).map(obstacleRow);
  if (obstacles.length > mostListed) rows.push(note(`The JSON has ${obstacles.length - mostListed} more.`));
  if (!extent) return rows;
  const from = extent.unwrap(extent.at([0.45, 0.45]));
  const to = extent.unwrap(extent.at([0.5, 0.52]));
  /** @type {(kind: string) => (edited: Scenario) => void} */
  const add = (kind) => (edited) => write(edited, '/world/obstacles', [...obstacles, spanned(kind, from, to, extent)]);
  return [...rows, adder('Add a wall', add('box')), adder('Add a pillar', add('disc'))];
}

/**
 * @param {Shape} shape
 * @param {number} i
 */
function obstacleRow({rect, circle}, i) {
  const at = `/world/obstacles/${i}`;
  return row(
    at,
    rect && listField({label: `Wall ${i + 1}: xmin, ymin, xmax, ymax`, pointer: `${at}/rect`}, 4),
    circle && listField({label: `Pillar ${i + 1}`, pointer: `${at}/circle/center`}, 2),
    !rect && !circle && html('span', {class: 'field'}, `Shape ${i + 1}, in the JSON`),
    remover(`obstacle ${i + 1}`, (edited) => write(edited, at, undefined)),
    circle && numberField({label: 'Radius', pointer: `${at}/circle/radius`}),
  );
}
