overlay: 1.0.0
info: {title: The server's wire types, version: "1"}
actions:
  # A job's request and result pass through as text.
  - target: $.components.schemas['Job','JobRequest']['oneOf','discriminator']
    remove: true
