// Numbers and names as people read and type them.

/** What someone typed cannot be used. The message says what to type. */
export class InputError extends Error {}

/**
 * @param {number} value
 * @param {number} digits significant ones
 */
export const rounded = (value, digits = 3) => Number(value.toPrecision(digits));

/** @param {number} value */
export const figure = (value) => String(Math.abs(value) >= 1000 ? Math.round(value) : rounded(value));

/** @param {number} share */
export const percent = (share) => `${Number((100 * share).toFixed(1))}%`;

/**
 * @param {number} count
 * @param {string} thing
 */
export const counted = (count, thing) => `${count.toLocaleString('en')} ${thing}${count === 1 ? '' : 's'}`;

/**
 * Writes seconds as h:mm:ss.
 * @param {number} seconds
 */
export function duration(seconds) {
  const whole = Math.round(seconds);
  return [
    Math.floor(whole / 3600),
    ...[Math.floor(whole / 60) % 60, whole % 60].map((part) => String(part).padStart(2, '0')),
  ].join(':');
}

/**
 * Gives the least of 1, 2 and 5 times a power of ten that is not below a size.
 * @param {number} size
 */
export function roundStep(size) {
  const power = 10 ** Math.floor(Math.log10(size));
  return rounded(power * ([1, 2, 5].find((factor) => factor * power >= size) ?? 10));
}

/**
 * Lists round values between two others.
 * @param {number} low
 * @param {number} high
 * @param {number} most steps between the two
 */
export function ticks(low, high, most) {
  const step = roundStep((high - low) / most);
  const first = Math.ceil(low / step);
  return Array.from({length: Math.floor(high / step) - first + 1}, (_, i) => rounded((first + i) * step, 12));
}

/**
 * Shortens a name between two characters, and keeps its direction of writing from spilling into a sentence.
 * @param {string} name
 */
export function shortName(name) {
  const longest = 24;
  const characters = [...new Intl.Segmenter().segment(name)].map((part) => part.segment);
  return `\u2068${characters.length > longest ? `${characters.slice(0, longest - 1).join('')}…` : name}\u2069`;
}

/** @param {string} text */
export const isNumber = (text) => /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i.test(text.trim()) && Number.isFinite(Number(text));

/** @param {string} text */
export function parseNumber(text) {
  if (!isNumber(text)) throw new InputError('Give a number, with a point for decimals, such as 0.5.');
  return Number(text);
}

/**
 * @param {string} text
 * @param {number} [count] how many there must be
 */
export function parseNumbers(text, count) {
  const parts = text.trim().split(/\s*,\s*|\s+/);
  if (parts.length !== (count ?? parts.length) || !parts.every(isNumber)) {
    throw new InputError(`Give ${count ?? 'some'} numbers with commas between them, and a point for decimals.`);
  }
  // In "1,5 2,5" the commas are decimal ones, whatever the count.
  if (/\d,\d/.test(text) && /\d,?\s+[-+\d.]/.test(text)) {
    throw new InputError('Use a point for decimals, and separate all numbers alike, such as 1.5, 2.5.');
  }
  return parts.map(Number);
}

/**
 * Writes JSON with each small object or list on one line.
 * @param {unknown} value
 * @param {string} indent
 * @returns {string}
 */
export function prettyJSON(value, indent = '') {
  if (typeof value !== 'object' || value === null) return JSON.stringify(value);
  const list = Array.isArray(value);
  const [open, close] = list ? '[]' : '{}';
  const inner = `${indent}  `;
  const members = Object.entries(value)
    .filter(([, member]) => member !== undefined)
    .map(([name, member]) => (list ? '' : `${JSON.stringify(name)}: `) + prettyJSON(member, inner));
  const line = open + members.join(', ') + close;
  return line.length <= 72 && !line.includes('\n') ? line : `${open}\n${inner}${members.join(`,\n${inner}`)}\n${indent}${close}`;
}
