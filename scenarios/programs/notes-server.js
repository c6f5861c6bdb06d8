import { createServer } from 'node:http';
import { text } from 'node:stream/consumers';

const notes = [];

createServer(async (request, response) => {
  if (request.method === 'POST') {
    notes.push(await text(request));
    console.log(`Stored note ${notes.length}`);
  }
  response.end(JSON.stringify(notes));
}).listen(process.argv[2], '127.0.0.1');
