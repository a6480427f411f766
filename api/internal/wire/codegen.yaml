package: wire
output: api/internal/wire/wire.gen.go
generate:
  models: true
compatibility:
  schema-merging-behavior: v1 # allOf embeds, so that all requests share one Scenario
  always-prefix-enum-values: true
output-options:
  name-normalizer: ToCamelCaseWithInitialisms
  additional-initialisms: [CRS, VDA, ROS, PNG, SVG, NPY, WGS84, VDA5050, OK]
  prefer-skip-optional-pointer-on-container-types: true
  overlay: {path: api/internal/wire/overlay.yaml}
  type-mapping:
    integer:
      default: {type: Whole}
