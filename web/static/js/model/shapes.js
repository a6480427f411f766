/** @import {Point, Shape} from './types.js' */
/** @import {Extent} from './viewport.js' */

/**
 * Gives the outlines of a shape, to be filled by the even-odd rule.
 * @param {Shape} shape
 * @param {Extent} extent
 * @returns {Point[][][]} polygons, each a list of rings
 */
export function polygonsOf(shape, extent) {
  const {rect, polygon, circle, ellipse, coordinates} = shape;
  if (rect)
    return [
      [
        [
          [rect[0], rect[1]],
          [rect[2], rect[1]],
          [rect[2], rect[3]],
          [rect[0], rect[3]],
        ],
      ],
    ];
  if (polygon) return [[polygon, ...(shape.holes ?? [])]];
  if (circle) return [[oval({center: circle.center, radii: [circle.radius, circle.radius]}, extent)]];
  if (ellipse) return [[oval(ellipse, extent)]];
  if (coordinates) return /** @type {Point[][][]} */ (shape.type === 'Polygon' ? [coordinates] : coordinates);
  return (shape.features ?? shape.geometries ?? [shape.geojson ?? shape.geometry]).flatMap((part) =>
    part ? polygonsOf(part, extent) : [],
  );
}

/**
 * @param {NonNullable<Shape['ellipse']>} ellipse
 * @param {Extent} extent
 * @returns {Point[]}
 */
function oval({center, radii, angle = 0}, {unit}) {
  const corners = 96;
  const cos = Math.cos(angle);
  const sin = Math.sin(angle);
  return Array.from({length: corners}, (_, k) => {
    const x = radii[0] * Math.cos((2 * Math.PI * k) / corners);
    const y = radii[1] * Math.sin((2 * Math.PI * k) / corners);
    return [center[0] + (x * cos - y * sin) / unit[0], center[1] + (x * sin + y * cos) / unit[1]];
  });
}

/**
 * Gives a shape with its points moved. GeoJSON is surveyed data, and stays where it is.
 * @param {Shape} shape
 * @param {(point: Point) => Point} move
 * @returns {Shape}
 */
export function moved(shape, move) {
  const {rect, polygon, holes, circle, ellipse} = shape;
  if (rect) return {...shape, rect: [...move([rect[0], rect[1]]), ...move([rect[2], rect[3]])]};
  if (polygon) return {...shape, polygon: polygon.map(move), ...(holes && {holes: holes.map((hole) => hole.map(move))})};
  if (circle) return {...shape, circle: {...circle, center: move(circle.center)}};
  if (ellipse) return {...shape, ellipse: {...ellipse, center: move(ellipse.center)}};
  return shape;
}

/**
 * Gives the box between two corners, or the disc from its centre to its edge.
 * @param {string} kind box or disc
 * @param {Point} from unwrapped, like to
 * @param {Point} to
 * @param {Extent} extent
 * @returns {Shape}
 */
export function spanned(kind, from, to, extent) {
  if (kind === 'disc') {
    const radius = Math.hypot((to[0] - from[0]) * extent.unit[0], (to[1] - from[1]) * extent.unit[1]);
    return {circle: {center: extent.tidy(from), radius: Number(radius.toPrecision(3))}};
  }
  const [low, high] = [Math.min, Math.max].map((pick) => extent.tidy([pick(from[0], to[0]), pick(from[1], to[1])]));
  return {rect: [...low, ...high]};
}
