import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { loadError } from '../support/engine';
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

test("Java's key stores serve and call with a client certificate", async () => {
  const folder = scratch();
  const keytool = (line: string) => execFileSync('keytool', line.split(' '), { cwd: folder, stdio: 'ignore' });
  const own = '-keystore own.jks -storetype JKS -storepass storepass';
  keytool(`-genkeypair ${own} -keypass keypass -alias shop -keyalg RSA -dname CN=localhost -ext san=ip:127.0.0.1`);
  keytool(`-exportcert ${own} -alias shop -file shop.der`);
  keytool('-importcert -keystore trust.jks -storetype JKS -storepass storepass -file shop.der -noprompt');
  keytool(
    '-importkeystore -srckeystore own.jks -srcstorepass storepass -srcalias shop -srckeypass keypass -destkeystore own.p12 -deststorepass storepass -destkeypass storepass',
  );
  const store = (file: string) => `<keyStore resource="${file}" password="storepass"/>`;
  const trust = `<trustManagers>${store('trust.jks')}</trustManagers>`;
  const routes = `<sslContextParameters id="server"><keyManagers keyPassword="keypass">${store('own.jks')}</keyManagers>${trust}
      <serverParameters clientAuthentication="REQUIRE"/></sslContextParameters>
    <sslContextParameters id="known"><keyManagers>${store('own.p12')}</keyManagers>${trust}</sslContextParameters>
    <sslContextParameters id="nameless">${trust}</sslContextParameters>
    ${route('jetty:https://127.0.0.1:0/in?sslContextParameters=#server', reply('safe'))}`;
  const { url, engine } = await startServing(routes, { folder });
  expect(await engine.request(`${url}/in?sslContextParameters=#known`)).toBe('safe');
  await expect(engine.request(`${url}/in?sslContextParameters=#nameless`)).rejects.toThrow(
    /certificate required|hang up|ECONNRESET/,
  );
  expect(await loadError(routes.replace('"keypass"', '"other"'), { folder })).toContain('keyPassword is wrong');
  expect(await loadError(routes.replace('"storepass"', '"other"'), { folder })).toContain('its password is wrong');
}, 120_000);
