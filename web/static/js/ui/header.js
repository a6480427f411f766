// Where a scenario comes from: the examples, and files that are chosen or dropped.

import {planRequest} from '../model/scenario.js';
import {openExample, openFiles} from '../service/open.js';
import {state, watch} from '../store.js';
import {copyAsCurl} from './dialogs.js';
import {byId, options, render} from './dom.js';

export function mountHeader() {
  const picker = byId('example', HTMLSelectElement);
  const chooser = byId('files', HTMLInputElement);
  picker.onchange = () => {
    history.replaceState(null, '', `#${picker.value}`);
    openExample(picker.value);
  };
  addEventListener('hashchange', () => openExample(location.hash.slice(1)));
  watch(['examples', 'source'], () => {
    const {examples, source} = state;
    const listed = !source || source.file ? examples : [source, ...examples];
    render(
      picker,
      ...options(
        listed.map(({file, title}) => [file, title]),
        source?.file ?? '',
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
  byId('curl', HTMLElement).onclick = () => state.scenario && copyAsCurl('/v1/plans', planRequest(state.scenario));
}

/** @param {FileList | null | undefined} files */
function openAny(files) {
  if (files?.length) openFiles([...files]);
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
