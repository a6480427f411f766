# Coordinates are optional beside a name, but the client's fields are not pointers. See places.go.
overlay: 1.0.0
info: {title: The Go client's field types, version: "1"}
actions:
  - target: $.components.schemas.Scenario.allOf[1]
    update: {required: [start]}
  - target: $.components.schemas.Vehicle
    update: {required: [start]}
  - target: $.components.schemas.Outcome
    update: {required: [target]}
