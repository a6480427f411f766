// Writes the names of the markers on the map.

import {lineHeight, placeLabels} from '../model/labels.js';
import {sitesOf, targetsOf} from '../model/scenario.js';
import {percent, shortName} from '../model/text.js';
import {svg} from './dom.js';

/** @import {Path, Plan, Point, Scenario} from '../model/types.js' */
/** @import {Viewport} from '../model/viewport.js' */

/** More names than this would hide the map. */
const mostNamed = 16;

/**
 * @param {Scenario} scenario
 * @param {Plan | null} plan
 * @param {Viewport} viewport
 * @param {boolean} advise whether to name the waypoints too
 */
export function names(scenario, plan, viewport, advise) {
  const targets = targetsOf(scenario, plan);
  const strategies = plan?.strategies ?? [];
  const labels = [
    ...(targets.length > mostNamed ? [] : sitesOf(targets)).map((site) => ({
      place: targets[site[0]].target,
      lines: site.map((i) => (scenario.outcomes ? `${shortName(targets[i].id)} · ` : '') + percent(targets[i].probability)),
      kind: '',
    })),
    {place: scenario.start, lines: ['Start'], kind: ''},
    ...strategies
      .filter(({legs}) => advise && legs[0].until !== 0)
      .map(({legs: [{waypoint, arrive}], probability}) => ({
        place: waypoint,
        lines: [strategies.length > 1 ? `${percent(probability)} of trips` : arrive > 0 ? 'Go here now' : 'Stay here'],
        kind: 'advice',
      })),
  ].map((label) => ({...label, at: viewport.toPixel(label.place)}));
  const paths = strategies.flatMap(({legs}) => legs.flatMap((leg) => [leg, ...leg.branches.slice(0, mostNamed)]));
  return placeLabels(
    labels,
    paths.flatMap(({path}) => dotsAlong(path, viewport)),
    viewport.size,
  ).flatMap(({box, side: [side]}, i) =>
    labels[i].lines.map((text, row) =>
      svg(
        'text',
        {
          class: `name ${labels[i].kind}`,
          x: [box[2], (box[0] + box[2]) / 2, box[0]][side + 1],
          y: box[1] + lineHeight * (row + 0.8),
          'text-anchor': ['end', 'middle', 'start'][side + 1],
        },
        text,
      ),
    ),
  );
}

/**
 * @param {Path} path
 * @param {Viewport} viewport
 * @returns {Point[]} pixels, a few apart
 */
function dotsAlong(path, viewport) {
  const spacing = 6;
  const pixels = path.map((point) => viewport.toPixel(point));
  return pixels.slice(1).flatMap(([x, y], k) => {
    const [fromX, fromY] = pixels[k];
    const length = Math.round(Math.hypot(x - fromX, y - fromY) / spacing);
    return Array.from(
      {length},
      (_, n) => /** @type {Point} */ ([fromX + ((x - fromX) * n) / length, fromY + ((y - fromY) * n) / length]),
    );
  });
}
