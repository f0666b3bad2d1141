import { execFileSync, spawn } from 'node:child_process';
import fs from 'node:fs';
import net from 'node:net';
import os from 'node:os';
import path from 'node:path';
import { scratch } from './folders';
import { freePort } from './tcp-proxy';
import { until } from './wait';

function isListening(port: number) {
  return new Promise<boolean>((resolve) => {
    const socket = net.connect(port, '127.0.0.1', () => (socket.destroy(), resolve(true)));
    socket.on('error', () => resolve(false));
  });
}

/** An OpenSSH server of the test's own on loopback, with two host keys. It serves SFTP only, starting in `home`. */
export async function startSshd() {
  const folder = scratch();
  const at = (name: string) => path.join(folder, name);
  const keys = {
    host: ['ed25519', ''],
    hostRsa: ['rsa', ''],
    client: ['ed25519', 'open sesame'],
    stranger: ['ed25519', ''],
  };
  for (const [name, [type, passphrase]] of Object.entries(keys)) {
    execFileSync('ssh-keygen', ['-q', '-a', '1', '-t', type, '-N', passphrase, '-f', at(name)]);
  }
  const port = await freePort();
  const settings = [
    `ListenAddress 127.0.0.1:${port}`,
    `HostKey ${at('host')}`,
    `HostKey ${at('hostRsa')}`,
    `AuthorizedKeysFile ${at('client.pub')}`,
    'Subsystem sftp internal-sftp',
    `ForceCommand internal-sftp -d ${at('home')}`,
    'DisableForwarding yes',
    ...['PidFile none', 'StrictModes no', 'UsePAM no', 'PasswordAuthentication no', 'MaxStartups 100'],
  ];
  fs.writeFileSync(at('config'), settings.join('\n'));
  fs.mkdirSync(at('home'));
  // Under root, sshd wants the empty folder that its service script would make.
  if (process.getuid?.() === 0) fs.mkdirSync('/run/sshd', { recursive: true, mode: 0o755 });
  const server = spawn('/usr/sbin/sshd', ['-D', '-e', '-f', at('config')], {
    stdio: ['ignore', 'ignore', 'pipe'],
  });
  let log = '';
  server.stderr.on('data', (text) => (log += text));
  server.on('error', (error) => (log += error.message));
  await until(() => server.exitCode !== null || isListening(port));
  if (server.exitCode !== null) throw new Error(`sshd did not start: ${log}`);
  return {
    port,
    user: os.userInfo().username,
    at,
    home: at('home'),
    publicKey: (name: keyof typeof keys) =>
      fs
        .readFileSync(at(`${name}.pub`), 'utf8')
        .split(' ', 2)
        .join(' '),
    fingerprint: (name: keyof typeof keys) =>
      execFileSync('ssh-keygen', ['-lf', at(`${name}.pub`)], { encoding: 'utf8' }).split(' ')[1],
    stop: () => void server.kill(),
  };
}
