// The dialog for dropped files: what each one is, the choices that the server asks for, and the robot's size.

import {counted, isNumber} from '../model/text.js';
import {choicesFor, choicesIn, roles, sortFiles} from '../model/uploads.js';
import {own} from '../service/keep.js';
import {openRequest, openStored} from '../service/open.js';
import {Query} from '../service/queries.js';
import {answered} from '../service/uploads.js';
import {state} from '../store.js';
import {note} from './controls.js';
import {byId, html, options, render} from './dom.js';
import {warnings} from './savings.js';

/** @import {StoredMap} from '../model/types.js' */
/** @import {Role, Upload} from '../model/uploads.js' */

const dialog = byId('upload-dialog', HTMLDialogElement);
const query = new Query('upload');
const numbers = {
  radius: byId('radius', HTMLInputElement),
  speed: byId('top-speed', HTMLInputElement),
  vehicles: byId('count', HTMLInputElement),
};

/** @type {Upload[]} */
let uploads = [];
/** @type {Upload | undefined} The map that was opened last, to be stored again if its places come later. */
let opened;

/** @param {Role} role */
const uploadOf = (role) => uploads.find((upload) => upload.role === role);
const mapOf = (/** @type {Role} */ role) => /** @type {StoredMap | undefined} */ (uploadOf(role)?.stored);
const openMap = () => (opened?.stored?.id === state.scenario?.world.map ? opened : undefined);

export function mountUploadDialog() {
  byId('more-files', HTMLElement).onclick = () => byId('files', HTMLInputElement).click();
  byId('upload-cancel', HTMLElement).onclick = () => dialog.close();
  dialog.onclose = () => query.reset();
  for (const input of Object.values(numbers)) input.oninput = draw;
  dialog.onsubmit = () => {
    const [radius, speed, vehicles] = Object.values(numbers).map((input) =>
      input.disabled || !isNumber(input.value) ? undefined : Number(input.value),
    );
    const map = mapOf('map');
    const renamed = map ? undefined : mapOf('places')?.id;
    opened = uploadOf('map') ?? (opened && renamed ? {...opened, stored: mapOf('places')} : opened);
    const masks = {keepOut: mapOf('keep_out'), speed: mapOf('speed')};
    openStored({
      title: (uploadOf('map') ?? uploads[0]).files[0].name,
      map,
      renamed,
      masks,
      log: uploadOf('log')?.stored?.id,
      radius,
      speed,
      vehicles,
    });
  };
}

/**
 * Opens a request in JSON at once. Other files go into the dialog, beside those that it has.
 * @param {File[]} files
 */
