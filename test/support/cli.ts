import { spawn } from 'node:child_process';
import path from 'node:path';
import { repository } from './folders';

const running = new Set<ReturnType<typeof spawn>>();
afterAll(() => running.forEach((child) => child.kill('SIGKILL')));

/** Starts the built command in a project folder. `output` grows as it prints; `ended` gives how it ended. */
export function startCli(cwd: string, args: string[], env: Record<string, string> = {}) {
  const child = spawn(process.execPath, [path.join(repository, 'dist/cli.js'), ...args], {
    cwd,
    env: { ...process.env, ...env },
  });
  running.add(child);
  const output = { stdout: '', stderr: '' };
  child.stdout.setEncoding('utf8').on('data', (text) => (output.stdout += text));
  child.stderr.setEncoding('utf8').on('data', (text) => (output.stderr += text));
  const ended = new Promise<{ code: number | null; signal: string | null; stdout: string; stderr: string }>((resolve) =>
    child.on('close', (code, signal) => {
      running.delete(child);
      resolve({ code, signal, ...output });
    }),
  );
  return { child, output, ended };
}

/** Runs the built command to its end. */
export function runCli(cwd: string, args: string[], env: Record<string, string> = {}) {
  return startCli(cwd, args, env).ended;
}
