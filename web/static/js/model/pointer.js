// JSON pointers (RFC 6901), by which both the form and the server name a place in a request.

/** @typedef {Record<string, unknown>} Branching */

/** @param {string} pointer */
const steps = (pointer) =>
  pointer
    .split('/')
    .slice(1)
    .map((step) => step.replaceAll('~1', '/').replaceAll('~0', '~'));

/**
 * @param {unknown} root
 * @param {string} pointer
 * @returns {unknown}
 */
export function read(root, pointer) {
  return steps(pointer).reduce((node, step) => /** @type {Branching | undefined} */ (node)?.[step], root);
}

/**
 * Sets a value, and makes the objects on the way to it. Undefined removes it, with any parent that this empties.
 * @param {object} root
 * @param {string} pointer
 * @param {unknown} value
 */
export function write(root, pointer, value) {
  const node = /** @type {Branching} */ (root);
  const [step] = steps(pointer);
  const rest = pointer.replace(/^\/[^/]*/, '');
  if (rest) {
    const child = node[step] ?? {};
    write(child, rest, value);
    value = Object.keys(child).length > 0 ? child : undefined;
  }
  if (value !== undefined) node[step] = value;
  else if (Array.isArray(node)) node.splice(Number(step), 1);
  else delete node[step];
}

/**
 * Tells whether a pointer names a place, or something inside it.
 * @param {string} pointer
 * @param {string} place
 */
export const within = (pointer, place) => pointer === place || pointer.startsWith(`${place}/`);

/**
 * Finds the innermost of some places that holds a pointer.
 * @param {string} pointer
 * @param {string[]} places
 * @returns {string | undefined}
 */
export const innermost = (pointer, places) =>
  places.filter((place) => within(pointer, place)).sort((a, b) => b.length - a.length)[0];
