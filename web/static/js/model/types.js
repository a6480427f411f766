// The parts of openapi.yaml that the page reads. A request may hold more, which is passed on untouched.

/** @typedef {[number, number]} Point */
/** @typedef {[number, number, number, number]} Box xmin, ymin, xmax, ymax */
/** @typedef {[number, number, number][]} Path x, y and time */
/** @typedef {number | string | {map: string, scale?: number}} Quantity */

/**
 * @typedef {object} Shape An area in the API's own terms, or as GeoJSON.
 * @property {Box} [rect]
 * @property {Point[]} [polygon]
 * @property {Point[][]} [holes]
 * @property {{center: Point, radius: number}} [circle]
 * @property {{center: Point, radii: Point, angle?: number}} [ellipse]
 * @property {Shape} [geojson]
 * @property {string} [type]
 * @property {Point[][] | Point[][][]} [coordinates]
 * @property {Shape | null} [geometry]
 * @property {Shape[]} [geometries]
 * @property {Shape[]} [features]
 */

/** @typedef {{obstacles?: Shape[], zones?: (Shape & {cost?: Quantity})[], speed?: Quantity, cost?: Quantity}} Terrain */
/** @typedef {{bounds?: Box, map?: string, crs?: string, resolution?: number, keep_out?: string, unknown?: string}} Site */
/** @typedef {Site & Terrain} World */
/** @typedef {{id?: string, target: Point, probability?: number, changes?: Terrain}} Outcome */
/** @typedef {{time: number, probability?: number, outcome_probabilities?: Record<string, number>, outcomes?: string[]}} Stage */
/** @typedef {'time' | 'rate' | 'min' | 'max' | 'shape' | 'scale' | 'mu' | 'sigma'} RevealParameter */
/** @typedef {{type?: string, name?: string, stages?: Stage[], samples?: number[]} & Partial<Record<RevealParameter, number>>} Reveal */
/** @typedef {{type?: string, beta?: number, delta?: number, alpha?: number}} Objective */

/**
 * @typedef {object} Scenario The body of /v1/plans or, with its last three fields, of /v1/pareto.
 * @property {World} world
 * @property {Point} start
 * @property {Outcome[]} [outcomes]
 * @property {{density?: string, samples?: number[][], representatives?: number}} [demand]
 * @property {Reveal} [reveal]
 * @property {Objective} [objective]
 * @property {{max_remaining?: number, chance?: {limit: number, probability: number}[]}} [constraints]
 * @property {string} [accuracy]
 * @property {number} [seed]
 * @property {number} [snap]
 * @property {number} [elapsed]
 * @property {string[]} [ruled_out]
 * @property {string} [front]
 * @property {number} [limit]
 * @property {number} [max_points]
 */

/** @typedef {Outcome & {id: string, probability: number}} Target An outcome with its defaults filled in. */
/** @typedef {{outcome: string, probability: number, remaining: number, path: Path}} Branch */
/** @typedef {{waypoint: Point, arrive: number, until: number | null, path: Path, branches: Branch[]}} Leg */
/** @typedef {{probability: number, legs: Leg[]}} Strategy */

/**
 * @typedef {object} Plan
 * @property {Point} waypoint
 * @property {number} expected_total
 * @property {number} expected_remaining
 * @property {number | null} worst_remaining
 * @property {number[]} risks
 * @property {Record<'wait' | 'most_likely', {expected_total: number | null}>} baselines
 * @property {number} chosen
 * @property {Strategy[]} strategies
 * @property {Target[]} [representatives]
 * @property {string[]} warnings
 * @property {{nodes: number, solve_ms: number}} stats
 */

/** @typedef {{worst_remaining?: number, risk?: number, expected_remaining: number, waypoint: Point, on_hull?: boolean}} FrontPoint */
/** @typedef {{code: string, detail: string, pointer: string, nearest_feasible?: number}} Problem */
/** @typedef {{file: string, route: string, title: string, about: string, layout?: boolean}} Example */

/**
 * @typedef {object} StoredMap
 * @property {string} id
 * @property {string} kind
 * @property {string} format
 * @property {number} width
 * @property {number} height
 * @property {number} resolution
 * @property {Box} bounds
 * @property {string[]} warnings
 */

export {};
