// Data flows one way: a view edits the scenario in the store, the service asks the server about it,
// and the views draw the answers. The model knows nothing of the page or the network.

import {followScenario} from './service/follow.js';
import {keepWork} from './service/keep.js';
import {openExample} from './service/open.js';
import {undo, update} from './store.js';
import {mountKeyDialog} from './ui/dialogs.js';
import {mountEditor} from './ui/editor.js';
import {mountReplayCard} from './ui/fleet-results.js';
import {mountForm} from './ui/form.js';
import {mountHeader} from './ui/header.js';
import {mountLegend} from './ui/legend.js';
import {mountPlaybar} from './ui/playbar.js';
import {mountBanner} from './ui/problems.js';
import {mountReplay} from './ui/replay.js';
import {mountResults} from './ui/results.js';
import {mountStage} from './ui/stage.js';
import {mountTradeoffs} from './ui/tradeoffs.js';
import {mountUploadDialog} from './ui/upload.js';

followScenario();
keepWork();
mountKeyDialog();
mountUploadDialog();
mountHeader();
mountStage();
mountLegend();
mountBanner();
mountPlaybar();
mountResults();
mountReplayCard();
mountReplay();
mountTradeoffs();
mountForm();
mountEditor();

addEventListener('keydown', (event) => {
  const typing = event.target instanceof Element && event.target.matches('textarea, [type=text], [type=password]');
  if (event.key === 'Escape') update({tool: 'move', playback: null, clock: null});
  if (event.key === 'z' && (event.ctrlKey || event.metaKey) && !typing) {
    event.preventDefault();
    undo();
  }
});

openExample(location.hash.slice(1), true);
