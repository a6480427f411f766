// The chart on which a replay ends. It carries its own colours, so that it looks the same once it is saved.

import {counted, figure, percent} from '../model/text.js';
import {baselines, policies, strongestBaseline} from '../model/timeline.js';
import {html, svg} from './dom.js';

/** @import {Policy, Replay} from '../model/types.js' */

const colours = {ink: '#1b2430', muted: '#586474', ours: '#d55e00', rival: '#5f6b7a', other: '#c3c9d2'};
const margin = 24;
const rowHeight = 44;
/** Text is not measured. Bold text is up to this much wider. */
const boldness = 1.2;

/**
 * States the saving on the best of the simple policies, and whether the log shows it.
 * @param {Replay} replay
 */
export function headline(replay) {
  const best = strongestBaseline(replay);
  const name = policies[best].name.toLowerCase();
  const {share, response, share_interval: interval} = replay.savings[best];
  const sure = interval && interval[0] * interval[1] > 0;
  const extra = (replay.policies.hedgeway.idle_driving - replay.policies[best].idle_driving) / replay.orders;
  return {
    title: sure
      ? `Hedgeway answers ${percent(Math.abs(share))} ${share > 0 ? 'sooner' : 'later'} than ${name}`
      : `This log shows no clear gain on ${name}`,
    lines: [
      `That is the best simple policy on these ${counted(replay.orders, 'order')}.`,
      `The saving is ${figure(response)} s an order, or ${percent(share)}.`,
      interval ? `Its 95% interval is ${interval.map(percent).join(' to ')}.` : 'They are too few for an interval.',
      `Idle driving is ${figure(Math.abs(extra))} s an order ${extra > 0 ? 'longer' : 'shorter'}.`,
    ],
  };
}

/**
 * @param {string} words
 * @param {number} size of the font
 * @param {number} width
 */
const wrapped = (words, size, width) => words.match(new RegExp(`\\S.{0,${Math.floor(width / (0.57 * size))}}(?= |$)`, 'g')) ?? [];

/**
 * @param {Replay} replay
 * @param {number} width below 640, the two panels are stacked
 */
export function replayChart(replay, width) {
  const {title, lines} = headline(replay);
  const inner = width - 2 * margin;
  const stacked = width < 640;
  const size = stacked ? 19 : 24;
  let y = margin - 6;
  const heading = [
    ...wrapped(title, boldness * size, inner).map((line) =>
      svg('text', {x: margin, y: (y += size + 5), 'font-size': size, 'font-weight': 700}, line),
    ),
    ...wrapped(lines.join(' '), 14, inner).map((line, k) =>
      svg('text', {x: margin, y: (y += k === 0 ? 28 : 20), fill: colours.muted}, line),
    ),
  ];
  const [panelWidth, panelHeight] = [stacked ? inner : (inner - 2 * margin) / 2, 4 * rowHeight + 44];
  const height = y + 30 + (stacked ? 2 : 1) * panelHeight;
  const second = stacked ? [margin, y + 42 + panelHeight] : [3 * margin + panelWidth, y + 42];
  return svg(
    'svg',
    {
      viewBox: `0 0 ${width} ${height}`,
      width,
      height,
      role: 'img',
      fill: colours.ink,
      'font-size': 14,
      'font-family': 'system-ui, sans-serif',
    },
    svg('title', {}, `${title}. ${lines.join(' ')}`),
    svg('rect', {width, height, fill: '#fff'}),
    ...heading,
    panel(replay, 'Mean response', [margin, y + 42], panelWidth, (policy) => replay.policies[policy].mean_response),
    panel(replay, 'Idle driving an order', second, panelWidth, (policy) => replay.policies[policy].idle_driving / replay.orders),
  );
}

/**
 * @param {Replay} replay
 * @param {string} title
 * @param {number[]} corner
 * @param {number} width
 * @param {(policy: Policy) => number} seconds
 */
function panel(replay, title, corner, width, seconds) {
  /** @type {Policy[]} */
  const order = [
    'hedgeway',
    ...baselines.toSorted((a, b) => replay.policies[a].mean_response - replay.policies[b].mean_response),
  ];
  const longest = Math.max(...order.map(seconds)) || 1;
  const rows = order.flatMap((policy, k) => {
    const y = 30 + k * rowHeight;
    const weight = {y, 'font-weight': k === 0 ? 700 : 400};
    return [
      svg('text', weight, policies[policy].name),
      svg('text', {...weight, x: width, 'text-anchor': 'end'}, `${figure(seconds(policy))} s`),
      svg('rect', {
        y: y + 7,
        width: (width * seconds(policy)) / longest,
        height: 14,
        rx: 3,
        fill: [colours.ours, colours.rival][k] ?? colours.other,
      }),
    ];
  });
  return svg('g', {transform: `translate(${corner})`}, svg('text', {'font-size': 16, 'font-weight': 700}, title), ...rows);
}

/**
 * @param {Replay} replay
 * @param {'svg' | 'png'} format
 */
export async function saveChart(replay, format) {
  const text = new XMLSerializer().serializeToString(replayChart(replay, 900));
  let href = `data:image/svg+xml;charset=utf-8,${encodeURIComponent(text)}`;
  if (format === 'png') {
    const image = Object.assign(new Image(), {src: href});
    await image.decode();
    const canvas = Object.assign(document.createElement('canvas'), {width: 2 * image.width, height: 2 * image.height});
    canvas.getContext('2d')?.drawImage(image, 0, 0, canvas.width, canvas.height);
    href = canvas.toDataURL();
  }
  html('a', {href, download: `hedgeway-replay.${format}`}).click();
}
