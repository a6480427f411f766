openapi: 3.0.3
info:
  title: Hedgeway
  version: "1"
  description: |
    Hedgeway tells a vehicle where to go now, when it will learn its real destination or
    obstacles only later.

    * A body is JSON, which may have comments, or YAML. curl's default content type works.
    * Every object in a request is closed: a field that is unknown, or that does not belong to
      the chosen `type`, is refused. An optional field that is `null` counts as left out, and a whole
      number may stand for an id.
    * Lengths and times are in any consistent units. On a ROS map and with `crs: wgs84` lengths
      are metres.
    * Every error is an RFC 9457 problem with a stable `code`.
    * An array marked `x-limit` counts against the server's `--max-…` flag of that name.
    * Every answer has an `X-Request-Id` header, which is also in the server's log.
servers:
  - url: /
security:
  - {}
  - apiKey: []
tags:
  - {name: Solve, description: Questions that are answered at once and store nothing.}
  - {name: Maps, description: "Site maps, masks and rasters, stored under an id made from their content."}
  - {name: Order logs, description: "Past orders, stored under an id made from their content."}
  - {name: Jobs, description: "Any solve, in the background. A job outlives the server that took it."}
  - {name: Operations, description: "Health, metrics, examples and this reference."}

# Defaults are given in words. Swagger UI would send a `default` where it does not belong, and client generators make its field required.
paths:
  /v1/plans:
    post:
      tags: [Solve]
      operationId: createPlan
      summary: Plan where to go until the outcome is known
      description: Gives the waypoint, a path to it, and a path on from it for every outcome.
      parameters:
        - name: format
          in: query
          description: The form of the answer, by default the first. It overrides `Accept`.
          schema: {$ref: "#/components/schemas/PlanFormat"}
        - $ref: "#/components/parameters/Level"
        - name: frame_id
          in: query
          description: "`ros` only: the frame in each header. By default `map`."
          schema: {type: string, minLength: 1, maxLength: 200}
        - name: spacing
          in: query
          description: "`ros` only: the longest step between poses. By default 0.1, or more if that would give over 50,000 poses."
          schema: {type: number, format: double}
        - name: stamps
          in: query
          description: "`ros` only: each pose has its `planned` time, as by default, or `zero`, which Nav2 needs."
          schema: {type: string, enum: [planned, zero]}
        - $ref: "#/components/parameters/Deviation"
        - name: vda_version
          in: query
          description: "`vda5050` only: the version of the standard. By default 2.1."
          schema: {$ref: "#/components/schemas/VDAVersion"}
        - name: manufacturer
          in: query
          description: "`vda5050` only: the vehicle's manufacturer."
          schema: {type: string, minLength: 1, maxLength: 200}
        - name: serial_number
          in: query
          description: "`vda5050` only: the vehicle's serial number."
          schema: {type: string, minLength: 1, maxLength: 200}
        - name: map_id
          in: query
          description: "`vda5050` only: the name by which the vehicle knows the map."
          schema: {type: string, minLength: 1, maxLength: 200}
        - name: order_id
          in: query
          description: "`vda5050` only: the order's id. By default it is made from the scenario's hash."
          schema: {type: string, minLength: 1, maxLength: 200}
      requestBody:
        required: true
        content:
          application/json:
            schema: {$ref: "#/components/schemas/Scenario"}
            examples:
              fourTargets:
                summary: One of four targets is named at time 0.4
                value:
                  world:
                    bounds: [0, 0, 1, 1]
                    speed: 1.4 + 0.6*cos(2*pi*x)*sin(2*pi*y)
                    obstacles: [{rect: [0.45, 0.15, 0.55, 0.85]}]
                  start: [0.3, 0.2]
                  outcomes:
                    - {id: north, target: [0.5, 0.95], probability: 0.2}
                    - {id: east, target: [0.9, 0.5], probability: 0.3}
                    - {id: south, target: [0.5, 0.05], probability: 0.2}
                    - {id: west, target: [0.1, 0.5], probability: 0.3}
                  reveal: {type: fixed, time: 0.4}
              route:
                summary: A plain route, round a pillar and through a slow zone
                value:
                  world:
                    bounds: [0, 0, 20, 10]
                    resolution: 0.1
                    clearance: 0.4
                    obstacles: [{circle: {center: [10, 5], radius: 2}}]
                    zones: [{rect: [14, 0, 16, 10], speed: 0.5}]
                  start: [1, 5]
                  outcomes: [{target: [19, 5]}]
              door:
                summary: A door that may turn out to be shut
                value:
                  world:
                    bounds: [0, 0, 20, 10]
                    resolution: 0.1
                    obstacles: [{rect: [10, 0, 10.4, 2]}, {rect: [10, 3.5, 10.4, 8.5]}]
                  start: [1, 3]
                  outcomes:
                    - {id: open, target: [19, 3], probability: 0.7}
                    - {id: shut, target: [19, 3], probability: 0.3, changes: {obstacles: [{rect: [10, 2, 10.4, 3.5]}]}}
                  reveal: {type: fixed, time: 6}
              lanes:
                summary: A choice between two parking bays on a one-way loop
                value:
                  world:
                    speed: 1.5
                    layout:
                      nodes:
                        - {id: dock, at: [0, 0]}
                        - {id: east, at: [30, 0], parking: true}
                        - {id: press, at: [30, 12]}
                        - {id: west, at: [0, 12], parking: true}
                      lanes: [{from: dock, to: east}, {from: east, to: press}, {from: press, to: west}, {from: west, to: dock}]
                  start_place: dock
                  outcomes: [{place: press, probability: 0.7}, {place: dock, probability: 0.3}]
                  reveal: {type: exponential, rate: 0.01}
                  move_cost: 0.05
              cautious:
                summary: A random dispatch delay, judged by the worst fifth of outcomes
                value:
                  world: {bounds: [0, 0, 20, 10], resolution: 0.2}
                  start: [2, 2]
                  outcomes: [{target: [18, 9], probability: 0.9}, {target: [4, 9], probability: 0.1}]
                  reveal: {type: distribution, name: gamma, shape: 3, rate: 0.5}
                  objective: {type: cvar, alpha: 0.8}
          application/yaml:
            schema: {$ref: "#/components/schemas/Scenario"}
      responses:
        "200":
          description: The plan.
          content:
            application/json:
              schema: {$ref: "#/components/schemas/Plan"}
            application/geo+json:
              schema: {$ref: "#/components/schemas/FeatureCollection"}
            application/vnd.hedgeway.ros+json:
              schema: {$ref: "#/components/schemas/ROSPaths"}
            application/vnd.hedgeway.vda5050+json:
              schema: {$ref: "#/components/schemas/VDAOrders"}
            image/svg+xml:
              schema: {$ref: "#/components/schemas/File"}
            image/png:
              schema: {$ref: "#/components/schemas/File"}
        default: {$ref: "#/components/responses/Problem"}

  /v1/pareto:
    post:
      tags: [Solve]
      operationId: createFront
      summary: Trade the mean against the worst case or a risk
      description: Gives the waypoints that no other waypoint beats on both counts. Each point has the figures of a plan that goes there.
      parameters:
        - name: format
          in: query
          description: The form of the answer, by default the first. It overrides `Accept`.
          schema: {$ref: "#/components/schemas/FrontFormat"}
      requestBody:
        required: true
        content:
          application/json:
            schema: {$ref: "#/components/schemas/FrontRequest"}
            example:
              world: {bounds: [0, 0, 20, 10], resolution: 0.1}
              start: [10, 1]
              outcomes: [{target: [19, 9], probability: 0.8}, {target: [1, 9], probability: 0.2}]
              reveal: {type: fixed, time: 6}
              front: worst_expected
              max_points: 20
          application/yaml:
            schema: {$ref: "#/components/schemas/FrontRequest"}
      responses:
        "200":
          description: The front.
          content:
            application/json:
              schema: {$ref: "#/components/schemas/Front"}
            image/svg+xml:
              schema: {$ref: "#/components/schemas/File"}
            image/png:
              schema: {$ref: "#/components/schemas/File"}
        default: {$ref: "#/components/responses/Problem"}

  /v1/fields:
    post:
      tags: [Solve]
      operationId: createField
      summary: Get a field or a set as contours, a raster or a picture
      description: On a layout the field has a value for each node, and no contours or raster.
      parameters:
        - name: format
          in: query
          description: The form of the answer, by default the first. It overrides `Accept`.
          schema: {$ref: "#/components/schemas/FieldFormat"}
        - $ref: "#/components/parameters/Level"
      requestBody:
        required: true
        content:
          application/json:
            schema: {$ref: "#/components/schemas/FieldRequest"}
            example:
              world: {bounds: [0, 0, 20, 10], resolution: 0.2, obstacles: [{rect: [8, 3, 12, 5]}]}
              start: [10, 1]
              outcomes: [{target: [19, 9], probability: 0.6}, {target: [1, 9], probability: 0.4}]
              reveal: {type: fixed, time: 6}
              field: terminal
              levels: 8
          application/yaml:
            schema: {$ref: "#/components/schemas/FieldRequest"}
      responses:
        "200":
          description: |
            The field. A `.npy` raster is float32, indexed `[row][column]`, and infinite where the
            field is undefined. Its value `[j][i]` lies at origin + i·across + j·up.
          headers:
            Hedgeway-Origin:
              description: "`npy` only: `x,y` of value `[0][0]`."
              schema: {type: string}
            Hedgeway-Across:
              description: "`npy` only: the step `dx,dy` to the next column."
              schema: {type: string}
            Hedgeway-Up:
              description: "`npy` only: the step `dx,dy` to the next row."
              schema: {type: string}
            Hedgeway-Level:
              description: "`npy` only, for a set: it is where the raster is at most this."
              schema: {type: string}
          content:
            application/geo+json:
              schema: {$ref: "#/components/schemas/FeatureCollection"}
            application/x-npy:
              schema: {$ref: "#/components/schemas/File"}
            image/svg+xml:
              schema: {$ref: "#/components/schemas/File"}
            image/png:
              schema: {$ref: "#/components/schemas/File"}
        default: {$ref: "#/components/responses/Problem"}

  /v1/simulations:
    post:
      tags: [Solve]
      operationId: createSimulation
      summary: Try the plan and its baselines on sampled outcomes and reveal times
      description: The scenario's `seed`, 0 by default, fixes the draws.
      requestBody:
        required: true
        content:
          application/json:
            schema: {$ref: "#/components/schemas/SimulationRequest"}
            example:
              world: {bounds: [0, 0, 20, 10], resolution: 0.2}
              start: [10, 1]
              outcomes: [{target: [19, 9], probability: 0.6}, {target: [1, 9], probability: 0.4}]
              reveal: {type: exponential, rate: 0.2}
              samples: 500
              seed: 7
          application/yaml:
            schema: {$ref: "#/components/schemas/SimulationRequest"}
      responses:
        "200":
          description: How each way of driving fared.
          content:
            application/json:
              schema: {$ref: "#/components/schemas/Simulation"}
        default: {$ref: "#/components/responses/Problem"}

  /v1/matrix:
    post:
      tags: [Solve]
      operationId: createMatrix
      summary: Get the cost from every source to every target
      description: Each entry is the cost of the route between its points. A large matrix on uneven ground estimates most of them, and warns if a sample is more than 0.5% off.
      requestBody:
        required: true
        content:
          application/json:
            schema: {$ref: "#/components/schemas/MatrixRequest"}
            example:
              world: {bounds: [0, 0, 20, 10], resolution: 0.1, obstacles: [{rect: [8, 3, 12, 5]}]}
              sources: [[1, 1], [10, 1]]
              targets: [[19, 9], [10, 9], [1, 9]]
          application/yaml:
            schema: {$ref: "#/components/schemas/MatrixRequest"}
      responses:
        "200":
          description: The costs.
          content:
            application/json:
              schema: {$ref: "#/components/schemas/Matrix"}
        default: {$ref: "#/components/responses/Problem"}

  /v1/fleet-plans:
    post:
      tags: [Solve]
      operationId: createFleetPlan
      summary: Choose where each vehicle of a fleet waits
      description: Each vehicle drives to one spot, and the best-placed one answers. It takes no `constraints`. The vehicles do not avoid each other.
      parameters:
        - name: format
          in: query
          description: The form of the answer, by default the first. It overrides `Accept`.
          schema: {$ref: "#/components/schemas/FleetFormat"}
        - $ref: "#/components/parameters/Level"
        - $ref: "#/components/parameters/Deviation"
        - name: vda_version
          in: query
          description: "`vda5050` only: the version of the standard. By default 2.1."
          schema: {$ref: "#/components/schemas/VDAVersion"}
        - name: manufacturer
          in: query
          description: "`vda5050` only: the vehicles' manufacturer."
          schema: {type: string, minLength: 1, maxLength: 200}
        - name: map_id
          in: query
          description: "`vda5050` only: the name by which the vehicles know the map."
          schema: {type: string, minLength: 1, maxLength: 200}
        - name: order_id
          in: query
          description: "`vda5050` only: how the orders' ids begin. Each ends in its vehicle's id. By default it is made from the request."
          schema: {type: string, minLength: 1, maxLength: 200}
      requestBody:
        required: true
        content:
          application/json:
            schema: {$ref: "#/components/schemas/FleetRequest"}
            example:
              world: {bounds: [0, 0, 20, 10], resolution: 0.1}
              vehicles: [{id: tug-1, start: [9, 1]}, {id: tug-2, start: [11, 1]}]
              outcomes: [{id: dock, target: [19, 9]}, {id: press, target: [1, 9]}, {id: store, target: [3, 2]}]
              reveal: {type: fixed, time: 6}
          application/yaml:
            schema: {$ref: "#/components/schemas/FleetRequest"}
      responses:
        "200":
          description: Where each vehicle waits, and which one answers each outcome.
          content:
            application/json:
              schema: {$ref: "#/components/schemas/FleetPlan"}
            application/geo+json:
              schema: {$ref: "#/components/schemas/FeatureCollection"}
            application/vnd.hedgeway.vda5050+json:
              schema: {$ref: "#/components/schemas/VDAFleetOrders"}
            image/svg+xml:
              schema: {$ref: "#/components/schemas/File"}
            image/png:
              schema: {$ref: "#/components/schemas/File"}
        default: {$ref: "#/components/responses/Problem"}

  /v1/replays:
    post:
      tags: [Solve]
      operationId: createReplay
      summary: Serve a log of orders under Hedgeway and three simple policies
      description: |
        The clock starts at the first order and ends at the last. Each order goes at once to the vehicle that can be at its
        place soonest, busy or not; the first listed wins a tie. Its response is the time until then. The vehicle spends
        `service` there, drives to the order's `to`, and is free. A policy acts whenever an order is given out or a vehicle
        becomes free. It knows `history` and the past, and never a later order.
      parameters:
        - name: format
          in: query
          description: The form of the answer, by default the first. It overrides `Accept`.
          schema: {$ref: "#/components/schemas/ReplayFormat"}
      requestBody:
        required: true
        content:
          application/json:
            schema: {$ref: "#/components/schemas/ReplayRequest"}
            example:
              world:
                bounds: [0, 0, 20, 10]
                places: [{id: dock, at: [19, 9]}, {id: press, at: [1, 9]}, {id: store, at: [10, 1]}]
              vehicles: [{start_place: store}, {start_place: store}]
              waiting: {spots: [{at: [2, 7]}, {at: [10, 2]}, {at: [18, 7]}]}
              service: 5
              history:
                list: [{time: 0, place: dock}, {time: 40, place: press}, {time: 80, place: dock}]
              orders:
                list: [{time: 100, place: dock, to_place: store}, {time: 150, place: press, to_place: store}, {time: 210, place: dock}]
          application/yaml:
            schema: {$ref: "#/components/schemas/ReplayRequest"}
      responses:
        "200":
          description: The figures of each policy, a chart of response against idle driving, or a row for each order.
          content:
            application/json:
              schema: {$ref: "#/components/schemas/Replay"}
            text/csv:
              schema: {$ref: "#/components/schemas/File"}
            image/svg+xml:
              schema: {$ref: "#/components/schemas/File"}
            image/png:
              schema: {$ref: "#/components/schemas/File"}
        default: {$ref: "#/components/responses/Problem"}

  /v1/maps:
    post:
      tags: [Maps]
      operationId: createMap
      summary: Store a map
      description: |
        Send a ROS map as the two parts `yaml` and `image` (Netpbm, PNG, BMP, JPEG, GIF, TIFF or WebP):
        `curl -F yaml=@site.yaml -F image=@site.pgm`. Send any other map as the body, with
        `curl --data-binary @file`: an `OccupancyGrid` in JSON, a Moving AI `.map`, GeoJSON
        polygons, or a raster as `.npy`, CSV or ESRI ASCII grid. The content tells the format.
        A `.npy`, CSV or Moving AI grid does not say where it lies; the query parameters do.
        Any file may be packed with gzip, bzip2, ZIP or tar, and one archive may hold both files of a ROS map.

        A layout of lanes may be VDMA LIF, an openTCS plant model, an Open-RMF building or nav graph,
        a Nav2 route graph, or what `world.layout` takes. To store named points with any map, send a
        form with the further part `places`.
      parameters:
        - name: vehicle_type
          in: query
          description: "LIF only: the vehicle type whose nodes and edges to take. It is needed if the file has several."
          schema: {type: string, minLength: 1, maxLength: 1000}
        - name: loaded
          in: query
          description: "LIF only: whether the vehicle carries a load. By default it does not."
          schema: {type: boolean}
        - name: graph
          in: query
          description: "Open-RMF only: the `graph_idx` of the lanes to take. By default 0."
          schema: {type: integer}
        - name: lift_time
          in: query
          description: "LIF and Open-RMF only: the seconds that a ride in a lift takes. By default 30, with a warning."
          schema: {type: number, format: double}
        - name: resolution
          in: query
          description: The side of a cell. By default 1.
          schema: {type: number, format: double}
        - name: origin
          in: query
          description: "`x,y` of the outer corner of the cell with the lowest x and y. By default `0,0`."
          schema: {type: string}
        - name: first_row
          in: query
          description: Whether the file's first row has the lowest y, as by default, or the highest.
          schema: {type: string, enum: [bottom, top]}
        - name: labels
          in: query
          description: "CSV only: whether the first column labels the `rows`, the first line labels the `columns`, `both` or `none`. By default the file tells, or is refused."
          schema: {type: string, enum: [none, rows, columns, both]}
        - name: yaw
          in: query
          description: "ROS maps and `OccupancyGrid` only: `apply` the origin's yaw, or `ignore` it as Nav2's navigation does. By default it is applied, with a warning."
          schema: {type: string, enum: [apply, ignore]}
        - name: lines
          in: query
          description: "GeoJSON only: what its lines are."
          schema: {$ref: "#/components/schemas/Lines"}
      requestBody:
        required: true
        content:
          application/octet-stream:
            schema: {$ref: "#/components/schemas/File"}
            example: |
              type octile
              height 3
              width 5
              map
              .....
              .@@@.
              .....
          multipart/form-data:
            schema: {$ref: "#/components/schemas/MapUpload"}
      responses:
        "200":
          description: The same map was already stored.
          content:
            application/json:
              schema: {$ref: "#/components/schemas/Map"}
        "201":
          description: The map is stored.
          content:
            application/json:
              schema: {$ref: "#/components/schemas/Map"}
        default: {$ref: "#/components/responses/Problem"}
    get:
      tags: [Maps]
      operationId: listMaps
      summary: List the stored maps
      parameters:
        - name: limit
          in: query
          description: The most maps to list. By default all are listed.
          schema: {type: integer, minimum: 1, maximum: 1000}
        - $ref: "#/components/parameters/After"
      responses:
        "200":
          description: The maps.
          content:
            application/json:
              schema: {$ref: "#/components/schemas/MapList"}
        default: {$ref: "#/components/responses/Problem"}

  /v1/maps/{id}:
    parameters:
      - $ref: "#/components/parameters/MapID"
    get:
      tags: [Maps]
      operationId: getMap
      summary: Describe a stored map
      parameters:
        - name: format
          in: query
          description: The form of the answer, by default the first. It overrides `Accept`. The pictures are those of the preview.
          schema: {$ref: "#/components/schemas/MapFormat"}
        - $ref: "#/components/parameters/Level"
      responses:
        "200":
          description: The map.
          content:
            application/json:
              schema: {$ref: "#/components/schemas/Map"}
            image/svg+xml:
              schema: {$ref: "#/components/schemas/File"}
            image/png:
              schema: {$ref: "#/components/schemas/File"}
        default: {$ref: "#/components/responses/Problem"}
    delete:
      tags: [Maps]
      operationId: deleteMap
      summary: Delete a stored map
      responses:
        "204": {description: The map is gone.}
        default: {$ref: "#/components/responses/Problem"}

  /v1/maps/{id}/places:
    parameters:
      - $ref: "#/components/parameters/MapID"
    get:
      tags: [Maps]
      operationId: listMapPlaces
      summary: List the names that a request on a stored map may use
      responses:
        "200":
          description: The map's places, and then its layout's nodes and stations.
          content:
            application/json:
              schema: {$ref: "#/components/schemas/PlaceList"}
        default: {$ref: "#/components/responses/Problem"}

  /v1/maps/{id}/lanes:
    parameters:
      - $ref: "#/components/parameters/MapID"
    get:
      tags: [Maps]
      operationId: listMapLanes
      summary: List the lanes of a stored layout, to draw it
      responses:
        "200":
          description: The lanes. A map that is no layout has none.
          content:
            application/json:
              schema: {$ref: "#/components/schemas/LaneList"}
        default: {$ref: "#/components/responses/Problem"}

  /v1/maps/{id}/preview:
    parameters:
      - $ref: "#/components/parameters/MapID"
    get:
      tags: [Maps]
      operationId: getMapPreview
      summary: Draw a stored map with world coordinates on its axes
      parameters:
        - name: format
          in: query
          description: The form of the answer, by default the first. It overrides `Accept`.
          schema: {$ref: "#/components/schemas/PictureFormat"}
        - $ref: "#/components/parameters/Level"
      responses:
        "200":
          description: The picture.
          content:
            image/png:
              schema: {$ref: "#/components/schemas/File"}
            image/svg+xml:
              schema: {$ref: "#/components/schemas/File"}
        default: {$ref: "#/components/responses/Problem"}

  /v1/order-logs:
    post:
      tags: [Order logs]
      operationId: createOrderLog
      summary: Store a log of past orders
      description: |
        Send CSV or JSON as the body, with `curl --data-binary @file`, or as the part `file` of a form.
        The separator, the encoding and the spelling of dates are found from the content, and columns by
        their usual headings. The query parameters settle what the file leaves open. A column given as
        `none` is left out.
      parameters:
        - name: time_column
          in: query
          description: "The heading of the time, or the date if there is no time."
          schema: {type: string, minLength: 1, maxLength: 1000}
        - name: date_column
          in: query
          description: "The heading of the date, where the time is only a time of day."
          schema: {type: string, minLength: 1, maxLength: 1000}
        - name: time_zone_column
          in: query
          description: "The heading of each row's time zone."
          schema: {type: string, minLength: 1, maxLength: 1000}
        - name: place_column
          in: query
          description: "The heading of the place's name."
          schema: {type: string, minLength: 1, maxLength: 1000}
        - name: target_column
          in: query
          description: "The heading of the place as a point in one cell, such as `[3, 4]`."
          schema: {type: string, minLength: 1, maxLength: 1000}
        - name: x_column
          in: query
          description: "The heading of the place's x or longitude."
          schema: {type: string, minLength: 1, maxLength: 1000}
        - name: y_column
          in: query
          description: "The heading of the place's y or latitude."
          schema: {type: string, minLength: 1, maxLength: 1000}
        - name: to_place_column
          in: query
          description: "The heading of the name of the place at which the order ends."
          schema: {type: string, minLength: 1, maxLength: 1000}
        - name: to_column
          in: query
          description: "The heading of that end as a point in one cell."
          schema: {type: string, minLength: 1, maxLength: 1000}
        - name: to_x_column
          in: query
          description: "The heading of that end's x or longitude."
          schema: {type: string, minLength: 1, maxLength: 1000}
        - name: to_y_column
          in: query
          description: "The heading of that end's y or latitude."
          schema: {type: string, minLength: 1, maxLength: 1000}
        - name: service_column
          in: query
          description: "The heading of the service time."
          schema: {type: string, minLength: 1, maxLength: 1000}
        - name: date_order
          in: query
          description: "The order of day, month and year in dates such as 03/02/2026. It is needed if no row tells."
          schema: {type: string, enum: [dmy, mdy, ymd]}
        - name: time_zone
          in: query
          description: "The zone of times that name none, such as `Europe/Berlin` or `-05:00`."
          schema: {type: string, minLength: 1, maxLength: 1000}
        - name: time_unit
          in: query
          description: "What a time that is a number counts. By default the unit in its heading, or seconds. `excel` is a spreadsheet's days, and `yyyymmdd` the digits of a date."
          schema: {type: string, enum: [ms, s, min, h, d, excel, yyyymmdd]}
        - name: service_unit
          in: query
          description: "What a service time counts. By default the unit in its heading, or seconds."
          schema: {type: string, enum: [ms, s, min, h, d]}
        - name: incomplete
          in: query
          description: "What becomes of an order without a time or a place. By default the log is refused."
          schema: {type: string, enum: [refuse, skip]}
      requestBody:
        required: true
        content:
          application/octet-stream:
            schema: {$ref: "#/components/schemas/File"}
            example: |
              time,place
              2026-02-03 08:00:00,A
              2026-02-03 08:00:40,B
          application/json:
            schema:
              type: array
              items: {$ref: "#/components/schemas/Order"}
      responses:
        "200":
          description: The same orders were already stored.
          content:
            application/json:
              schema: {$ref: "#/components/schemas/OrderLog"}
        "201":
          description: The log is stored.
          content:
            application/json:
              schema: {$ref: "#/components/schemas/OrderLog"}
        default: {$ref: "#/components/responses/Problem"}
    get:
      tags: [Order logs]
      operationId: listOrderLogs
      summary: List the stored order logs
      parameters:
        - $ref: "#/components/parameters/Limit"
        - $ref: "#/components/parameters/After"
      responses:
        "200":
          description: The logs.
          content:
            application/json:
              schema: {$ref: "#/components/schemas/OrderLogList"}
        default: {$ref: "#/components/responses/Problem"}

  /v1/order-logs/{id}:
    parameters:
      - $ref: "#/components/parameters/OrderLogID"
    get:
      tags: [Order logs]
      operationId: getOrderLog
      summary: Describe a stored order log
      responses:
        "200":
          description: The log.
          content:
            application/json:
              schema: {$ref: "#/components/schemas/OrderLog"}
        default: {$ref: "#/components/responses/Problem"}
    delete:
      tags: [Order logs]
      operationId: deleteOrderLog
      summary: Delete a stored order log
      responses:
        "204": {description: The log is gone.}
        default: {$ref: "#/components/responses/Problem"}

  /v1/order-logs/{id}/summary:
    parameters:
      - $ref: "#/components/parameters/OrderLogID"
    get:
      tags: [Order logs]
      operationId: getOrderLogSummary
      summary: Say where and when the orders of a stored log come
      responses:
        "200":
          description: The summary.
          content:
            application/json:
              schema: {$ref: "#/components/schemas/OrderLogSummary"}
        default: {$ref: "#/components/responses/Problem"}

  /v1/jobs:
    post:
      tags: [Jobs]
      operationId: createJob
      summary: Start a solve in the background
      description: The request is checked first. A 202 means that the job is on disk.
      parameters:
        - name: Idempotency-Key
          in: header
          description: |
            Makes a retry safe. The same key and request give the same job, for as long as that is
            kept, even if its map is deleted. The same key with another request is a `conflict`.
            A key has up to 255 bytes, and is the same with or without double quotes round it.
          schema: {type: string}
      requestBody:
        required: true
        content:
          application/json:
            schema: {$ref: "#/components/schemas/JobRequest"}
            example:
              kind: plan
              request:
                world: {bounds: [0, 0, 20, 10]}
                start: [10, 1]
                outcomes: [{target: [19, 9]}, {target: [1, 9]}]
                reveal: {type: fixed, time: 6}
          application/yaml:
            schema: {$ref: "#/components/schemas/JobRequest"}
      responses:
        "202":
          description: The job is stored.
          headers:
            Location:
              description: The job's address.
              schema: {type: string}
          content:
            application/json:
              schema: {$ref: "#/components/schemas/Job"}
        default: {$ref: "#/components/responses/Problem"}
    get:
      tags: [Jobs]
      operationId: listJobs
      summary: List the jobs
      parameters:
        - name: state
          in: query
          description: Lists only the jobs in this state.
          schema: {$ref: "#/components/schemas/JobState"}
        - $ref: "#/components/parameters/Limit"
        - $ref: "#/components/parameters/After"
      responses:
        "200":
          description: The jobs.
          content:
            application/json:
              schema: {$ref: "#/components/schemas/JobList"}
        default: {$ref: "#/components/responses/Problem"}

  /v1/jobs/{id}:
    parameters:
      - $ref: "#/components/parameters/JobID"
    get:
      tags: [Jobs]
      operationId: getJob
      summary: Get a job's state, and its result when it has one
      responses:
        "200":
          description: The job.
          content:
            application/json:
              schema: {$ref: "#/components/schemas/Job"}
        default: {$ref: "#/components/responses/Problem"}
    delete:
      tags: [Jobs]
      operationId: cancelJob
      summary: Cancel a job
      description: A job that has ended stays as it is.
      responses:
        "200":
          description: The job.
          content:
            application/json:
              schema: {$ref: "#/components/schemas/Job"}
        default: {$ref: "#/components/responses/Problem"}

  /v1/jobs/{id}/events:
    parameters:
      - $ref: "#/components/parameters/JobID"
    get:
      tags: [Jobs]
      operationId: followJob
      summary: Follow a job by server-sent events
      description: |
        Each event's data is the job, as `GET /v1/jobs/{id}` gives it. One comes at once, and
        another whenever the state or the progress changes. The stream ends with the job. If it
        ends sooner, connect again. The last event has the job's final state as its id.
      parameters:
        - name: Last-Event-ID
          in: header
          description: The id of the last event received, which `EventSource` sends when it connects again.
          schema: {type: string}
      responses:
        "200":
          description: The stream.
          content:
            text/event-stream:
              schema: {type: string}
        "204": {description: The client has had the last event. This stops an `EventSource`.}
        default: {$ref: "#/components/responses/Problem"}

  /healthz:
    get:
      tags: [Operations]
      operationId: getHealth
      summary: Tell whether the process is alive
      security: []
      responses:
        "200":
          description: It is.
          content:
            application/json:
              schema: {$ref: "#/components/schemas/Health"}

  /readyz:
    get:
      tags: [Operations]
      operationId: getReadiness
      summary: Tell whether the server takes requests
      description: |
        A server is ready once it has reached its database. If it loses the database it stays
        ready, as `degraded`, since it can still plan.
      security: []
      responses:
        "200":
          description: It does.
          content:
            application/json:
              schema: {$ref: "#/components/schemas/Health"}
        default: {$ref: "#/components/responses/Problem"}

  /metrics:
    get:
      tags: [Operations]
      operationId: getMetrics
      summary: Get Prometheus metrics
      security: []
      responses:
        "200":
          description: The metrics.
          content:
            text/plain:
              schema: {type: string}

  /examples/:
    get:
      tags: [Operations]
      operationId: listExamples
      summary: List the example requests and maps
      description: Each file is at `/examples/` followed by its name.
      security: []
      responses:
        "200":
          description: The names.
          content:
            application/json:
              schema: {$ref: "#/components/schemas/ExampleList"}

  /openapi.yaml:
    get:
      tags: [Operations]
      operationId: getOpenAPI
      summary: Get this description
      security: []
      responses:
        "200":
          description: The description.
          content:
            application/yaml:
              schema: {type: object, additionalProperties: true}

  /openapi.json:
    get:
      tags: [Operations]
      operationId: getOpenAPIAsJSON
      summary: Get this description as JSON
      security: []
      responses:
        "200":
          description: The description.
          content:
            application/json:
              schema: {type: object, additionalProperties: true}

