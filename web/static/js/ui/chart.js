// Draws a Pareto front. Each waypoint on it can be chosen by pointer or by keyboard.

import {percent, ticks} from '../model/text.js';
import {state, update} from '../store.js';
import {svg} from './dom.js';
import {line, mark, markOf} from './marks.js';

/** @import {Point} from '../model/types.js' */
/** @import {Choice, Tradeoff} from '../model/tradeoff.js' */

const width = 300;
const height = 220;
const plot = {left: 50, right: width - 10, top: 6, bottom: height - 38};

/**
 * Spreads some values between two pixels, with a margin.
 * @param {number[]} values
 * @param {number} from
 * @param {number} to
 */
function axis(values, from, to) {
  const least = Math.min(...values);
  const most = Math.max(...values);
  // Differences of a percent are the grid's error, and must not fill the chart.
  const span = 1.16 * Math.max(most - least, 0.03 * most) || 0.1;
  const low = (least + most - span) / 2;
  /** @param {number} value */
  const place = (value) => from + ((to - from) * (value - low)) / span;
  return {place, ticks: ticks(Math.max(low, 0), low + span, 6)};
}

/**
 * @param {Tradeoff} tradeoff
 * @param {Choice | null} current the plan on show
 * @param {{x: string, y: string, describe: (choice: Choice) => string}} words
 * @param {(choice: Choice) => void} choose
 */
export function chart({points, cautious, limit}, current, words, choose) {
  const choices = [...points, ...cautious];
  const shown = current ? [...choices, current] : choices;
  const x = axis(
    shown.map(({criterion}) => criterion),
    plot.left,
    plot.right,
  );
  const y = axis(
    shown.map(({mean}) => mean),
    plot.bottom,
    plot.top,
  );
  /** @type {(choice: Choice) => Point} */
  const pixel = ({criterion, mean}) => [x.place(criterion), y.place(mean)];
  /** @param {MouseEvent & {currentTarget: Element}} event */
  const nearest = ({clientX, clientY, currentTarget}) => {
    const box = currentTarget.getBoundingClientRect();
    const scale = width / box.width;
    const gaps = choices
      .map(pixel)
      .map(([px, py]) => Math.hypot(px - (clientX - box.left) * scale, py - (clientY - box.top) * scale));
    return choices[gaps.lastIndexOf(Math.min(...gaps))];
  };
  /** @type {Record<string, (event: Parameters<typeof nearest>[0]) => void>} */
  const pointing = {
    onclick: (event) => choose(nearest(event)),
    onpointermove: (event) => update({pointedAt: nearest(event)}),
    onpointerleave: () => update({pointedAt: null}),
  };
  const hull = points.filter(({onHull}) => onHull);
  const stops = choices.map((choice, i) => {
    const tabindex = i === 0 || i === points.length ? 0 : -1;
    return svg(
      'g',
      {...stop(choice, choose), tabindex, 'aria-label': words.describe(choice)},
      mark(markOf(choice), pixel(choice)),
    );
  });
  const label = 'Pareto front. Arrow keys step along it, and Enter chooses.';
  return svg(
    'svg',
    {class: 'chart', viewBox: `0 0 ${width} ${height}`, role: 'group', 'aria-label': label, ...pointing},
    axes(x, y, words, limit === undefined ? String : percent),
    svg('path', {class: 'hull', d: hull.length > 1 && line(hull.map(pixel))}),
    svg('g', {}, ...stops),
    svg('g', {}, current && mark('waypoint', pixel(current)), state.pointedAt && mark('pointed', pixel(state.pointedAt))),
  );
}

/**
 * @param {ReturnType<typeof axis>} x
 * @param {ReturnType<typeof axis>} y
 * @param {{x: string, y: string}} titles
 * @param {(value: number) => string} writeX
 */
function axes(x, y, titles, writeX) {
  return svg(
    'g',
    {'aria-hidden': 'true'},
    ...x.ticks.flatMap((value) => [
      svg('path', {class: 'grid', d: `M${x.place(value)} ${plot.top}V${plot.bottom}`}),
      svg('text', {x: x.place(value), y: plot.bottom + 14, 'text-anchor': 'middle'}, writeX(value)),
    ]),
    ...y.ticks.flatMap((value) => [
      svg('path', {class: 'grid', d: `M${plot.left} ${y.place(value)}H${plot.right}`}),
      svg('text', {x: plot.left - 4, y: y.place(value) + 4, 'text-anchor': 'end'}, String(value)),
    ]),
    svg('text', {x: (plot.left + plot.right) / 2, y: height - 5, 'text-anchor': 'middle'}, titles.x),
    svg('text', {transform: `translate(10 ${plot.bottom / 2}) rotate(-90)`, 'text-anchor': 'middle'}, titles.y),
  );
}

/**
 * Gives the attributes that make a choice a stop for the keyboard.
 * @param {Choice} choice
 * @param {(choice: Choice) => void} choose
 */
const stop = (choice, choose) => ({
  role: 'button',
  onfocus: () => update({pointedAt: choice}),
  onblur: () => update({pointedAt: null}),
  /** @param {KeyboardEvent & {currentTarget: Element}} event */
  onkeydown(event) {
    const {
      key,
      currentTarget: {previousSibling, nextSibling},
    } = event;
    const neighbour = {ArrowLeft: previousSibling, ArrowUp: previousSibling, ArrowRight: nextSibling, ArrowDown: nextSibling}[
      key
    ];
    if (key === 'Enter' || key === ' ') choose(choice);
    else if (neighbour instanceof SVGElement) neighbour.focus();
    else return;
    event.preventDefault();
  },
});
