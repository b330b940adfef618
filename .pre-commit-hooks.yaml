- id: semflow
  name: semflow
  description: Report likely bugs
  language: rust
  # `analyze` picks out the files in its languages, and shares them among threads itself.
  entry: analyze check --force-exclude --format concise
  types: [text]
  require_serial: true