components:
  securitySchemes:
    apiKey:
      type: http
      scheme: bearer
      description: Needed under `/v1` when the server has `--api-keys`.

  parameters:
    Level:
      name: level
      in: query
      description: >-
        Pictures and GeoJSON of a lane layout only: the level to show. By default a picture shows the level
        of the start, or a stored map's first, and GeoJSON has all.
      schema: {type: string, minLength: 1, maxLength: 256}
    Deviation:
      name: deviation
      in: query
      description: "`vda5050` only: how many metres from a node a vehicle may pass it. By default 0.1. The first node's is wider by any `snap`."
      schema: {type: number, format: double}
    Limit:
      name: limit
      in: query
      description: The most items to list. By default 100.
      schema: {type: integer, minimum: 1, maximum: 1000}
    After:
      name: after
      in: query
      description: Where the page begins. Give the `next` of the page before, or the id of an item that is still stored.
      schema: {type: string, minLength: 1, maxLength: 200}
    MapID:
      name: id
      in: path
      required: true
      description: The `id` that storing the map gave.
      example: m0a56b814e11ccbdb457bf4ac
      schema: {type: string}
    OrderLogID:
      name: id
      in: path
      required: true
      description: The `id` that storing the log gave.
      schema: {type: string}
    JobID:
      name: id
      in: path
      required: true
      description: The `id` that starting the job gave.
      example: d1854510-1b07-4718-bee1-9d31727d1c0f
      schema: {type: string}

  responses:
    Problem:
      description: What went wrong, where, and how to mend it.
      headers:
        Retry-After:
          description: With 429 and 503, the seconds to wait before trying again. A 503 without it means that stored data is damaged, and `detail` says what to do.
          schema: {type: string}
      content:
        application/problem+json:
          schema: {$ref: "#/components/schemas/Problem"}

  schemas:
    # Geometry

    Point:
      description: "`[x, y]`, or `[longitude, latitude]` with `crs: wgs84`."
      type: array
      items: {type: number, format: double}
      minItems: 2
      maxItems: 2
      x-go-type: "[2]float64"
      x-form: "[x, y]"
    Box:
      description: "`[xmin, ymin, xmax, ymax]`."
      type: array
      items: {type: number, format: double}
      minItems: 4
      maxItems: 4
      x-go-type: "[4]float64"
      x-form: "[xmin, ymin, xmax, ymax]"
    Name:
      description: The id of a place, a node, a lane, a level or a spot.
      type: string
      minLength: 1
      maxLength: 1000
    Names:
      description: Ids.
      type: array
      items: {$ref: "#/components/schemas/Name"}
      x-limit: samples
      x-go-type-skip-optional-pointer: true
    Ring:
      description: The corners of a polygon, winding either way. The first need not be repeated.
      type: array
      items: {$ref: "#/components/schemas/Point"}
      minItems: 3
      x-limit: vertices
      x-go-type-skip-optional-pointer: true
    Path:
      description: |
        `[x, y, time]` points, joined by straight segments that can be driven. The same position
        twice is a wait. The ends are exactly the coordinates asked for.
      type: array
      items:
        type: array
        items: {type: number, format: double}
        minItems: 3
        maxItems: 3
        x-go-type: "[3]float64"
    Circle:
      description: A disc.
      type: object
      additionalProperties: false
      required: [center, radius]
      properties:
        center: {$ref: "#/components/schemas/Point"}
        radius: {type: number, format: double}
    Ellipse:
      description: A filled ellipse.
      type: object
      additionalProperties: false
      required: [center, radii]
      properties:
        center: {$ref: "#/components/schemas/Point"}
        radii:
          description: The half-axes along x and y, before turning.
          type: array
          items: {type: number, format: double}
          minItems: 2
          maxItems: 2
          x-go-type: "[2]float64"
          x-form: "[rx, ry]"
        angle: {description: The counter-clockwise turn in radians. By default 0., type: number, format: double}
    Lines:
      description: What the lines of GeoJSON are. As `walls` they block the way. To `skip` them suits roads. Without this they are refused.
      type: string
      enum: [walls, skip]
    Shape:
      description: |
        An area, given by exactly one of `rect`, `polygon`, `circle`, `ellipse` and `geojson`. A
        GeoJSON object may also stand here as it is. Its foreign members are skipped.
      type: object
      x-foreign-members: {with: type, except: [speed, cost]}
      properties:
        rect: {$ref: "#/components/schemas/Box"}
        polygon: {$ref: "#/components/schemas/Ring"}
        holes:
          description: Rings cut out of `polygon`.
          type: array
          items: {$ref: "#/components/schemas/Ring"}
        circle: {$ref: "#/components/schemas/Circle"}
        ellipse: {$ref: "#/components/schemas/Ellipse"}
        geojson:
          description: A GeoJSON Polygon or MultiPolygon, or a Feature or collection of them. Points are skipped with a warning, and lines need `lines`.
          type: object
          additionalProperties: true
          x-go-name: GeoJSON
          x-go-type: json.RawMessage
          x-go-type-skip-optional-pointer: true
        lines: {$ref: "#/components/schemas/Lines"}
        type:
          description: Makes this object GeoJSON. The members below go with it.
          type: string
          enum: [Polygon, MultiPolygon, LineString, MultiLineString, GeometryCollection, Feature, FeatureCollection]
        coordinates: {description: As in GeoJSON., x-go-type: json.RawMessage}
        geometry: {description: As in GeoJSON., x-go-type: json.RawMessage}
        geometries: {description: As in GeoJSON., x-go-type: json.RawMessage}
        features: {description: As in GeoJSON., x-go-type: json.RawMessage}
        properties: {description: As in GeoJSON., x-go-type: json.RawMessage}
        bbox: {description: As in GeoJSON., x-go-type: json.RawMessage}
        id: {description: As in GeoJSON., x-go-type: json.RawMessage}
        name: {description: As in GeoJSON., x-go-type: json.RawMessage}
        crs: {description: As in GeoJSON., x-go-type: json.RawMessage}

    # The world

    Constant:
      description: The same value everywhere.
      type: number
      format: double
    Formula:
      description: |
        An expression in `x` and `y`, made of numbers, `pi`, `+ - * / ^`, comparisons, `&& || !`, `a ? b : c`
        and the functions `abs atan2 cos exp floor hypot log max min sin sqrt tan`.
      type: string
      minLength: 1
    Layer:
      description: |
        Values read from a stored map. A raster gives `scale` times its value. As a speed, a mask allows
        `base + multiplier × occupancy` percent of `scale`, and all of it where it is free. As a cost, a mask
        gives `1 + scale × occupancy / 100`.
      type: object
      additionalProperties: false
      required: [map]
      properties:
        map: {description: The stored map's id., type: string}
        scale: {description: "A factor on every value: for a speed mask, the full speed. By default 1.", type: number, format: double}
        base: {description: "A speed mask only: the `base` of Nav2's speed filter. By default 100.", type: number, format: double}
        multiplier: {description: "A speed mask only: the `multiplier` of Nav2's speed filter. By default −1.", type: number, format: double}
    Quantity:
      description: |
        A `speed` or a `cost`, as a function of position. Speed 0 blocks. Cost is positive, and is
        paid for each unit of time, moving or not. Both are 1 by default.
      oneOf:
        - $ref: "#/components/schemas/Constant"
        - $ref: "#/components/schemas/Formula"
        - $ref: "#/components/schemas/Layer"
    Zone:
      description: A shape with its own `speed`, `cost` or both. Where zones overlap, the later one holds.
      allOf:
        - $ref: "#/components/schemas/Shape"
        - type: object
          properties:
            speed: {$ref: "#/components/schemas/Quantity"}
            cost: {$ref: "#/components/schemas/Quantity"}
    Obstacles:
      description: Areas that a path may touch and never enters, however thin they are.
      type: array
      items: {$ref: "#/components/schemas/Shape"}
      x-limit: vertices
      x-go-type-skip-optional-pointer: true
    Zones:
      description: Areas with a speed or cost of their own.
      type: array
      items: {$ref: "#/components/schemas/Zone"}
      x-limit: vertices
      x-go-type-skip-optional-pointer: true
    Closed:
      description: The ids of a layout's nodes and lanes that may not be driven.
      type: array
      items: {$ref: "#/components/schemas/Name"}
      x-limit: samples
      x-go-type-skip-optional-pointer: true
    Place:
      description: A named point.
      type: object
      additionalProperties: false
      required: [id, at]
      properties:
        id: {$ref: "#/components/schemas/Name"}
        at: {$ref: "#/components/schemas/Point"}
    Node:
      description: A point where lanes meet or end. Its id names a place.
      type: object
      additionalProperties: false
      required: [id, at]
      properties:
        id: {$ref: "#/components/schemas/Name"}
        at: {$ref: "#/components/schemas/Point"}
        level: {$ref: "#/components/schemas/Name"}
        parking: {description: Whether a vehicle may wait here. By default it may not., type: boolean}
        map_id: {description: The map that VDA 5050 orders name for this node., type: string, maxLength: 1000}
    Lane:
      description: |
        A way from one node to another. It takes its `time`, or else its `length` at the lower of
        its `speed` and the world's. A lift is a lane with a `time` between two levels.
      type: object
      additionalProperties: false
      required: [from, to]
      properties:
        id: {$ref: "#/components/schemas/Name"}
        from: {$ref: "#/components/schemas/Name"}
        to: {$ref: "#/components/schemas/Name"}
        two_way: {description: Whether it may be driven both ways. By default it is one-way., type: boolean}
        time: {description: In seconds., type: number, format: double, minimum: 0, exclusiveMinimum: true}
        length: {description: In metres. By default that of the lane's line., type: number, format: double, minimum: 0, exclusiveMinimum: true}
        speed: {description: A limit in m/s., type: number, format: double, minimum: 0, exclusiveMinimum: true}
        via:
          description: The points of a curve between the two nodes.
          type: array
          items: {$ref: "#/components/schemas/Point"}
          x-limit: vertices
    Station:
      description: A place that is reached at the nearest of its nodes.
      type: object
      additionalProperties: false
      required: [id, nodes]
      properties:
        id: {$ref: "#/components/schemas/Name"}
        nodes: {$ref: "#/components/schemas/Names"}
    Layout:
      description: A site as lanes between nodes. A vehicle drives nowhere else, and finishes the lane that it is on.
      type: object
      additionalProperties: false
      required: [nodes, lanes]
      properties:
        nodes:
          type: array
          minItems: 1
          items: {$ref: "#/components/schemas/Node"}
          x-limit: vertices
        lanes:
          type: array
          items: {$ref: "#/components/schemas/Lane"}
          x-limit: vertices
        stations:
          type: array
          items: {$ref: "#/components/schemas/Station"}
          x-limit: vertices
    World:
      description: |
        The terrain, given by exactly one of `bounds`, `map` and `layout`. A layout, inline or stored,
        takes only `speed` as a number, `closed`, `places` and `crs`.
      type: object
      additionalProperties: false
      properties:
        bounds: {$ref: "#/components/schemas/Box"}
        map: {description: A stored map's id., type: string}
        layout: {$ref: "#/components/schemas/Layout"}
        closed: {$ref: "#/components/schemas/Closed"}
        places:
          description: Named points. They add to those of a stored map, and replace any of the same id.
          type: array
          items: {$ref: "#/components/schemas/Place"}
          x-limit: vertices
        crs:
          description: With `wgs84`, points are longitude and latitude, lengths are metres and speeds m/s. By default `local`.
          type: string
          enum: [local, wgs84]
        resolution:
          description: |
            The side of a grid cell. By default the map's own, or else 1/400 of the longer side. If it is left out on a
            gridded map with no formulas or rasters, every route but `/v1/fields` searches a grid of about 33,000 nodes,
            unless the map has under about 74,000 cells. Paths and costs still come from the map's exact geometry.
          type: number
          format: double
          minimum: 0
          exclusiveMinimum: true
        speed: {$ref: "#/components/schemas/Quantity"}
        cost: {$ref: "#/components/schemas/Quantity"}
        obstacles: {$ref: "#/components/schemas/Obstacles"}
        zones: {$ref: "#/components/schemas/Zones"}
        keep_out:
          description: The id of a stored keep-out mask or set of polygons, whose occupied parts become obstacles.
          type: string
        clearance:
          description: The vehicle's radius. Every path stays this far from obstacles and occupied cells. By default 0.
          type: number
          format: double
        occupied_from:
          description: The occupancy from which a cell of `map` is a wall. By default 65. Lower grades are driven through, with a warning.
          type: integer
          minimum: 1
          maximum: 100
        unknown:
          description: How to treat the map's unknown cells. By default they are `blocked`.
          type: string
          enum: [blocked, free]

    # The uncertainty

    Changes:
      description: |
        How the world differs in one outcome. Obstacles and zones are added; speed and cost are
        replaced. Until the reveal the vehicle keeps out of the obstacles of all outcomes, at their
        lowest speed and their mean cost. On a layout there are only `closed`, which adds too, and `speed`.
      type: object
      additionalProperties: false
      properties:
        closed: {$ref: "#/components/schemas/Closed"}
        obstacles: {$ref: "#/components/schemas/Obstacles"}
        zones: {$ref: "#/components/schemas/Zones"}
        speed: {$ref: "#/components/schemas/Quantity"}
        cost: {$ref: "#/components/schemas/Quantity"}
    Outcome:
      description: One way in which things can turn out. It has a `target`, which may be on a `level` of a layout, or names a `place`.
      type: object
      additionalProperties: false
      properties:
        id: {description: "Any text. By default the outcome's place, or else its index from \"0\".", type: string, minLength: 1, maxLength: 1000}
        target: {$ref: "#/components/schemas/Point"}
        level: {$ref: "#/components/schemas/Name"}
        place: {$ref: "#/components/schemas/Name"}
        probability:
          description: |
            Scaled so that all sum to 1, with a warning if they were more than 1% off. Without any,
            outcomes are equally likely. An outcome with 0 still counts for `worst_case`,
            `distributionally_robust` and `max_remaining`.
          type: number
          format: double
        changes: {$ref: "#/components/schemas/Changes"}
    Demand:
      description: |
        Targets spread over the world, given by exactly one of `density`, `samples` and `log`. A layout takes no `density`.
        Figures, constraints and simulations are those of the demand itself. Branches and assignments lead to its representatives.
      type: object
      additionalProperties: false
      properties:
        density: {$ref: "#/components/schemas/Formula"}
        samples:
          description: Past targets, each `[x, y]` or `[x, y, weight]`.
          type: array
          minItems: 1
          x-limit: samples
          items:
            type: array
            items: {type: number, format: double}
            minItems: 2
            maxItems: 3
            x-form: "[x, y] or [x, y, weight]"
        log:
          description: |
            The id of a stored order log. Each of its places becomes an outcome of that name, as likely as its
            share of the orders. On open ground they become `samples` if they have no names, if they are too
            many, or with `representatives`.
          type: string
        from: {$ref: "#/components/schemas/Time"}
        to: {$ref: "#/components/schemas/Time"}
        representatives: {description: How many targets guide the search and get branches. By default 16., type: integer, minimum: 1}
    Stage:
      description: One moment at which the outcome may become known.
      type: object
      additionalProperties: false
      required: [time]
      properties:
        time: {type: number, format: double}
        probability: {description: "`discrete`: the chance that the reveal comes now.", type: number, format: double}
        outcome_probabilities:
          description: "`discrete`, optional: by id, each outcome's chance if the reveal comes now."
          type: object
          additionalProperties: {type: number, format: double}
        outcomes:
          description: "`inspections`: the ids that are confirmed or ruled out now. The last stage settles all."
          type: array
          items: {type: string}
          x-limit: samples
    Reveal:
      description: |
        When the outcome becomes known. Without it, that is now.

        | `type` | Takes |
        |---|---|
        | `fixed` | `time` |
        | `discrete`, `inspections` | `stages` |
        | `exponential` | `rate` |
        | `distribution` | `name` and its parameters |

        | `name` | Takes |
        |---|---|
        | `uniform` | `min`, `max` |
        | `gamma` | `shape`, `rate` |
        | `weibull` | `shape`, `scale` |
        | `lognormal` | `mu`, `sigma` |
        | `empirical` | `samples` |
      type: object
      additionalProperties: false
      properties:
        type: {type: string, enum: [fixed, discrete, inspections, exponential, distribution]}
        time: {type: number, format: double}
        stages:
          type: array
          minItems: 1
          items: {$ref: "#/components/schemas/Stage"}
          x-limit: outcomes
        rate: {description: "Per unit of time; the mean of an exponential time is 1/rate.", type: number, format: double}
        name: {type: string, enum: [uniform, gamma, weibull, lognormal, empirical]}
        min: {type: number, format: double}
        max: {type: number, format: double}
        shape: {type: number, format: double}
        scale: {type: number, format: double}
        mu: {description: The mean of the time's logarithm., type: number, format: double}
        sigma: {description: The standard deviation of the time's logarithm., type: number, format: double}
        samples:
          description: Past reveal times.
          type: array
          minItems: 1
          items: {type: number, format: double}
          x-limit: samples
    Objective:
      description: |
        How to judge the cost that remains after the reveal. The plan minimises the cost until the
        reveal plus this measure, averaged over the reveal time.

        | `type` | Takes | Measure over the outcomes |
        |---|---|---|
        | `expected` | | The mean |
        | `worst_case` | | The largest |
        | `risk_sensitive` | `beta` | log(mean of exp(beta · cost)) / beta |
        | `distributionally_robust` | `delta` | The largest mean after moving `delta` of the probability |
        | `cvar` | `alpha` | The mean over the dearest 1 − `alpha` of the probability |
      type: object
      additionalProperties: false
      properties:
        type:
          description: By default `expected`.
          type: string
          enum: [expected, worst_case, risk_sensitive, distributionally_robust, cvar]
        beta: {type: number, format: double}
        delta: {type: number, format: double}
        alpha: {type: number, format: double}
    Chance:
      description: The remaining cost may exceed `limit` with at most this `probability`.
      type: object
      additionalProperties: false
      required: [limit, probability]
      properties:
        limit: {type: number, format: double}
        probability: {type: number, format: double}
    Constraints:
      description: Bounds on the cost that remains after the reveal. They hold for the returned paths.
      type: object
      additionalProperties: false
      properties:
        max_remaining:
          description: No outcome may cost more than this from anywhere that the reveal can find the vehicle.
          type: number
          format: double
        chance:
          type: array
          items: {$ref: "#/components/schemas/Chance"}
          x-limit: outcomes

    # Parking

    Spot:
      description: A place to wait at. It names a `place`, or lies `at` a point, which may be on a `level` of a layout.
      type: object
      additionalProperties: false
      properties:
        id: {description: "Any text. By default the spot's place, or else its index from \"0\".", type: string, minLength: 1, maxLength: 1000}
        place: {$ref: "#/components/schemas/Name"}
        at: {$ref: "#/components/schemas/Point"}
        level: {$ref: "#/components/schemas/Name"}
        capacity: {description: How many vehicles it holds. By default 1., type: integer, minimum: 1}
    Waiting:
      description: |
        Where the vehicle may wait. It takes the fastest way to one such place and stays there, and
        may choose again after each stage of a reveal. By default those are the parking nodes of a
        layout, or all its nodes if it has none, and on open ground all that is free.
      type: object
      additionalProperties: false
      properties:
        spots:
          type: array
          items: {$ref: "#/components/schemas/Spot"}
          x-limit: outcomes
        areas:
          description: |
            Shapes to wait anywhere in. Each may have a text as its `id`, by default `area-0` and so
            on. On a layout, every node in an area is a spot under its own id.
          type: array
          items: {$ref: "#/components/schemas/Shape"}
          x-limit: outcomes

    # Requests

    Accuracy:
      description: "`high` solves fields to second order, which takes longer. By default `standard`."
      type: string
      enum: [standard, high]
    Snap:
      description: How far a blocked point may be moved to free it, or a point to join a lane. No move crosses an obstacle, and each is named in `warnings`. By default 0.
      type: number
      format: double
    Situation:
      description: A scenario without its vehicle. It has exactly one of `outcomes` and `demand`.
      type: object
      required: [world]
      properties:
        world: {$ref: "#/components/schemas/World"}
        outcomes:
          description: Exactly one of these comes true.
          type: array
          minItems: 1
          items: {$ref: "#/components/schemas/Outcome"}
          x-limit: outcomes
        demand: {$ref: "#/components/schemas/Demand"}
        reveal: {$ref: "#/components/schemas/Reveal"}
        objective: {$ref: "#/components/schemas/Objective"}
        constraints: {$ref: "#/components/schemas/Constraints"}
        waiting: {$ref: "#/components/schemas/Waiting"}
        move_cost:
          description: |
            The price of a unit of driving time, for the whole way to the spot. It is added to `value`.
            Above 0, the vehicle drives to one place and stays there, as with `waiting`. By default 0.
          type: number
          format: double
        branch_paths:
          description: Whether branches and assignments get their paths. By default they do, for up to 256 outcomes.
          type: boolean
        accuracy: {$ref: "#/components/schemas/Accuracy"}
        seed: {description: Fixes the draw among strategies., type: integer, format: uint64, minimum: 0}
        snap: {$ref: "#/components/schemas/Snap"}
        elapsed:
          description: To replan, the time that has passed without a reveal. Times in the answer count from now. By default 0.
          type: number
          format: double
        ruled_out:
          description: To replan, the ids of outcomes that can no longer come true.
          type: array
          items: {type: string}
          x-limit: outcomes
    Scenario:
      description: A vehicle, and what it does not know yet. It is at `start`, which may be on a `start_level` of a layout, or at the `start_place`.
      allOf:
        - $ref: "#/components/schemas/Situation"
        - type: object
          properties:
            start: {$ref: "#/components/schemas/Point"}
            start_level: {$ref: "#/components/schemas/Name"}
            start_place: {$ref: "#/components/schemas/Name"}
    FrontKind:
      description: What is traded against the expected remaining cost. By default `worst_expected`.
      type: string
      enum: [worst_expected, risk_expected]
    FrontRequest:
      description: A scenario and the front to find.
      allOf:
        - $ref: "#/components/schemas/Scenario"
        - type: object
          properties:
            front: {$ref: "#/components/schemas/FrontKind"}
            limit:
              description: "`risk_expected` only: the risk is the chance that more than this remains."
              type: number
              format: double
            max_points: {description: Thins the front to at most this many points. By default 100., type: integer, minimum: 2}
    LevelCount:
      description: At most this many contours, at round values.
      type: integer
      minimum: 1
      maximum: 100
    LevelList:
      description: The values at which to draw contours.
      type: array
      items: {type: number, format: double}
      minItems: 1
      maxItems: 100
    Levels:
      description: The contours of a field. By default a set has only its outline. A raster has none.
      oneOf:
        - $ref: "#/components/schemas/LevelCount"
        - $ref: "#/components/schemas/LevelList"
    FieldKind:
      description: |
        By default `terminal`.

        | Field | At each place |
        |---|---|
        | `outcome` | The cost to one outcome's target |
        | `terminal` | The objective's measure of the remaining cost |
        | `value` | The value of a plan that starts there |
        | `reachable` | The time from `start`; as a set, what is in reach by `time` |
        | `motionless` | As a set, where it is best to wait for an exponential reveal |
      type: string
      enum: [outcome, terminal, value, reachable, motionless]
    FieldRequest:
      description: A scenario and the field to give.
      allOf:
        - $ref: "#/components/schemas/Scenario"
        - type: object
          properties:
            field: {$ref: "#/components/schemas/FieldKind"}
            outcome: {description: "`outcome` only: its id, unless there is only one.", type: string}
            time:
              description: "`reachable` only: by default the first stage's time, or the mean of a continuous one."
              type: number
              format: double
            levels: {$ref: "#/components/schemas/Levels"}
    SimulationRequest:
      description: A scenario and how often to try it.
      allOf:
        - $ref: "#/components/schemas/Scenario"
        - type: object
          properties:
            samples: {description: How many outcomes and reveal times to draw. By default 2000., type: integer, minimum: 2}
    Points:
      description: Places in the world.
      type: array
      minItems: 1
      items: {$ref: "#/components/schemas/Point"}
      x-limit: samples
      x-go-type-skip-optional-pointer: true
    MatrixRequest:
      description: A world and the two sides of a matrix, each as points or as the ids of places.
      type: object
      additionalProperties: false
      required: [world]
      properties:
        world: {$ref: "#/components/schemas/World"}
        sources: {$ref: "#/components/schemas/Points"}
        targets: {$ref: "#/components/schemas/Points"}
        source_places: {$ref: "#/components/schemas/Names"}
        target_places: {$ref: "#/components/schemas/Names"}
        accuracy: {$ref: "#/components/schemas/Accuracy"}
        snap: {$ref: "#/components/schemas/Snap"}
    Vehicle:
      description: A vehicle at `start`, which may be on a `start_level` of a layout, or at the `start_place`.
      type: object
      additionalProperties: false
      properties:
        id: {description: "Any text. By default the vehicle's index, from \"0\".", type: string, minLength: 1, maxLength: 1000}
        start: {$ref: "#/components/schemas/Point"}
        start_place: {$ref: "#/components/schemas/Name"}
        start_level: {$ref: "#/components/schemas/Name"}
        free_in:
          description: How long the vehicle is still busy. It is at its start then, and sets off for its spot. Until then it can answer, at the cost of waiting for it. By default 0.
          type: number
          format: double
    FleetRequest:
      description: A scenario with `vehicles` and no `start`.
      allOf:
        - $ref: "#/components/schemas/Situation"
        - type: object
          required: [vehicles]
          properties:
            lookahead: {$ref: "#/components/schemas/Lookahead"}
            vehicles:
              type: array
              minItems: 1
              items: {$ref: "#/components/schemas/Vehicle"}
              x-limit: outcomes
    Lookahead:
      description: |
        Chooses the spots for the next several orders, and not for one. It allows for the nearest vehicle being taken by
        an earlier order, and weighs recent orders more. It takes no `objective` but the mean. In a replay, `{}` turns it on.
      type: object
      additionalProperties: false
      properties:
        half_life:
          description: After how many later orders an order counts half, from 10 up. By default 500. In a fleet plan it weighs `demand.log`.
          type: number
          format: double
        busy_time:
          description: |
            The mean time for which an order occupies a vehicle, as a replay's answer gives it. A fleet
            plan needs it. A replay measures its own as it goes, and takes none.
          type: number
          format: double
    Orders:
      description: Orders, as exactly one of `list` and `log`. `from` and `to` take a period of a log.
      type: object
      additionalProperties: false
      properties:
        list:
          type: array
          minItems: 1
          items: {$ref: "#/components/schemas/Order"}
          x-limit: samples
        log: {description: The id of a stored order log., type: string, minLength: 1, maxLength: 1000}
        from: {$ref: "#/components/schemas/Time"}
        to: {$ref: "#/components/schemas/Time"}
    ReplayRequest:
      description: A fleet, the orders that its policies may learn from, and the orders to serve.
      type: object
      additionalProperties: false
      required: [world, vehicles, history, orders]
      properties:
        world: {$ref: "#/components/schemas/World"}
        vehicles:
          description: Where the vehicles are at the first order.
          type: array
          minItems: 1
          items: {$ref: "#/components/schemas/Vehicle"}
          x-limit: outcomes
        waiting: {$ref: "#/components/schemas/Waiting"}
        move_cost: {description: "The price of a second of idle driving, in seconds of response. By default 0.", type: number, format: double}
        move_costs:
          description: More values of `move_cost` to replay Hedgeway with. The answer has them in `tradeoff`.
          type: array
          maxItems: 12
          items: {type: number, format: double}
        objective: {$ref: "#/components/schemas/Objective"}
        lookahead: {$ref: "#/components/schemas/Lookahead"}
        history: {$ref: "#/components/schemas/Orders"}
        orders: {$ref: "#/components/schemas/Orders"}
        service: {description: "The seconds spent at an order's place, unless the order has its own. By default 0.", type: number, format: double}
        limit: {description: A response that takes longer than this is late., type: number, format: double}
        timeline: {description: "Whether the answer in JSON gets a `timeline`, from which to animate the replay. By default it does not.", type: boolean}
        snap: {$ref: "#/components/schemas/Snap"}
    JobRequest:
      description: A solve to run in the background.
      type: object
      additionalProperties: false
      required: [kind, request]
      properties:
        kind:
          description: What to solve. The name of the route that solves it works too.
          type: string
          enum: [plan, pareto, field, simulation, matrix, fleet_plan, replay, plans, fields, simulations, fleet-plans, replays]
        request:
          description: The body that the route takes.
          x-form: the body that the route takes
          x-go-type: json.RawMessage
      oneOf:
        - $ref: "#/components/schemas/PlanJobRequest"
        - $ref: "#/components/schemas/FrontJobRequest"
        - $ref: "#/components/schemas/FieldJobRequest"
        - $ref: "#/components/schemas/SimulationJobRequest"
        - $ref: "#/components/schemas/MatrixJobRequest"
        - $ref: "#/components/schemas/FleetJobRequest"
        - $ref: "#/components/schemas/ReplayJobRequest"
      discriminator:
        propertyName: kind
        mapping:
          plan: "#/components/schemas/PlanJobRequest"
          plans: "#/components/schemas/PlanJobRequest"
          pareto: "#/components/schemas/FrontJobRequest"
          field: "#/components/schemas/FieldJobRequest"
          fields: "#/components/schemas/FieldJobRequest"
          simulation: "#/components/schemas/SimulationJobRequest"
          simulations: "#/components/schemas/SimulationJobRequest"
          matrix: "#/components/schemas/MatrixJobRequest"
          fleet_plan: "#/components/schemas/FleetJobRequest"
          fleet-plans: "#/components/schemas/FleetJobRequest"
          replay: "#/components/schemas/ReplayJobRequest"
          replays: "#/components/schemas/ReplayJobRequest"
    PlanJobRequest:
      description: Asks for a plan in the background.
      type: object
      required: [kind, request]
      properties:
        kind: {type: string, enum: [plan, plans]}
        request: {$ref: "#/components/schemas/Scenario"}
    FrontJobRequest:
      description: Asks for a front in the background.
      type: object
      required: [kind, request]
      properties:
        kind: {type: string, enum: [pareto]}
        request: {$ref: "#/components/schemas/FrontRequest"}
    FieldJobRequest:
      description: Asks for a field in the background.
      type: object
      required: [kind, request]
      properties:
        kind: {type: string, enum: [field, fields]}
        request: {$ref: "#/components/schemas/FieldRequest"}
    SimulationJobRequest:
      description: Asks for a simulation in the background.
      type: object
      required: [kind, request]
      properties:
        kind: {type: string, enum: [simulation, simulations]}
        request: {$ref: "#/components/schemas/SimulationRequest"}
    MatrixJobRequest:
      description: Asks for a matrix in the background.
      type: object
      required: [kind, request]
      properties:
        kind: {type: string, enum: [matrix]}
        request: {$ref: "#/components/schemas/MatrixRequest"}
    FleetJobRequest:
      description: Asks for a fleet plan in the background.
      type: object
      required: [kind, request]
      properties:
        kind: {type: string, enum: [fleet_plan, fleet-plans]}
        request: {$ref: "#/components/schemas/FleetRequest"}
    ReplayJobRequest:
      description: Asks for a replay in the background.
      type: object
      required: [kind, request]
      properties:
        kind: {type: string, enum: [replay, replays]}
        request: {$ref: "#/components/schemas/ReplayRequest"}
    MapUpload:
      description: The `yaml` and `image` of a ROS map, or one `file` of any other format. `places` is a list of `{id, at}`, a CSV of id, x and y, or GeoJSON points.
      type: object
      properties:
        yaml: {$ref: "#/components/schemas/File"}
        image: {$ref: "#/components/schemas/File"}
        file: {$ref: "#/components/schemas/File"}
        places: {$ref: "#/components/schemas/File"}

    # Answers

    PlanFormat: {description: A form of a plan., type: string, enum: [json, geojson, ros, vda5050, svg, png]}
    ReplayFormat: {description: A form of a replay., type: string, enum: [json, csv, svg, png]}
    FrontFormat: {description: A form of a front., type: string, enum: [json, svg, png]}
    FieldFormat: {description: A form of a field., type: string, enum: [geojson, npy, svg, png]}
    FleetFormat: {description: A form of a fleet plan., type: string, enum: [json, geojson, vda5050, svg, png]}
    MapFormat: {description: A form of a map., type: string, enum: [json, svg, png]}
    PictureFormat: {description: A form of a picture., type: string, enum: [png, svg]}
    VDAVersion: {description: A version of VDA 5050., type: string, enum: ["2.0", "2.1", "3.0"]}
    File: {description: The bytes of a file., type: string, format: binary}
    Warnings:
      description: What was assumed or adjusted on the way to the answer.
      type: array
      items: {type: string}
    Stats:
      description: What the answer took.
      type: object
      required: [nodes, fields_solved, fields_cached, solve_ms]
      properties:
        nodes:
          description: |
            The size of the layout, or of the grid that was searched. On a large gridded map with no `world.resolution`,
            formulas or rasters, that is about 33,000 for every route but `/v1/fields`.
          type: integer
        fields_solved: {type: integer}
        fields_cached: {description: Fields that were at hand already., type: integer}
        solve_ms: {description: "Milliseconds of solving, without the wait for a worker.", type: number, format: double}
    NodesPassed:
      description: On a layout, the ids of the nodes that the path passes, in order.
      type: array
      items: {type: string}
      x-go-type-skip-optional-pointer: true
      x-omitempty: false
      x-omitzero: true
    Branch:
      description: The drive from a leg's waypoint once an outcome is revealed.
      type: object
      required: [outcome, probability, remaining, path]
      properties:
        outcome: {type: string}
        probability:
          description: The chance that this outcome is revealed at this stage. A strategy's branches sum to 1.
          type: number
          format: double
        remaining: {description: "The cost from the reveal on: that of the path, and of the lane that the vehicle first finishes.", type: number, format: double}
        path: {$ref: "#/components/schemas/Path"}
        nodes: {$ref: "#/components/schemas/NodesPassed"}
    Leg:
      description: The drive up to one stage of the reveal.
      type: object
      required: [waypoint, arrive, until, path, branches]
      properties:
        waypoint: {$ref: "#/components/schemas/Point"}
        spot: {description: The id of the spot that the vehicle heads for. The waypoint is short of it if the stage ends first., type: string}
        arrive:
          description: |
            When the vehicle reaches the waypoint. On a layout it finishes the lane that it is on, so
            this may be after `until`. The branches then leave at this time.
          type: number
          format: double
        nodes: {$ref: "#/components/schemas/NodesPassed"}
        until:
          description: |
            When the leg ends and its branches leave. It is null for a continuous reveal time: the
            branches then leave at `arrive`, and after an earlier reveal you plan again from where
            the vehicle is.
          type: number
          format: double
          nullable: true
        path: {$ref: "#/components/schemas/Path"}
        branches:
          type: array
          items: {$ref: "#/components/schemas/Branch"}
    Strategy:
      description: One way to drive. A plan mixes several only to meet chance constraints.
      type: object
      required: [probability, legs]
      properties:
        probability: {type: number, format: double}
        legs:
          type: array
          items: {$ref: "#/components/schemas/Leg"}
    Baseline:
      description: What a simpler rule would cost. Its figures mean what the plan's do, and are null if the rule cannot reach every target.
      type: object
      required: [expected_total, expected_remaining, value]
      properties:
        expected_total: {description: "The mean cost from now to the target, waiting included.", type: number, format: double, nullable: true}
        expected_remaining: {description: The mean cost after the reveal. Compare this to see the saving in response time., type: number, format: double, nullable: true}
        value: {description: The value under the plan's own objective., type: number, format: double, nullable: true}
    Baselines:
      description: "`wait` stays at the start until the reveal; `most_likely` sets off for the likeliest target."
      type: object
      required: [wait, most_likely]
      properties:
        wait: {$ref: "#/components/schemas/Baseline"}
        most_likely: {$ref: "#/components/schemas/Baseline"}
    Representative:
      description: A target that stands for a part of the demand. Branches and assignments name it by its `id`.
      type: object
      required: [id, target, probability]
      properties:
        id: {type: string}
        target: {$ref: "#/components/schemas/Point"}
        probability: {type: number, format: double}
    Coarsening:
      description: With `demand`, the targets that guided the search, and what that can have lost.
      type: object
      properties:
        suboptimality_bound:
          description: The most by which another plan for the whole demand can have a lower value. For a fleet, the most that staging it for the representatives can lose.
          type: number
          format: double
        representatives:
          type: array
          items: {$ref: "#/components/schemas/Representative"}
    RankedSpot:
      description: A spot, or the best point of an area.
      type: object
      required: [id, value, at]
      properties:
        id: {type: string}
        value: {description: The value of the best plan that heads there., type: number, format: double}
        at: {$ref: "#/components/schemas/Point"}
        level: {type: string}
    Plan:
      description: Where to go. Every figure is integrated along the returned paths.
      allOf:
        - type: object
          required:
            [scenario_hash, waypoint, value, expected_total, expected_remaining, worst_remaining,
             risks, baselines, chosen, strategies, warnings, stats]
          properties:
            scenario_hash: {description: The same for requests that mean the same., type: string}
            waypoint: {$ref: "#/components/schemas/Point"}
            spot: {description: "With `waiting`, `move_cost` or a layout, and a reveal: the id of the spot to head for.", type: string}
            spots:
              description: That spot, and then the others in reach that keep the constraints, best first.
              type: array
              items: {$ref: "#/components/schemas/RankedSpot"}
            value: {description: "The minimised objective, with the price of driving.", type: number, format: double}
            expected_total: {description: The mean cost from the start to the target., type: number, format: double}
            expected_remaining: {description: The mean cost after the reveal., type: number, format: double}
            worst_remaining:
              description: The largest cost that can remain after the reveal, or null if there is no bound to it.
              type: number
              format: double
              nullable: true
            risks:
              description: For each chance constraint, the probability of exceeding its limit.
              type: array
              items: {type: number, format: double}
            truncation_error:
              description: With a `distribution`, the most that ignoring its far tail can add to `value`.
              type: number
              format: double
            baselines: {$ref: "#/components/schemas/Baselines"}
            chosen:
              description: The index of the strategy to drive, drawn by their probabilities. `waypoint` ends its first leg.
              type: integer
            strategies:
              type: array
              items: {$ref: "#/components/schemas/Strategy"}
            warnings: {$ref: "#/components/schemas/Warnings"}
            stats: {$ref: "#/components/schemas/Stats"}
        - $ref: "#/components/schemas/Coarsening"
    FrontPoint:
      description: A waypoint that no other beats on both counts.
      type: object
      required: [expected_remaining, waypoint]
      properties:
        worst_remaining: {description: "`worst_expected` only.", type: number, format: double}
        risk: {description: "`risk_expected` only.", type: number, format: double}
        expected_remaining: {type: number, format: double}
        waypoint: {$ref: "#/components/schemas/Point"}
        spot: {description: "With `waiting`, `move_cost` or a layout: the spot to head for, which `waypoint` then is.", type: string}
        on_hull: {description: "`risk_expected` only: no mixture of other waypoints beats it either.", type: boolean}
    Front:
      description: A trade-off. The points rise in `worst_remaining` or `risk`, and fall in `expected_remaining`.
      type: object
      required: [front, points, warnings, stats]
      properties:
        front: {$ref: "#/components/schemas/FrontKind"}
        points:
          type: array
          items: {$ref: "#/components/schemas/FrontPoint"}
        warnings: {$ref: "#/components/schemas/Warnings"}
        stats: {$ref: "#/components/schemas/Stats"}
    Summary:
      description: A sampled cost. `p05` to `p99` are its quantiles.
      type: object
      required: [mean, interval, min, p05, p50, p90, p95, p99, max]
      properties:
        mean: {type: number, format: double}
        interval:
          description: The 95% confidence interval of the mean.
          type: array
          items: {type: number, format: double}
          minItems: 2
          maxItems: 2
          x-go-type: "[2]float64"
        min: {type: number, format: double}
        p05: {type: number, format: double}
        p50: {type: number, format: double}
        p90: {type: number, format: double}
        p95: {type: number, format: double}
        p99: {type: number, format: double}
        max: {type: number, format: double}
    Violations:
      description: The share of samples that broke each constraint's bound.
      type: object
      required: [chance]
      properties:
        max_remaining: {type: number, format: double}
        chance:
          type: array
          items: {type: number, format: double}
    Trial:
      description: How one way of driving fared. `total` counts from the start, and `remaining` from the reveal.
      type: object
      required: [expected_total, total, remaining, violations]
      properties:
        expected_total: {description: What the planner foretold for `total.mean`., type: number, format: double}
        total: {$ref: "#/components/schemas/Summary"}
        remaining: {$ref: "#/components/schemas/Summary"}
        violations: {$ref: "#/components/schemas/Violations"}
    BaselineTrials:
      description: The baselines on the same draws. One that cannot reach every target is left out.
      type: object
      properties:
        wait: {$ref: "#/components/schemas/Trial"}
        most_likely: {$ref: "#/components/schemas/Trial"}
    Simulation:
      description: A Monte Carlo trial of a plan.
      type: object
      required: [samples, seed, plan, baselines, warnings, stats]
      properties:
        samples: {type: integer}
        seed: {type: integer, format: uint64}
        plan: {$ref: "#/components/schemas/Trial"}
        baselines: {$ref: "#/components/schemas/BaselineTrials"}
        warnings: {$ref: "#/components/schemas/Warnings"}
        stats: {$ref: "#/components/schemas/Stats"}
    Matrix:
      description: Costs between many points.
      type: object
      required: [costs, warnings, stats]
      properties:
        costs:
          description: "`costs[source][target]`, null where there is no way."
          type: array
          items:
            type: array
            items: {type: number, format: double, nullable: true}
        warnings: {$ref: "#/components/schemas/Warnings"}
        stats: {$ref: "#/components/schemas/Stats"}
    PolicyFigures:
      description: How the orders fared under one policy. Times are in seconds.
      type: object
      required: [mean_response, p95_response, late, idle_driving, busy_time, utilization]
      properties:
        mean_response: {type: number, format: double}
        p95_response: {description: The response that 95% of the orders stay within., type: number, format: double}
        late: {description: "The share of responses over `limit`, or null without one.", type: number, format: double, nullable: true}
        idle_driving: {description: The total time of driving without an order., type: number, format: double}
        busy_time: {description: "The mean time for which an order occupies a vehicle, from setting off until it is free.", type: number, format: double}
        utilization: {description: "The share of the fleet's time spent on orders, until the last is done.", type: number, format: double}
    SavingInterval:
      description: The 95% confidence interval, by batch means, which allows for correlated orders. Null with fewer than 10 orders.
      type: array
      nullable: true
      items: {type: number, format: double}
      minItems: 2
      maxItems: 2
      x-go-type-skip-optional-pointer: true
    Saving:
      description: By how much Hedgeway's mean response is below a policy's. It is negative where Hedgeway is slower.
      type: object
      required: [response, interval, share, share_interval]
      properties:
        response: {description: In seconds., type: number, format: double}
        interval: {$ref: "#/components/schemas/SavingInterval"}
        share: {description: As a share of that policy's mean response., type: number, format: double}
        share_interval: {$ref: "#/components/schemas/SavingInterval"}
    TradeoffPoint:
      description: Hedgeway at one price of driving.
      type: object
      required: [move_cost, figures, saving]
      properties:
        move_cost: {type: number, format: double}
        figures: {$ref: "#/components/schemas/PolicyFigures"}
        saving: {$ref: "#/components/schemas/Saving"}
    ReplayPolicies:
      description: |
        Under `stay` an idle vehicle stays where it became free. Under `nearest_spot` it takes the nearest spot that no other has
        claimed. Under `home` it returns to its own spot, in the best fixed lineup for `history`. Under `hedgeway` it follows the fleet plan.
      type: object
      required: [stay, nearest_spot, home, hedgeway]
      properties:
        stay: {$ref: "#/components/schemas/PolicyFigures"}
        nearest_spot: {$ref: "#/components/schemas/PolicyFigures"}
        home: {$ref: "#/components/schemas/PolicyFigures"}
        hedgeway: {$ref: "#/components/schemas/PolicyFigures"}
    Savings:
      description: Hedgeway's gain over each simple policy.
      type: object
      required: [stay, nearest_spot, home]
      properties:
        stay: {$ref: "#/components/schemas/Saving"}
        nearest_spot: {$ref: "#/components/schemas/Saving"}
        home: {$ref: "#/components/schemas/Saving"}
    Home:
      description: A vehicle's own spot under the `home` policy.
      type: object
      required: [vehicle, spot, at]
      properties:
        vehicle: {type: string}
        spot: {description: The id of the spot or of the area., type: string}
        at: {$ref: "#/components/schemas/Point"}
    Drive:
      description: A vehicle's path on one level. Between two drives it stands still, or rides a lift.
      type: object
      required: [path]
      properties:
        order: {description: "The index of the order that it serves, from 0. Idle driving has none.", type: integer}
        level: {type: string}
        path: {$ref: "#/components/schemas/Path"}
    PolicyTimeline:
      description: How the orders were served under one policy.
      type: object
      required: [responses, idle_driving, drives, until]
      properties:
        responses:
          description: The response to each order.
          type: array
          items: {type: number, format: double}
        idle_driving:
          description: The total so far at the time of each order.
          type: array
          items: {type: number, format: double}
        drives:
          description: Each vehicle's drives, in order of time. The first is the point at which it starts.
          type: array
          items:
            type: array
            items: {$ref: "#/components/schemas/Drive"}
        until: {description: "The time up to which `drives` are complete. It is before the last order if they would have over 100,000 points.", type: number, format: double}
    Timeline:
      description: The course of a replay. All times are seconds from the first order.
      type: object
      required: [times, stay, nearest_spot, home, hedgeway]
      properties:
        times:
          description: When each order came.
          type: array
          items: {type: number, format: double}
        stay: {$ref: "#/components/schemas/PolicyTimeline"}
        nearest_spot: {$ref: "#/components/schemas/PolicyTimeline"}
        home: {$ref: "#/components/schemas/PolicyTimeline"}
        hedgeway: {$ref: "#/components/schemas/PolicyTimeline"}
    Replay:
      description: The same orders under each policy.
      type: object
      required: [orders, duration, policies, savings, tradeoff, homes, warnings, stats]
      properties:
        orders: {description: How many were served., type: integer}
        duration: {description: The seconds from the first order to the last., type: number, format: double}
        policies: {$ref: "#/components/schemas/ReplayPolicies"}
        savings: {$ref: "#/components/schemas/Savings"}
        tradeoff:
          description: Hedgeway at `move_cost` and at each of `move_costs`, from the lowest price up. Each `saving` is against `home`.
          type: array
          items: {$ref: "#/components/schemas/TradeoffPoint"}
        homes:
          type: array
          items: {$ref: "#/components/schemas/Home"}
        timeline: {$ref: "#/components/schemas/Timeline"}
        warnings: {$ref: "#/components/schemas/Warnings"}
        stats: {$ref: "#/components/schemas/Stats"}
    Staging:
      description: One vehicle's whole drive to its spot. The path begins when the vehicle is free. `waypoint` is where a reveal at a fixed time finds it, and otherwise the spot.
      type: object
      required: [id, waypoint, drive_time, path]
      properties:
        id: {type: string}
        spot: {description: The id of its spot or area. Without a reveal it has none., type: string}
        waypoint: {$ref: "#/components/schemas/Point"}
        drive_time: {description: The time of the whole drive. It is 0 for a vehicle that stays., type: number, format: double}
        path: {$ref: "#/components/schemas/Path"}
        nodes: {$ref: "#/components/schemas/NodesPassed"}
    Assignment:
      description: The vehicle that answers an outcome, and its drive from its waypoint.
      type: object
      required: [outcome, vehicle, probability, remaining, path]
      properties:
        outcome: {type: string}
        vehicle: {type: string}
        probability: {type: number, format: double}
        remaining: {type: number, format: double}
        path: {$ref: "#/components/schemas/Path"}
        nodes: {$ref: "#/components/schemas/NodesPassed"}
    FleetBaseline:
      description: The figures of a simple rule. Each is left out if the rule can leave an outcome out of reach.
      type: object
      properties:
        value: {type: number, format: double}
        expected_remaining: {type: number, format: double}
        worst_remaining: {type: number, format: double}
    FleetBaselines:
      description: "`stay` leaves each vehicle where it is; `nearest_spot` sends each in turn to the nearest spot that has room."
      type: object
      required: [stay, nearest_spot]
      properties:
        stay: {$ref: "#/components/schemas/FleetBaseline"}
        nearest_spot: {$ref: "#/components/schemas/FleetBaseline"}
    FleetPlan:
      description: Where a fleet waits.
      allOf:
        - type: object
          required: [value, expected_remaining, lower_bound, baselines, vehicles, assignments, warnings, stats]
          properties:
            value: {description: "The mean of the objective at the reveal, plus the price of driving.", type: number, format: double}
            expected_remaining: {description: The mean cost of the answering vehicle after the reveal., type: number, format: double}
            worst_remaining: {description: The largest such cost. It is left out if an outcome of probability 0 can be out of reach., type: number, format: double}
            lower_bound: {description: No plan has a lower `value`., type: number, format: double}
            baselines: {$ref: "#/components/schemas/FleetBaselines"}
            vehicles:
              type: array
              items: {$ref: "#/components/schemas/Staging"}
            assignments:
              type: array
              items: {$ref: "#/components/schemas/Assignment"}
            warnings: {$ref: "#/components/schemas/Warnings"}
            stats: {$ref: "#/components/schemas/Stats"}
        - $ref: "#/components/schemas/Coarsening"
    FeatureCollection:
      description: GeoJSON in the world's coordinates. Each feature's property `kind` says what it stands for.
      type: object
      required: [type, features, summary, warnings, stats]
      properties:
        type: {type: string}
        features:
          type: array
          items: {type: object, additionalProperties: true}
        summary: {description: The answer's figures., type: object, additionalProperties: true}
        warnings: {$ref: "#/components/schemas/Warnings"}
        stats: {$ref: "#/components/schemas/Stats"}
    ROSPath:
      description: A ROS 2 `nav_msgs/Path`, whose stamps count from the start of the plan, or are all zero.
      type: object
      additionalProperties: true
      x-go-type: map[string]any
    ROSBranch:
      description: A branch, for ROS.
      type: object
      required: [outcome, probability, path]
      properties:
        outcome: {type: string}
        probability: {type: number, format: double}
        path: {$ref: "#/components/schemas/ROSPath"}
    ROSLeg:
      description: A leg, for ROS.
      type: object
      required: [until, path, branches]
      properties:
        until: {type: number, format: double, nullable: true}
        path: {$ref: "#/components/schemas/ROSPath"}
        branches:
          type: array
          items: {$ref: "#/components/schemas/ROSBranch"}
    ROSPaths:
      description: The chosen strategy, for ROS.
      type: object
      required: [legs, warnings]
      properties:
        legs:
          type: array
          items: {$ref: "#/components/schemas/ROSLeg"}
        warnings: {$ref: "#/components/schemas/Warnings"}
    VDAOrder:
      description: A VDA 5050 message for the topic `order`.
      type: object
      additionalProperties: true
      x-go-type: map[string]any
    VDAPart:
      description: A message that releases a leg up to its next wait.
      type: object
      required: [send_at, order]
      properties:
        send_at: {description: "When to send it, counted from the start of the plan.", type: number, format: double}
        order: {$ref: "#/components/schemas/VDAOrder"}
    VDAParts:
      description: Given if the leg waits on the way. Send these in place of `order`, which drives on without waiting.
      type: array
      items: {$ref: "#/components/schemas/VDAPart"}
      x-go-type-skip-optional-pointer: true
    VDAUpdate:
      description: An order update that continues from the waypoint of a leg.
      type: object
      required: [leg, outcome, until, order]
      properties:
        leg: {description: The index of the leg., type: integer}
        outcome:
          description: What was revealed. It is null for the update to send if nothing was by `until`.
          type: string
          nullable: true
        until: {type: number, format: double, nullable: true}
        order: {$ref: "#/components/schemas/VDAOrder"}
        parts: {$ref: "#/components/schemas/VDAParts"}
    VDAOrders:
      description: The chosen strategy as an `order` that releases the first leg, and all that may follow it.
      type: object
      required: [order, updates, warnings]
      properties:
        order: {$ref: "#/components/schemas/VDAOrder"}
        parts: {$ref: "#/components/schemas/VDAParts"}
        updates:
          type: array
          items: {$ref: "#/components/schemas/VDAUpdate"}
        warnings: {$ref: "#/components/schemas/Warnings"}
    VDAFleetOrder:
      description: The order that sends one vehicle to its spot. Its `serialNumber` is the vehicle's id.
      type: object
      required: [vehicle, spot, send_in, order]
      properties:
        vehicle: {type: string}
        spot: {type: string}
        send_in: {description: How long the vehicle is still busy. Send the order once it is free., type: number, format: double}
        order: {$ref: "#/components/schemas/VDAOrder"}
    VDAFleetOrders:
      description: One order for each vehicle that moves.
      type: object
      required: [orders, warnings]
      properties:
        orders:
          type: array
          items: {$ref: "#/components/schemas/VDAFleetOrder"}
        warnings: {$ref: "#/components/schemas/Warnings"}
    Cells:
      description: How many cells of an occupancy grid are of each kind. All are 0 for other maps.
      type: object
      required: [free, occupied, unknown]
      properties:
        free: {type: integer}
        occupied: {type: integer}
        unknown: {type: integer}
    LayoutCounts:
      description: What a layout holds. A two-way lane counts as two, `places` are all its names, and `spots` are parking nodes.
      type: object
      required: [nodes, lanes, levels, places, spots]
      properties:
        nodes: {type: integer}
        lanes: {type: integer}
        levels: {type: integer}
        places: {type: integer}
        spots: {type: integer}
    Map:
      description: A stored map.
      type: object
      required: [id, kind, format, width, height, resolution, origin, yaw, bounds, cells, created_at, warnings]
      properties:
        id: {description: "Made from the content, so the same map always has the same id.", type: string}
        kind: {type: string, enum: [occupancy, raster, polygons, layout]}
        format:
          description: |
            What it was read from: `ros`, `occupancy_grid`, `movingai`, `geojson`, `npy`, `csv` or `esri_ascii`,
            or for a layout `lif`, `opentcs`, `open_rmf`, `nav2_route` or `hedgeway`.
          type: string
        name: {description: "The name of the uploaded file, if it had one.", type: string}
        created_at: {type: string, format: date-time}
        width: {description: In cells; 0 for polygons and layouts., type: integer}
        height: {description: In cells; 0 for polygons and layouts., type: integer}
        resolution: {description: The side of a cell., type: number, format: double}
        origin: {$ref: "#/components/schemas/Point"}
        yaw: {description: "The counter-clockwise turn about `origin`, in radians.", type: number, format: double}
        bounds: {$ref: "#/components/schemas/Box"}
        cells: {$ref: "#/components/schemas/Cells"}
        layout: {$ref: "#/components/schemas/LayoutCounts"}
        places: {description: "How many named points were stored with it, if any.", type: integer}
        warnings: {$ref: "#/components/schemas/Warnings"}
    StoredPlace:
      description: A named point of a stored map. A station is shown at its first node.
      type: object
      required: [id, at]
      properties:
        id: {type: string}
        at: {$ref: "#/components/schemas/Point"}
        level: {type: string}
        parking: {description: Set for a parking node., type: boolean}
        nodes:
          description: The nodes of a station.
          type: array
          items: {type: string}
    PlaceList:
      description: The places of a stored map.
      type: object
      required: [places]
      properties:
        places:
          type: array
          items: {$ref: "#/components/schemas/StoredPlace"}
    NextPage:
      description: Given if more items follow. Send it as `after` to get them, which works even if this page's items are deleted.
      type: string
    StoredLane:
      description: A lane of a stored layout. Its ends are among the map's places.
      type: object
      required: [from, to]
      properties:
        id: {type: string}
        from: {type: string}
        to: {type: string}
        two_way: {type: boolean}
        closed: {description: Set if the file closes the lane or one of its ends., type: boolean}
        via:
          description: The points of a curve between the two nodes.
          type: array
          items: {$ref: "#/components/schemas/Point"}
    LaneList:
      description: The lanes of a stored layout.
      type: object
      required: [lanes, wgs84]
      properties:
        lanes:
          type: array
          items: {$ref: "#/components/schemas/StoredLane"}
        wgs84: {description: Whether the layout is in longitude and latitude., type: boolean}
    MapList:
      description: The stored maps, newest first.
      type: object
      required: [maps]
      properties:
        maps:
          type: array
          items: {$ref: "#/components/schemas/Map"}
        next: {$ref: "#/components/schemas/NextPage"}
    Time:
      description: A moment. As `from` it is the first of a period, and as `to` the first after it.
      oneOf:
        - $ref: "#/components/schemas/Seconds"
        - $ref: "#/components/schemas/DateTime"
    Seconds:
      description: Seconds from any origin. In a log with time zones they are Unix time.
      type: number
      format: double
    DateTime:
      description: A date with its year first, perhaps with a time and a zone, such as `2026-02-03` or `2026-02-03T08:00:00+01:00`.
      type: string
      minLength: 1
      maxLength: 100
    Order:
      description: A past order, at exactly one of `place` and `target`. It may end elsewhere, at `to_place` or `to`.
      type: object
      additionalProperties: false
      required: [time]
      properties:
        time: {$ref: "#/components/schemas/Time"}
        place: {type: string, minLength: 1, maxLength: 1000}
        target: {$ref: "#/components/schemas/Point"}
        to_place: {type: string, minLength: 1, maxLength: 1000}
        to: {$ref: "#/components/schemas/Point"}
        service: {description: The seconds that a vehicle spends at the order's place., type: number, format: double}
    OrderLog:
      description: A stored order log.
      type: object
      required: [id, format, created_at, orders, places, mean_gap, clock, first, last, columns, warnings]
      properties:
        id: {description: "Made from the orders, so the same orders have the same id however they are written.", type: string}
        format: {description: "What it was read from: `csv` or `json`.", type: string}
        name: {description: "The name of the uploaded file, if it had one.", type: string}
        created_at: {type: string, format: date-time}
        orders: {type: integer}
        places: {description: "How many different places the orders are at, without those at which they only end.", type: integer}
        mean_gap:
          description: The mean of the seconds from one order to the next. It is null if the log has only dates, or one order.
          type: number
          format: double
          nullable: true
        clock:
          description: What the times are. `local` ones have a date and a time of day, and `zoned` ones a time zone too.
          type: string
          enum: [seconds, dates, local, zoned]
        first: {$ref: "#/components/schemas/Time"}
        last: {$ref: "#/components/schemas/Time"}
        columns:
          description: The heading under which each field was found, such as `time` and `place`.
          type: object
          additionalProperties: {type: string}
        warnings: {$ref: "#/components/schemas/Warnings"}
    PlaceCount:
      description: How many orders of a log are at a named `place`, or else at a `target`.
      type: object
      required: [orders]
      properties:
        place: {type: string}
        target: {$ref: "#/components/schemas/Point"}
        orders: {type: integer}
    Percentile:
      description: The time of an order, to be given as `from` or `to`.
      type: object
      required: [time, orders_before]
      properties:
        time: {$ref: "#/components/schemas/Time"}
        orders_before: {type: integer}
    OrderLogSummary:
      description: Where and when the orders of a log come.
      type: object
      required: [places, percentiles]
      properties:
        places:
          description: The places of the orders, the most frequent first, and at most 10,000.
          type: array
          items: {$ref: "#/components/schemas/PlaceCount"}
        percentiles:
          description: The times that cut the log into a hundred parts with about as many orders each. Equal times are listed once.
          type: array
          items: {$ref: "#/components/schemas/Percentile"}
        working_gap:
          description: The log's `mean_gap` without its breaks, which are the gaps of over twenty times that. It is left out if there is no `mean_gap`.
          type: number
          format: double
    OrderLogList:
      description: The stored order logs, newest first.
      type: object
      required: [order_logs]
      properties:
        order_logs:
          type: array
          items: {$ref: "#/components/schemas/OrderLog"}
        next: {$ref: "#/components/schemas/NextPage"}
    JobState: {description: Where a job stands., type: string, enum: [queued, running, succeeded, failed, cancelled]}
    Job:
      description: A solve in the background. Its `kind` tells the type of its `result`.
      type: object
      required: [id, kind, state, progress, created_at]
      properties:
        id: {type: string}
        kind: {type: string}
        state: {$ref: "#/components/schemas/JobState"}
        progress: {description: "The share of the work that is done, from 0 to 1.", type: number, format: double}
        created_at: {type: string, format: date-time}
        started_at: {type: string, format: date-time}
        finished_at: {type: string, format: date-time}
        result:
          description: Once it has succeeded, the JSON that the route would have answered.
          x-go-type: json.RawMessage
          x-go-type-skip-optional-pointer: true
        error: {$ref: "#/components/schemas/Problem"}
      oneOf:
        - $ref: "#/components/schemas/PlanJob"
        - $ref: "#/components/schemas/FrontJob"
        - $ref: "#/components/schemas/FieldJob"
        - $ref: "#/components/schemas/SimulationJob"
        - $ref: "#/components/schemas/MatrixJob"
        - $ref: "#/components/schemas/FleetJob"
        - $ref: "#/components/schemas/ReplayJob"
      discriminator:
        propertyName: kind
        mapping:
          plan: "#/components/schemas/PlanJob"
          pareto: "#/components/schemas/FrontJob"
          field: "#/components/schemas/FieldJob"
          simulation: "#/components/schemas/SimulationJob"
          matrix: "#/components/schemas/MatrixJob"
          fleet_plan: "#/components/schemas/FleetJob"
          replay: "#/components/schemas/ReplayJob"
    PlanJob:
      description: A job whose result is a plan.
      type: object
      required: [kind]
      properties:
        kind: {type: string, enum: [plan]}
        result: {$ref: "#/components/schemas/Plan"}
    FrontJob:
      description: A job whose result is a front.
      type: object
      required: [kind]
      properties:
        kind: {type: string, enum: [pareto]}
        result: {$ref: "#/components/schemas/Front"}
    FieldJob:
      description: A job whose result is a field.
      type: object
      required: [kind]
      properties:
        kind: {type: string, enum: [field]}
        result: {$ref: "#/components/schemas/FeatureCollection"}
    SimulationJob:
      description: A job whose result is a simulation.
      type: object
      required: [kind]
      properties:
        kind: {type: string, enum: [simulation]}
        result: {$ref: "#/components/schemas/Simulation"}
    MatrixJob:
      description: A job whose result is a matrix.
      type: object
      required: [kind]
      properties:
        kind: {type: string, enum: [matrix]}
        result: {$ref: "#/components/schemas/Matrix"}
    FleetJob:
      description: A job whose result is a fleet plan.
      type: object
      required: [kind]
      properties:
        kind: {type: string, enum: [fleet_plan]}
        result: {$ref: "#/components/schemas/FleetPlan"}
    ReplayJob:
      description: A job whose result is a replay.
      type: object
      required: [kind]
      properties:
        kind: {type: string, enum: [replay]}
        result: {$ref: "#/components/schemas/Replay"}
    JobList:
      description: The jobs, newest first, each without its `result` and `error`.
      type: object
      required: [jobs]
      properties:
        jobs:
          type: array
          items: {$ref: "#/components/schemas/Job"}
        next: {$ref: "#/components/schemas/NextPage"}
    ExampleList:
      description: The files under `/examples/`.
      type: object
      required: [files]
      properties:
        files:
          type: array
          items: {type: string}
    Health:
      description: The state of a server.
      type: object
      required: [status, version]
      properties:
        status: {type: string, enum: [ok, degraded]}
        version: {type: string}
        detail: {description: Why it is degraded., type: string}
    Problem:
      description: |
        An error, as in RFC 9457. Act on `code`; show `detail`.

        | Status | `code` |
        |---|---|
        | 400 | `invalid_json`, `invalid_request`, `invalid_map`, `invalid_order_log` |
        | 401, 403 | `unauthorized`, `forbidden` |
        | 404, 405, 406 | `not_found`, `method_not_allowed`, `not_acceptable` |
        | 408, 409, 413 | `request_timeout`, `conflict`, `too_large` |
        | 422 | `start_blocked`, `target_blocked`, `outside_world`, `unreachable`, `infeasible` |
        | 429 | `overloaded`, `rate_limited` |
        | 500, 503, 504 | `internal`; `shutting_down`, `storage_unavailable`; `timeout` |
      type: object
      required: [type, title, status, code, detail, pointer]
      properties:
        type: {type: string}
        title: {type: string}
        status: {type: integer}
        code: {type: string}
        detail: {description: The cause and how to mend it., type: string}
        pointer:
          description: The place in the body, as an RFC 6901 pointer. It is empty when no one place is at fault.
          type: string
        nearest_feasible:
          description: With `infeasible`, the closest value at `pointer` that gives a plan.
          type: number
          format: double
        request_id: {type: string}