export async function offerFiles(files) {
  const text = files.length === 1 && /\.json$/i.test(files[0].name) ? await files[0].text() : '';
  if (/"world"\s*:\s*\{/.test(text)) {
    dialog.close();
    return openRequest(files[0].name, text);
  }
  const kept = dialog.open ? uploads.filter((upload) => !files.some(({name}) => name === upload.files[0].name)) : [];
  // Half of a ROS map may find its other half among the new files.
  const halves = kept.filter(({problem}) => problem?.code === 'page');
  const all = [...halves.map((upload) => upload.files[0]), ...files];
  const heads = await Promise.all(all.map(async (file) => ({file, head: await file.slice(0, 4096).text()})));
  change([...kept.filter((upload) => !halves.includes(upload)), ...sortFiles(heads)]);
  if (!dialog.open) dialog.showModal();
}

/** @param {Upload} upload */
const unanswered = (upload) => ({...upload, stored: undefined, problem: undefined});

/**
 * Takes a new list, and stores those that lack an answer. Places are part of their map, so they go together.
 * @param {Upload[]} changed
 */
function change(changed) {
  const together = (/** @type {Upload[]} */ list) => list.filter(({role}) => role === 'map' || role === 'places');
  const same =
    together(changed).length === together(uploads).length && together(changed).every((upload) => uploads.includes(upload));
  uploads = changed.map((upload) => (same || !together([upload]).length ? upload : unanswered(upload)));
  draw();
  query.run(async (signal) => {
    for (const upload of uploads.filter(({stored, problem}) => !stored && !problem)) {
      const map = upload.role === 'places' && !uploadOf('map') ? openMap() : undefined;
      if (upload.role === 'places' && !map) continue;
      const {stored, problem, asked} = await answered(
        map ?? upload,
        signal,
        (map ?? upload).role === 'map' ? uploadOf('places')?.files[0] : undefined,
      );
      signal.throwIfAborted();
      Object.assign(upload, {stored, problem, asked});
      draw();
    }
  });
}

/** Says what keeps the files from being opened. */
function obstacle() {
  const twice = uploads.find((upload) => uploadOf(upload.role) !== upload);
  if (twice) return `Two files are marked “${roles[twice.role]}”. Change or remove one.`;
  if (uploadOf('places') && !uploadOf('map') && !openMap()) return 'Places are stored with their map. Add the map too.';
  if (mapOf('map')?.kind === 'layout' && (uploadOf('keep_out') || uploadOf('speed')))
    return 'A lane layout takes no masks. Remove them.';
  return '';
}

function draw() {
  const map = mapOf('map');
  const ready = uploads.length > 0 && uploads.every(({role, stored}) => stored || (role === 'places' && map));
  const blocked = obstacle();
  numbers.radius.disabled = !map || map.kind === 'layout';
  const log = uploadOf('log')?.stored;
  const onOpenGround = !uploadOf('map') && state.source?.file !== own && log && 'columns' in log && !log.columns.place;
  numbers.speed.disabled = map ? map.kind === 'raster' : !onOpenGround;
  numbers.vehicles.disabled = !map && !onOpenGround;
  numbers.vehicles.placeholder = map?.kind === 'layout' || uploadOf('log') ? 'up to 12' : '1';
  byId('upload-open', HTMLButtonElement).disabled = !ready || blocked !== '';
  render(
    byId('uploads', HTMLElement),
    ...uploads.map(entry),
    blocked && html('p', {class: 'problem'}, blocked),
    !blocked &&
      !uploadOf('map') &&
      note(`Without a map, ${onOpenGround ? 'the orders lie on open ground' : 'these go with the site that is open'}.`),
  );
}

/** @param {NonNullable<Upload['stored']>} stored */
function summary(stored) {
  if ('columns' in stored) {
    const columns = Object.entries(stored.columns).map(([field, heading]) => `${field.replace('_', ' ')} from “${heading}”`);
    return `${counted(stored.orders, 'order')} at ${counted(stored.places, 'place')}, ${stored.first} to ${stored.last}. Read: ${columns.join(', ')}.`;
  }
  const {layout, width, height, resolution, places} = stored;
  if (layout)
    return `${counted(layout.nodes, 'node')} and ${counted(layout.lanes, 'lane')} on ${counted(layout.levels, 'level')}.`;
  return (
    (width ? `${width} × ${height} cells of ${resolution}` : 'Polygons') + (places ? `, with ${counted(places, 'place')}.` : '.')
  );
}

/** @param {Upload} upload */
function entry(upload) {
  const {files, role, stored, problem, asked} = upload;
  const name = files.map((file) => file.name).join(' + ');
  const revise = (/** @type {Partial<Upload>} */ changes) =>
    change(uploads.map((other) => (other === upload ? {...unanswered(upload), ...changes} : other)));
  /** @param {{target: HTMLSelectElement}} event */
  const onchange = ({target}) => revise({role: /** @type {Role} */ (target.value), query: {}, asked: {}});
  const remove = () => change(uploads.filter((other) => other !== upload));
  const asks = (/** @type {string} */ text) => Object.keys(choicesIn(text, role)).length > 0;
  const names = Object.keys(choicesFor(role));
  const field = (/** @type {string} */ parameter) => choiceField(upload, parameter, (choices) => revise({query: choices}));
  return html(
    'div',
    {class: 'upload', role: 'group', 'aria-label': name},
    html(
      'div',
      {class: 'row'},
      html('b', {}, name),
      html('select', {'aria-label': 'This file is', onchange}, ...options(Object.entries(roles), role)),
      html('button', {type: 'button', class: 'plain remove', 'aria-label': `Remove ${name}`, onclick: remove}, '×'),
    ),
    html(
      'div',
      {},
      problem
        ? html('p', {class: 'problem', role: 'alert'}, problem.detail)
        : note(stored ? summary(stored) : role === 'places' ? 'They are stored with the map.' : 'Reading…'),
    ),
    html('div', {}, ...warnings(stored?.warnings.filter((text) => !asks(text)) ?? [])),
    html('div', {}, ...(stored?.warnings.filter(asks) ?? []).flatMap((text) => warnings([text]))),
    html('div', {class: 'choices'}, ...names.filter((other) => other in asked).map(field)),
    names.length > 0 &&
      html(
        'details',
        {},
        html('summary', {}, 'Read it differently'),
        html('div', {class: 'choices'}, ...names.filter((other) => !(other in asked)).map(field)),
      ),
  );
}

/**
 * @param {Upload} upload
 * @param {string} name of a query parameter
 * @param {(query: Record<string, string>) => void} choose
 */
function choiceField({role, query: chosen, asked}, name, choose) {
  const listed = asked[name]?.length ? [...asked[name], ...(name.endsWith('_column') ? ['none'] : [])] : null;
  const {label, values = listed && Object.fromEntries(listed.map((value) => [value, value]))} = choicesFor(role)[name];
  /** @param {{target: HTMLInputElement | HTMLSelectElement}} event */
  const onchange = ({target}) =>
    choose(Object.fromEntries(Object.entries({...chosen, [name]: target.value.trim()}).filter(([, value]) => value)));
  const control = values
    ? html(
        'select',
        {onchange, 'aria-label': label},
        ...options([['', 'Default'], ...Object.entries(values)], chosen[name] ?? ''),
      )
    : html('input', {type: 'text', placeholder: 'default', value: chosen[name] ?? '', onchange});
  return html('label', {class: 'field wide'}, html('span', {}, label), control);
}
