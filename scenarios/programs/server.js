import { createServer, get } from 'node:http';

const server = createServer((request, response) => {
  response.end('ok');
  console.log(`${request.method} ${request.url} ${response.statusCode}`);
});

server.listen(0, '127.0.0.1', () => {
  const { port } = server.address();
  console.log(`Listening on port ${port}`);
  get({ host: '127.0.0.1', port, path: '/health' }, (response) => response.resume());
});
