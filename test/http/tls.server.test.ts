import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { scratch } from '../support/folders';
import { reply, route, startServing } from './support';

test('https is served, and called with the certificate checked', async () => {
  const cwd = scratch();
  const request =
    'req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -keyout key -out cert -subj /CN=localhost';
  execFileSync('openssl', [...request.split(' '), '-addext', 'subjectAltName=IP:127.0.0.1'], { cwd, stdio: 'ignore' });
  const [key, cert] = ['key', 'cert'].map((name) => fs.readFileSync(path.join(cwd, name), 'utf8'));
  const { url, engine } = await startServing(
    route('jetty:https://127.0.0.1:0/in?sslContextParameters=#own', reply('safe')),
    {
      beans: { own: { key, cert }, trust: { ca: cert } },
    },
  );
  expect(await engine.request(`${url}/in?sslContextParameters=#trust`)).toBe('safe');
  await expect(engine.request(`${url}/in`)).rejects.toThrow('self-signed certificate');
});
