# Redocly's rules for openapi.yaml. Under the usual name, openapi-typescript would read them too.
extends: [recommended-strict]
telemetry: off
rules:
  # The project states no licence.
  info-license: off
  # Every error is the default response.
  operation-4xx-response: off
  # /examples/ is a released route.
  no-path-trailing-slash: off
