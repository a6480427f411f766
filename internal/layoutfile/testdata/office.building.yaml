# The upper level is drawn twice as large as the lower, and turned by a quarter.
name: office
coordinate_system: reference_image
levels:
  ground:
    elevation: 0
    vertices:
      - [0, 0, 0, ""]
      - [100, 0, 0, bay, {is_parking_spot: [4, true], dock_name: [1, charger]}]
      - [100, 50, 0, ""]
      - [200, 50, 0, ""]
      - [150, 40, 0, ""]
      - [150, 60, 0, ""]
    measurements:
      - [0, 1, {distance: [3, 10]}]
    fiducials:
      - [0, 0, corner]
      - [100, 0, pillar]
    doors:
      - [4, 5, {name: [1, lobby_door], type: [1, sliding]}]
    lanes:
      - [1, 2, {bidirectional: [4, true], graph_idx: [2, 0], orientation: [1, forward], speed_limit: [3, 0]}]
      - [2, 3, {bidirectional: [4, true], graph_idx: [2, 0], orientation: [1, ""], speed_limit: [3, 0.4]}]
      - [0, 1, {bidirectional: [4, false], graph_idx: [2, 1]}]
  upper:
    elevation: 4
    vertices:
      - [900, 400, 0, "", {lift_cabin: [1, north]}]
      - [900, 0, 0, desk]
    fiducials:
      - [1000, 200, pillar]
      - [1000, 0, corner]
    lanes:
      - [0, 1, {bidirectional: [4, false], graph_idx: [2, 0], mutex: [1, corridor]}]
lifts:
  north: {x: 200, y: 50, yaw: 0, width: 2, depth: 2, reference_floor_name: ground, level_doors: {ground: [front], upper: [front]}}
