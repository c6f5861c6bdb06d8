import { listOf } from './build-step.js';
import type { Place } from './model.js';
import type { PlaceValue } from './schema.js';

export function placeOf(value: PlaceValue): Place {
  const { ssh, image, container = '', engine } = value;
  if (ssh === undefined) {
    return {
      kind: image ? 'image' : 'container',
      name: image ?? container,
      user: value.user,
      engine,
      options: listOf(value.options),
    };
  }
  const login = typeof ssh === 'string' ? { ...value, host: ssh } : { ...value, ...ssh };
  return {
    kind: 'ssh',
    host: login.host,
    user: login.user,
    port: login.port,
    identityFile: login['identity-file'],
    password: login.password,
    options: listOf(login.options),
  };
}

/** How results and messages name a place. It never holds a password. */
export function describePlace(place: Place): string {
  const user = place.user ? `${place.user}@` : '';
  if (place.kind === 'ssh') return `ssh ${user}${place.host}${place.port ? `:${place.port}` : ''}`;
  return `${place.kind} ${place.name}${place.user ? ` as ${place.user}` : ''}`;
}
