import { startCli } from '../support/cli';
import { call } from '../support/http';
import { scratch } from '../support/folders';
import { until } from '../support/wait';

const running: ReturnType<typeof startCli>[] = [];
afterEach(() => Promise.all(running.splice(0).map(({ child, ended }) => (child.kill('SIGKILL'), ended))));

/** `guanaco run --listen` on a project of these files, until the test ends. It resolves when the server listens. */
export async function listening(files: Parameters<typeof scratch>[0], env: Record<string, string> = {}) {
  const cwd = scratch(files);
  const cli = startCli(cwd, ['run', '--listen', '0'], { GUANACO_TOKEN: '', ...env });
  running.push(cli);
  const url = (await until(() => {
    if (cli.child.exitCode !== null) throw new Error(cli.output.stderr);
    return /listening on (http:[^"]+)/.exec(cli.output.stderr)?.[1];
  }))!;
  const ask = (path: string, sent?: Parameters<typeof call>[1]) => call(url + path, sent);
  const json = async (path: string) => JSON.parse((await ask(path)).text);
  return { cwd, url, ask, json, ...cli };
}

/** `listening`, and the engine has started. */
export async function served(...parameters: Parameters<typeof listening>) {
  const server = await listening(...parameters);
  await until(() => server.output.stderr.includes('stop with Ctrl-C'));
  return server;
}
