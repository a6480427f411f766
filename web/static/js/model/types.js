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
/** @typedef {{bounds?: Box, map?: string, crs?: string, resolution?: number, keep_out?: string, unknown?: string}} Ground */
/** @typedef {{id: string, at: Point, level?: string, parking?: boolean, nodes?: string[]}} Place */
/** @typedef {{id?: string, from: string, to: string, two_way?: boolean, closed?: boolean, via?: Point[]}} Lane */
/** @typedef {{nodes: Place[], lanes: Lane[], stations?: {id: string, nodes: string[]}[]}} Layout */
/** @typedef {Ground & Terrain & {clearance?: number, layout?: Layout, places?: Place[], closed?: string[]}} World */
/** @typedef {{id?: string, target: Point, place?: string, probability?: number, changes?: Terrain}} Outcome A fleet's may have a place and no target. */
/** @typedef {{id?: string, start?: Point, start_place?: string, start_level?: string, free_in?: number}} Vehicle */
/** @typedef {{id?: string, place?: string, at?: Point, level?: string, capacity?: number}} Spot */
/** @typedef {string | number} Time */
/** @typedef {{log?: string, from?: Time, to?: Time, list?: {time: Time, place?: string, target?: Point}[]}} Orders */
/** @typedef {{time: number, probability?: number, outcome_probabilities?: Record<string, number>, outcomes?: string[]}} Stage */
/** @typedef {'time' | 'rate' | 'min' | 'max' | 'shape' | 'scale' | 'mu' | 'sigma'} RevealParameter */
/** @typedef {{type?: string, name?: string, stages?: Stage[], samples?: number[]} & Partial<Record<RevealParameter, number>>} Reveal */
/** @typedef {{type?: string, beta?: number, delta?: number, alpha?: number}} Objective */

/**
 * @typedef {object} Scenario The body of /v1/plans, /v1/pareto, /v1/fleet-plans or /v1/replays.
 * @property {World} world
 * @property {Point} start a fleet has vehicles in its place
 * @property {string} [start_place]
 * @property {string} [start_level]
 * @property {Vehicle[]} [vehicles]
 * @property {{spots?: Spot[], areas?: (Shape & {id?: string})[]}} [waiting]
 * @property {number} [move_cost]
 * @property {number[]} [move_costs]
 * @property {object} [lookahead]
 * @property {Orders} [history]
 * @property {Orders} [orders]
 * @property {number} [service]
 * @property {boolean} [timeline]
 * @property {boolean} [branch_paths]
 * @property {Outcome[]} [outcomes]
 * @property {{density?: string, samples?: number[][], representatives?: number, log?: string}} [demand]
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
 * @property {number} value
 * @property {number} expected_total
 * @property {number} expected_remaining
 * @property {number | null} worst_remaining
 * @property {number[]} risks
 * @property {Record<'wait' | 'most_likely', {value: number | null, expected_remaining: number | null}>} baselines
 * @property {number} chosen
 * @property {Strategy[]} strategies
 * @property {Target[]} [representatives]
 * @property {string[]} warnings
 * @property {{nodes: number, solve_ms: number}} stats
 */

/** @typedef {{worst_remaining?: number, risk?: number, expected_remaining: number, waypoint: Point, on_hull?: boolean}} FrontPoint */
/** @typedef {{code: string, detail: string, pointer: string, nearest_feasible?: number}} Problem */
/** @typedef {{file: string, route: string, title: string, about: string, layout?: boolean, map?: string, log?: string}} Example */

/**
 * @typedef {object} StoredMap
 * @property {string} id
 * @property {string} kind
 * @property {string} format
 * @property {number} width
 * @property {number} height
 * @property {number} resolution
 * @property {Box} bounds
 * @property {number} [places]
 * @property {{nodes: number, lanes: number, levels: number}} [layout]
 * @property {string[]} warnings
 */

/**
 * @typedef {object} FleetPlan
 * @property {number} value
 * @property {number} expected_remaining
 * @property {Record<'stay' | 'nearest_spot', {value?: number, expected_remaining?: number}>} baselines
 * @property {{spot?: string, drive_time: number, path: Path, nodes?: string[]}[]} vehicles
 * @property {{path: Path, nodes?: string[]}[]} assignments
 * @property {string[]} warnings
 * @property {Plan['stats']} stats
 */

/**
 * @typedef {object} StoredLog
 * @property {string} id
 * @property {string} [name]
 * @property {number} orders
 * @property {number} places
 * @property {number | null} mean_gap
 * @property {string} clock
 * @property {Time} first
 * @property {Time} last
 * @property {Record<string, string>} columns
 * @property {string[]} warnings
 */

/** @typedef {{time: Time, orders_before: number}} Percentile */
/** @typedef {StoredLog & {counts: {place?: string, target?: Point, orders: number}[], percentiles: Percentile[], working_gap?: number}} Log */
/** @typedef {'stay' | 'nearest_spot' | 'home'} Baseline */
/** @typedef {Baseline | 'hedgeway'} Policy */
/** @typedef {{order?: number, level?: string, path: Path}} Drive */
/** @typedef {{responses: number[], idle_driving: number[], drives: Drive[][], until: number}} PolicyTimeline */

/**
 * @typedef {object} Replay
 * @property {number} orders
 * @property {number} duration
 * @property {Record<Policy, {mean_response: number, idle_driving: number, busy_time: number}>} policies
 * @property {Record<Baseline, {response: number, share: number, share_interval: Point | null}>} savings
 * @property {Record<Policy, PolicyTimeline> & {times: number[]}} timeline
 * @property {string[]} warnings
 */

export {};
