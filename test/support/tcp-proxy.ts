import net from 'node:net';

type Pattern = Pick<RegExp, 'test'>;

const open = new Set<{ close(): Promise<void> }>();
afterAll(() => Promise.all([...open].map((proxy) => proxy.close())));

/** A proxy on loopback in front of the server that `url` names, to stage outages without touching that server. */
export async function tcpProxy(url: string) {
  const target = new URL(url);
  const sockets = new Set<net.Socket>();
  let refusing = false;
  let trap: { pattern: Pattern; deliver: boolean; sprung: () => void } | undefined;

  const server = net.createServer({ noDelay: true }, (client) => {
    if (refusing) return void client.resetAndDestroy();
    const upstream = net.connect({ host: target.hostname, port: Number(target.port), noDelay: true });
    let onAnswer: (() => void) | undefined;
    for (const socket of [client, upstream]) {
      sockets.add(socket);
      socket.on('error', () => socket.destroy());
      socket.on('close', () => {
        sockets.delete(socket);
        client.destroySoon();
        upstream.destroySoon();
      });
    }
    client.on('data', (chunk) => {
      if (!trap?.pattern.test(chunk.toString('latin1'))) return void upstream.write(chunk);
      const { deliver, sprung } = trap;
      trap = undefined;
      onAnswer = () => {
        client.destroy();
        sprung();
      };
      if (deliver) upstream.write(chunk);
      else onAnswer();
    });
    upstream.on('data', (chunk) => (onAnswer ? onAnswer() : client.write(chunk)));
  });
  await new Promise<void>((resolve) => server.listen(0, '127.0.0.1', resolve));
  const port = (server.address() as net.AddressInfo).port;

  const proxy = {
    port,
    /** The same URL, through the proxy. */
    url: Object.assign(new URL(url), { hostname: '127.0.0.1', port: String(port) }).href,
    /** Breaks every open connection. New ones are still taken. */
    cut: () => sockets.forEach((socket) => socket.destroy()),
    /** Breaks every open connection, and resets new ones until `up`. */
    down() {
      refusing = true;
      proxy.cut();
    },
    up() {
      refusing = false;
    },
    /** Once: the next request that matches never reaches the server, and its connection breaks. Resolves then. */
    loseRequest: (pattern: Pattern) => new Promise<void>((sprung) => (trap = { pattern, deliver: false, sprung })),
    /** Once: the next request that matches is carried out, but its connection breaks in place of the answer. */
    loseAnswer: (pattern: Pattern) => new Promise<void>((sprung) => (trap = { pattern, deliver: true, sprung })),
    close() {
      open.delete(proxy);
      proxy.cut();
      return new Promise<void>((resolve) => server.close(() => resolve()));
    },
  };
  open.add(proxy);
  return proxy;
}

/** A port on loopback that nothing listens on just now. */
export async function freePort() {
  const server = net.createServer();
  await new Promise<void>((resolve) => server.listen(0, '127.0.0.1', resolve));
  const { port } = server.address() as net.AddressInfo;
  await new Promise((resolve) => server.close(resolve));
  return port;
}
