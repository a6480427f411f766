// Where a scenario comes from: the examples, and files that are chosen or dropped.

import {stagingRequest} from '../model/fleet.js';
import {planRequest} from '../model/scenario.js';
import {own, ownWork} from '../service/keep.js';
import {openExample} from '../service/open.js';
import {state, watch} from '../store.js';
import {copyAsCurl} from './dialogs.js';
import {byId, html, options, render} from './dom.js';
import {offerFiles} from './upload.js';

/** @import {Example} from '../model/types.js' */

export function mountHeader() {
  const picker = byId('example', HTMLSelectElement);
  const chooser = byId('files', HTMLInputElement);
  picker.onchange = () => openExample(picker.value);
  addEventListener('hashchange', () => openExample(location.hash.slice(1)));
  watch(['examples', 'source'], () => {
    const {examples, source} = state;
    const mine = source?.file === own ? source : ownWork()?.source;
    const isFleet = (/** @type {Example} */ {route, layout}) => layout || ['/v1/replays', '/v1/fleet-plans'].includes(route);
    const groups = {
      'Your files': mine ? [mine] : [],
      'Fleets and lanes': examples.filter(isFleet),
      'One vehicle': examples.filter((example) => !isFleet(example)),
    };
    const listed = Object.entries(groups).filter(([, members]) => members.length > 0);
    render(
      picker,
      ...listed.map(([label, members]) =>
        html(
          'optgroup',
          {label},
          ...options(
            members.map(({file, title}) => [file, title]),
            source?.file ?? '',
          ),
        ),
      ),
    );
    picker.value = source?.file ?? picker.value;
    render(byId('about', HTMLElement), source?.about);
  });

  byId('open', HTMLElement).onclick = () => chooser.click();
  chooser.onchange = () => {
    openAny(chooser.files);
    chooser.value = '';
  };
  acceptDrops();
  byId('curl', HTMLElement).onclick = copyRequest;
}

/** Copies the request whose answer is on show. */
function copyRequest() {
  const {scenario, log, clock} = state;
  if (!scenario) return;
  if (clock) void copyAsCurl('/v1/replays', scenario);
  else if (scenario.vehicles) void copyAsCurl('/v1/fleet-plans', stagingRequest(scenario, log) ?? scenario);
  else void copyAsCurl('/v1/plans', planRequest(scenario));
}

/** @param {FileList | null | undefined} files */
function openAny(files) {
  if (files?.length) void offerFiles([...files]);
}

function acceptDrops() {
  const invitation = byId('drop', HTMLElement);
  addEventListener('dragover', (event) => {
    if (!event.dataTransfer?.types.includes('Files')) return;
    event.preventDefault();
    invitation.hidden = false;
  });
  invitation.ondragleave = () => invitation.toggleAttribute('hidden', true);
  addEventListener('drop', (event) => {
    invitation.hidden = true;
    if (event.dataTransfer?.files.length) event.preventDefault();
    openAny(event.dataTransfer?.files);
  });
}
