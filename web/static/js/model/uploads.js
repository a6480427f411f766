// Sorts dropped files into maps, masks, places and order logs, and finds the choices that the server asks for.

/** @import {Problem, StoredLog, StoredMap} from './types.js' */

export const roles = {
  map: 'Map or layout',
  keep_out: 'Keep-out mask',
  speed: 'Speed mask',
  places: 'Named places',
  log: 'Order log',
};

/** @typedef {keyof typeof roles} Role */

/**
 * @typedef {object} Upload
 * @property {File[]} files one, or the YAML and the image of a ROS map
 * @property {Role} role
 * @property {Record<string, string>} query the choices made
 * @property {Record<string, string[]>} asked the choices that the server has asked for, with the values that it named
 * @property {StoredMap | StoredLog} [stored]
 * @property {Problem} [problem]
 */

/** @param {string} name */
export const isImage = (name) => /\.(p[bgpn]m|png|bmp|jpe?g|gif|tiff?|webp)$/i.test(name);

/** @param {string} name */
const stem = (name) => name.replace(/\.[^.]*$/, '');

/**
 * Pairs each ROS map's YAML with its image, and guesses what each upload is.
 * @param {{file: File, head: string}[]} dropped with the beginning of each one's text
 * @returns {Upload[]}
 */
export function sortFiles(dropped) {
  const images = dropped.map(({file}) => file).filter(({name}) => isImage(name));
  const others = dropped.filter(({file}) => !isImage(file.name));
  const uploads = others.map(({file, head}) => {
    const named = /^image\s*:\s*["']?(?:.*\/)?([^"'\r\n#]*)/m.exec(head)?.[1].trim();
    const image =
      images.find(({name}) => name === named) ??
      images.find(({name}) => stem(name) === stem(file.name)) ??
      (images.length === 1 && images[0]);
    const ros = named !== undefined;
    return {
      files: ros && image ? [file, image] : [file],
      role: roleOf(file.name, head, ros || others.length > 1),
      query: {},
      asked: {},
    };
  });
  const unpaired = images.filter((image) => !uploads.some(({files}) => files.includes(image)));
  return [...uploads, ...unpaired.map((image) => ({files: [image], role: roleOf(image.name, '', true), query: {}, asked: {}}))];
}

/**
 * @param {string} name
 * @param {string} head
 * @param {boolean} mayBeMask
 * @returns {Role}
 */
function roleOf(name, head, mayBeMask) {
  if (mayBeMask && /keep.?out/i.test(name)) return 'keep_out';
  if (mayBeMask && /speed/i.test(name)) return 'speed';
  if (isImage(name) || /\.(ya?ml|xml|map|npy|asc)$/i.test(name) || /"(nodes|layouts|startid|Polygon|MultiPolygon)"/.test(head))
    return 'map';
  if (
    /time|date|datum|zeit|fecha|heure|created/i.test(head.slice(0, 600).replace(/"date_generated"|"crs".*/s, '')) &&
    !/\.geojson$/i.test(name)
  )
    return 'log';
  if (/\.geojson$/i.test(name)) return /place|station/i.test(name) ? 'places' : 'map';
  if (/\b(id|name)\b.*\b(x|lon|at)\b/i.test(head)) return 'places';
  return /order|pick|log|incident/i.test(name) ? 'log' : 'map';
}

/**
 * @typedef {object} Choice A query parameter of an upload.
 * @property {string} label
 * @property {Record<string, string>} [values] with their labels
 * @property {RegExp} [mention] how a message asks for it, if not by its name alone
 */

/** @param {string[]} values */
const plain = (...values) => Object.fromEntries(values.map((value) => [value, value]));

/** @type {Record<string, Choice>} */
const mapChoices = {
  vehicle_type: {label: 'Vehicle type'},
  loaded: {label: 'The vehicles are', values: {false: 'Unloaded', true: 'Loaded'}, mention: /loaded=|or loaded/},
  graph: {label: 'Graph', mention: /(with|set) graph/},
  lift_time: {label: 'Seconds for a lift'},
  yaw: {label: 'The map’s yaw', values: {apply: 'Turn the map', ignore: 'Ignore it, as Nav2 does'}, mention: /yaw=/},
  lines: {label: 'Lines are', values: {walls: 'Walls', skip: 'Left out'}, mention: /lines=/},
  labels: {
    label: 'Labels',
    values: {none: 'None', rows: 'The first column', columns: 'The first line', both: 'Both'},
    mention: /labels=/,
  },
  resolution: {label: 'Side of a cell', mention: /resolution=/},
  origin: {label: 'Origin, as x,y', mention: /origin=/},
  first_row: {label: 'The first row is at the', values: plain('bottom', 'top')},
};

const columns = ['time', 'date', 'time_zone', 'place', 'target', 'x', 'y', 'to_place', 'to', 'to_x', 'to_y', 'service'];

/** @type {Record<string, Choice>} */
const logChoices = {
  date_order: {label: 'Dates are', values: {dmy: 'Day, month, year', mdy: 'Month, day, year', ymd: 'Year, month, day'}},
  time_zone: {label: 'Time zone'},
  time_unit: {label: 'Times count', values: plain('ms', 's', 'min', 'h', 'd', 'excel', 'yyyymmdd')},
  service_unit: {label: 'Service counts', values: plain('ms', 's', 'min', 'h', 'd')},
  incomplete: {label: 'Incomplete orders', values: {refuse: 'Refuse the log', skip: 'Leave them out'}, mention: /incomplete=/},
  ...Object.fromEntries(columns.map((field) => [`${field}_column`, {label: `Column of ${field.replace('_', ' ')}`}])),
};

/** @param {Role} role */
export const choicesFor = (role) => (role === 'log' ? logChoices : role === 'places' ? {} : mapChoices);

/**
 * Finds the choices that an error or a warning asks for.
 * @param {string} message
 * @param {Role} role
 * @returns {Record<string, string[]>} the values that it lists for each, if it lists them whole
 */
export function choicesIn(message, role) {
  const list = /(?:vehicle_type:|one of|with graph \(|headings are|the columns) ?(".*)/.exec(message)?.[1] ?? '';
  const values = /…|\\|and others/.test(list) ? [] : [...list.matchAll(/"([^"]*)"/g)].map((match) => match[1]);
  return Object.fromEntries(
    Object.entries(choicesFor(role))
      .filter(([name, {mention = new RegExp(`\\b${name}\\b`)}]) => mention.test(message))
      .map(([name]) => [name, values]),
  );
}
