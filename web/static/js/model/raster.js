/** @import {Point} from './types.js' */

/**
 * @typedef {object} Raster A field. Node [i, j] lies at origin + i·across + j·up, and is infinite where undefined.
 * @property {number} width
 * @property {number} height
 * @property {Float32Array} values
 * @property {Point} origin
 * @property {Point} across
 * @property {Point} up
 * @property {number} level for a set, the value at its edge
 * @property {number} low the least finite value
 * @property {number} high the largest
 * @property {number} defined how many are finite
 */

/**
 * Reads the answer of /v1/fields?format=npy.
 * @param {ArrayBuffer} file
 * @param {Headers} headers
 * @returns {Raster}
 */
export function parseRaster(file, headers) {
  const preamble = 10;
  const headerLength = new DataView(file).getUint16(preamble - 2, true);
  const header = new TextDecoder().decode(new Uint8Array(file, preamble, headerLength));
  const shape = /'<f4', 'fortran_order': False, 'shape': \((\d+), (\d+)\)/.exec(header);
  if (!shape) throw new Error(`the field is not a float32 matrix: ${header}`);
  const [height, width] = shape.slice(1).map(Number);
  const values = new Float32Array(file, preamble + headerLength, width * height);
  /** @param {string} name */
  const pair = (name) =>
    /** @type {Point} */ (
      String(headers.get(`Hedgeway-${name}`))
        .split(',')
        .map(Number)
    );
  return {
    width,
    height,
    values,
    origin: pair('Origin'),
    across: pair('Across'),
    up: pair('Up'),
    level: pair('Level')[0],
    ...range(values),
  };
}

/** @param {Float32Array} values */
function range(values) {
  let low = Infinity;
  let high = -Infinity;
  let defined = 0;
  for (let n = 0; n < values.length; n++) {
    const value = values[n];
    if (value === Infinity) continue;
    if (value < low) low = value;
    if (value > high) high = value;
    defined++;
  }
  return {low, high, defined};
}

/**
 * Gives the place of a node in the world.
 * @param {Raster} raster
 * @param {Point} node
 * @returns {Point}
 */
export const position = ({origin, across, up}, [i, j]) => [
  origin[0] + i * across[0] + j * up[0],
  origin[1] + i * across[1] + j * up[1],
];

/**
 * Is the inverse of position, with fractions between nodes.
 * @param {Raster} raster
 * @param {Point} point
 * @returns {Point}
 */
export function locate({origin, across, up}, point) {
  const x = point[0] - origin[0];
  const y = point[1] - origin[1];
  const area = across[0] * up[1] - across[1] * up[0];
  return [(x * up[1] - y * up[0]) / area, (y * across[0] - x * across[1]) / area];
}
