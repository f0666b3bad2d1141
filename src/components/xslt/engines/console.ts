import { format } from 'node:util';

const METHODS = ['log', 'info', 'warn', 'error'] as const;

/** Takes what a library prints while `work` runs. Only for a worker thread, which does one job at a time. */
export async function capturingConsole<T>(onLine: (text: string) => void, work: () => T | Promise<T>): Promise<T> {
  const printer: Pick<Console, (typeof METHODS)[number]> = globalThis.console;
  const originals = Object.fromEntries(METHODS.map((name) => [name, printer[name]]));
  for (const name of METHODS) printer[name] = (...values: unknown[]) => onLine(format(...values));
  try {
    return await work();
  } finally {
    Object.assign(printer, originals);
  }
}
