building_name: office
levels:
  ground:
    lanes:
    - [0, 1, {door_name: lobby_door, speed_limit: 0.4}]
    - - 1
      - 0
      - {orientation_constraint: backward, is_bidirectional: false}
    vertices:
    - [10.0, -5.0, {name: desk, is_parking_spot: true}]
    - [20.0, -5.0, {name: '', lift: north}]
  upper:
    lanes:
    - [0, 1, {}]
    vertices:
    - [20.0, -5.0, {name: '', lift: north}]
    - [0.0, -5.0, {name: desk}]
