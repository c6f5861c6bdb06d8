// By default sshd drops connections at random while ten have yet to log in (MaxStartups). Half is left to others.
const MOST_AT_ONCE = 5;

const servers = new Map<string, { active: number; waiting: (() => void)[] }>();

/** Waits until this server can take another login. Call the result once, when the login is over. */
export async function takeLoginTurn(server: string): Promise<() => void> {
  const logins = servers.get(server) ?? { active: 0, waiting: [] };
  servers.set(server, logins);
  if (logins.active < MOST_AT_ONCE) logins.active++;
  else await new Promise<void>((resolve) => logins.waiting.push(resolve));
  return () => {
    const next = logins.waiting.shift();
    if (next) next();
    else logins.active--;
  };
}
