import { type Command, InvalidArgumentError } from 'commander';
import type { EngineOptions } from '../project/options';

export interface ProjectFlags {
  readonly property?: Readonly<Record<string, string>>;
}

function addProperty(pair: string, earlier: Record<string, string> = {}): Record<string, string> {
  const [key, ...value] = pair.split('=');
  if (key === '' || value.length === 0) throw new InvalidArgumentError('Write it as key=value.');
  return { ...earlier, [key]: value.join('=') };
}

/** Gives a command the arguments that name a project. */
export function withProjectArguments(command: Command): Command {
  return withPropertyOption(command.argument('[paths...]', 'route files, or folders of them (default: routes)'));
}

export function withPropertyOption(command: Command): Command {
  return command.option('-p, --property <key=value>', 'sets a property; may be repeated', addProperty);
}

export function projectOptions(paths: readonly string[], { property }: ProjectFlags): EngineOptions {
  return { routes: paths.length > 0 ? paths : undefined, properties: property };
}
