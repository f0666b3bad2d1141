import { GuanacoError, isError } from '../base/errors';
import { type Logger, type LogLevel, silentLogger } from '../base/logger';
import { maskSecrets } from '../base/secrets';

export const LOG_LEVELS: readonly LogLevel[] = ['trace', 'debug', 'info', 'warn', 'error'];
export const LOG_FORMATS = ['text', 'json'] as const;

const COLOURS: Readonly<Record<LogLevel, number>> = { trace: 90, debug: 90, info: 32, warn: 33, error: 31 };

interface Fields {
  readonly route?: string;
  readonly logger?: string;
  readonly err?: unknown;
}

/** Our own errors say all in their message. Another's stack shows where in a bean it went wrong. */
function foreignStack(error: unknown): string | undefined {
  return isError(error) && !(error instanceof GuanacoError) && !('syscall' in error) ? error.stack : undefined;
}

/** Keeps a message's text from moving the cursor, or from passing for a log line of its own. */
function harmless(text: string): string {
  return text.replace(/\r?\n/g, '\n    ').replace(/[^\P{Cc}\n\t]/gu, '\ufffd');
}

function textLogger(least: LogLevel): Logger {
  const coloured = process.stderr.isTTY && process.stderr.hasColors();
  const paint = (colour: number, text: string): string => (coloured ? `\x1b[${colour}m${text}\x1b[0m` : text);
  const writer = (level: LogLevel) => (fields: Fields, message: string) => {
    const name = fields.logger ?? fields.route;
    const frames = level === 'error' ? (foreignStack(fields.err)?.match(/^\s+at .*/gm) ?? []).slice(0, 3) : [];
    const time = paint(90, new Date().toTimeString().slice(0, 8));
    const parts = [
      time,
      paint(COLOURS[level], level.toUpperCase().padEnd(5)),
      name && paint(36, `[${name}]`),
      harmless(maskSecrets(message)),
    ];
    process.stderr.write(
      `${[parts.filter(Boolean).join(' '), ...frames.map((frame) => paint(90, frame))].join('\n')}\n`,
    );
  };
  const levels = LOG_LEVELS.slice(LOG_LEVELS.indexOf(least));
  return { ...silentLogger, ...Object.fromEntries(levels.map((level) => [level, writer(level)])) };
}

async function jsonLogger(level: LogLevel): Promise<Logger> {
  const { default: pino } = await import('pino');
  const err = (error: unknown): unknown => {
    if (!isError(error)) return error;
    const stack = foreignStack(error);
    return { type: error.name, message: maskSecrets(error.message), stack: stack && maskSecrets(stack) };
  };
  return pino<never>(
    {
      level,
      base: { pid: process.pid },
      timestamp: pino.stdTimeFunctions.isoTime,
      formatters: { level: (label) => ({ level: label }) },
      serializers: { err, msg: (message: string) => maskSecrets(message) },
    },
    pino.destination({ fd: 2, sync: true }),
  );
}

/** Logs go to standard error: readable on a terminal, JSON lines otherwise. */
export async function createLogger(level: LogLevel, format?: (typeof LOG_FORMATS)[number]): Promise<Logger> {
  return (format ?? (process.stderr.isTTY ? 'text' : 'json')) === 'text' ? textLogger(level) : jsonLogger(level);
}
