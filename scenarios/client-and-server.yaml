# The server starts first, on a free port. Then the client runs twice, in one fresh folder.
name: a note that was saved can be exported
services:
  api:
    execute: [node, "{{dir}}/programs/notes-server.js", "{{port.api}}"]
    ready: { port: "{{port.api}}" }
    should-lack: Error
target:
  execute: [node, "{{dir}}/programs/notes-client.js", add]
  env: { NOTES_URL: "http://127.0.0.1:{{port.api}}/" }
  cwd: "{{tmp}}"
steps:
  - { wait-for: "Note:", command: buy milk, should-have: Saved }
  - { with: api, should-have: Stored note 1 }
should-have: { terminal: restored }
changes: {}
then:
  - target: [node, "{{dir}}/programs/notes-client.js", export]
    should-have: { file: notes.txt, equals: buy milk }
    changes: { created: notes.txt }
