import type { Logger, LogLevel } from '../../base/logger';
import { type Option, option } from './options';

const LEVELS = ['TRACE', 'DEBUG', 'INFO', 'WARN', 'ERROR', 'OFF'] as const;
export type CamelLogLevel = (typeof LEVELS)[number];

export function logLevelOption(doc: string): Option<CamelLogLevel | undefined> {
  return option.choice(LEVELS, doc);
}

export function logAt(logger: Logger, level: CamelLogLevel, fields: object, message: string): void {
  if (level !== 'OFF') logger[level.toLowerCase() as LogLevel](fields, message);
}
