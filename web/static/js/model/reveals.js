// The ways in which an outcome can become known: one entry for each, as the form offers and the animation draws them.

import {rounded} from './text.js';

/** @import {Reveal, RevealParameter} from './types.js' */

/** @typedef {() => number} Random uniform on [0, 1) */

/**
 * @typedef {object} RevealKind
 * @property {string} label
 * @property {(time: number, ids: string[]) => Reveal | undefined} around makes one that comes at about a time
 * @property {Partial<Record<RevealParameter, string>>} [parameters] with their labels
 * @property {(reveal: Required<Reveal>, random: Random) => number} [draw] a time, if that is continuous
 */

/** @param {Random} random */
const exponential = (random) => -Math.log(1 - random());

/** @param {Random} random */
const normal = (random) => Math.sqrt(2 * exponential(random)) * Math.cos(2 * Math.PI * random());

/**
 * Draws by Marsaglia and Tsang's method.
 * @param {number} shape
 * @param {Random} random
 * @returns {number}
 */
function gamma(shape, random) {
  if (shape < 1) return gamma(shape + 1, random) * random() ** (1 / shape);
  const d = shape - 1 / 3;
  for (;;) {
    const z = normal(random);
    const v = (1 + z / Math.sqrt(9 * d)) ** 3;
    if (v > 0 && -exponential(random) < (z * z) / 2 + d - d * v + d * Math.log(v)) return d * v;
  }
}

const type = 'distribution';

/** @type {Record<string, RevealKind>} */
export const revealKinds = {
  now: {label: 'At once', around: () => undefined},
  fixed: {label: 'At a fixed time', around: (time) => ({type: 'fixed', time})},
  discrete: {
    label: 'At one of several times',
    around: (time) => ({type: 'discrete', stages: [0.5, 1.5].map((share) => ({time: rounded(share * time), probability: 0.5}))}),
  },
  inspections: {
    label: 'As outcomes are checked in turn',
    around: (time, ids) => ({
      type: 'inspections',
      stages: ids
        .slice(0, Math.max(ids.length - 1, 1))
        .map((id, i) => ({time: rounded((2 * time * (i + 1)) / ids.length, 4), outcomes: [id]})),
    }),
  },
  exponential: {
    label: 'At any moment (exponential)',
    around: (time) => ({type: 'exponential', rate: rounded(1 / time)}),
    parameters: {rate: 'Rate (1 / mean)'},
    draw: ({rate}, random) => exponential(random) / rate,
  },
  uniform: {
    label: 'Within a window (uniform)',
    around: (time) => ({type, name: 'uniform', min: rounded(time / 2), max: rounded(1.5 * time)}),
    parameters: {min: 'From', max: 'Until'},
    draw: ({min, max}, random) => min + (max - min) * random(),
  },
  empirical: {
    label: 'Like past delays (empirical)',
    around: (time) => ({type, name: 'empirical', samples: [0.4, 0.7, 0.9, 1.2, 1.8].map((share) => rounded(share * time))}),
    draw: ({samples}, random) => samples[Math.floor(random() * samples.length)],
  },
  gamma: {
    label: 'After a gamma delay',
    around: (time) => ({type, name: 'gamma', shape: 3, rate: rounded(3 / time)}),
    parameters: {shape: 'Shape', rate: 'Rate'},
    draw: ({shape, rate}, random) => gamma(shape, random) / rate,
  },
  weibull: {
    label: 'After a Weibull delay',
    around: (time) => ({type, name: 'weibull', shape: 2, scale: time}),
    parameters: {shape: 'Shape', scale: 'Scale'},
    draw: ({shape, scale}, random) => scale * exponential(random) ** (1 / shape),
  },
  lognormal: {
    label: 'After a log-normal delay',
    around: (time) => ({type, name: 'lognormal', mu: rounded(Math.log(time)), sigma: 0.4}),
    parameters: {mu: 'μ', sigma: 'σ'},
    draw: ({mu, sigma}, random) => Math.exp(mu + sigma * normal(random)),
  },
};

/**
 * Gives a reveal's key in revealKinds.
 * @param {Reveal} [reveal]
 */
export const revealKind = (reveal) => reveal?.name ?? reveal?.type ?? 'now';

/**
 * Draws how long a continuous reveal still takes, given that it has not come yet.
 * @param {Reveal | undefined} reveal
 * @param {number} elapsed
 * @param {Random} random
 */
export function drawDelay(reveal, elapsed, random) {
  const {draw} = revealKinds[revealKind(reveal)];
  const passed = reveal?.type === 'exponential' ? 0 : elapsed;
  for (let tries = 0; draw && tries < 10_000; tries++) {
    const time = draw(/** @type {Required<Reveal>} */ (reveal), random);
    if (time > passed || passed === 0) return time - passed;
  }
  return 0; // So far into the tail, it is overdue.
}
