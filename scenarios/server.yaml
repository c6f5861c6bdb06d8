# A program that never ends by itself is stopped once every should-have holds.
name: the server starts and answers
target:
  execute: [node, "{{dir}}/programs/server.js"]
  finish: stop
  timeout: 30
should-have:
  - regex: 'Listening on port \d+'
  - "GET /health 200"
should-lack: Error
