# These keep the types that the client was released with.
overlay: 1.0.0
info: {title: The Go client's types, version: "1"}
actions:
  # Coordinates are optional beside a name, but the client's fields are not pointers. See places.go.
  - target: $.components.schemas.Scenario.allOf[1]
    update: {required: [start]}
  - target: $.components.schemas.Vehicle
    update: {required: [start]}
  - target: $.components.schemas.Outcome
    update: {required: [target]}
  # A job's request and result are json.RawMessage.
  - target: $.components.schemas['Job','JobRequest']['oneOf','discriminator']
    remove: true
  # These methods take no parameters. See MapsPage.
  - target: $.paths['/v1/maps','/v1/jobs/{id}/events'].get.parameters
    remove: true
