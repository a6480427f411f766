import {shortName} from '../model/text.js';
import {state, update} from '../store.js';
import {html, options} from './dom.js';

/** Chooses the level on show, if the site has several. */
export function levelSwitch() {
  const mostButtons = 3;
  const {site, level: chosen} = state;
  if (!site || site.levels.length < 2) return null;
  if (site.levels.length > mostButtons) {
    /** @param {{target: HTMLSelectElement}} event */
    const onchange = ({target}) => update({level: target.value});
    return html(
      'select',
      {'aria-label': 'Level', onchange},
      ...options(
        site.levels.map((level) => [level, level]),
        chosen,
      ),
    );
  }
  const buttons = site.levels.map((level) =>
    html('button', {'aria-pressed': String(level === chosen), onclick: () => update({level})}, shortName(level)),
  );
  return html('div', {class: 'segments', role: 'group', 'aria-label': 'Level'}, ...buttons);
}
