import os from 'node:os';
import { ConfigError } from '../../base/errors';
import type { Position } from '../../base/position';
import type { Host } from '../host';

/** Something that the surroundings would have to supply is not there: a variable, a file or a class. */
export class UnresolvedError extends ConfigError {}

const VARIABLE = /\$(ENV|RUNTIME)\{([^{}:]+)(?::([^{}]*))?\}|\{\{(env:)?([^{}:]+)(?::([^{}]*))?\}\}/g;

/** Replaces `$ENV{NAME}`, `$RUNTIME{name}`, `{{name}}` and `{{env:NAME}}`. After a colon each may have a fallback. */
export function expandVariables(text: string, host: Host, at?: Position, chain: readonly string[] = []): string {
  return text.replace(VARIABLE, (written: string, ...groups: (string | undefined)[]) => {
    const [kind, firstName, firstFallback, env, secondName, secondFallback] = groups;
    const name = (firstName ?? secondName)!.trim();
    const fromEnvironment = kind === 'ENV' || env !== undefined;
    if (chain.includes(written)) throw new ConfigError(`${written} refers to itself`, { at });
    const value = fromEnvironment ? process.env[name] : (host.property(name) ?? systemProperty(name, host));
    const found = value ?? firstFallback ?? secondFallback;
    if (found !== undefined) return expandVariables(found, host, at, [...chain, written]);
    const example = written.replace(/\}+$/, ':fallback$&');
    throw new UnresolvedError(
      `the ${fromEnvironment ? 'environment variable' : 'property'} ${name} is not set; set it, or write ${example}`,
      { at },
    );
  });
}

/** The properties that every JVM has. */
function systemProperty(name: string, host: Host): string | undefined {
  if (name === 'user.dir') return host.projectFolder;
  if (name === 'user.home') return os.homedir();
  if (name === 'user.name') return os.userInfo().username;
  return name === 'java.io.tmpdir' ? os.tmpdir() : undefined;
}
