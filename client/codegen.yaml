package: client
output: client/client.gen.go
generate:
  models: true
  client: true
compatibility:
  always-prefix-enum-values: true
output-options:
  name-normalizer: ToCamelCaseWithInitialisms
  additional-initialisms: [CRS, VDA, ROS, PNG, SVG, NPY, WGS84, VDA5050, OK]
  prefer-skip-optional-pointer-on-container-types: true
  overlay: {path: client/overlay.yaml}
  exclude-operation-ids: [getMetrics, getOpenAPI, getOpenAPIAsJSON, listExamples]
