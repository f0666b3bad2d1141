import { ConfigError, toError } from '../../base/errors';
import { suggest } from '../../base/suggest';
import type { Problems } from '../../model/problems';
import type { SettingsPlugin } from '../plugin/definitions';
import type { Options, Schema } from '../plugin/options';
import type { Placeholders } from './placeholders';
import { parseScalar } from './scalars';

const PREFIX = 'guanaco.';

function read(settings: SettingsPlugin, placeholders: Placeholders): Options<Schema> {
  const values = Object.entries(settings.options).map(([name, { spec }]) => {
    const key = `${PREFIX}${settings.name}.${name}`;
    const text = placeholders.property(key) ?? spec.default ?? (spec.kind === 'list' ? '' : undefined);
    try {
      return [name, text === undefined ? undefined : parseScalar(text, spec)] as const;
    } catch (error) {
      throw new ConfigError(`${key}: ${toError(error).message}`, { cause: error });
    }
  });
  return Object.fromEntries(values);
}

/** The engine-wide settings: properties named `guanaco.<group>.<option>`. */
export class Settings {
  readonly #read = new Map<SettingsPlugin, Options<Schema>>();

  constructor(private readonly placeholders: Placeholders) {}

  get<S extends Schema>(settings: SettingsPlugin<S>): Options<S> {
    if (!this.#read.has(settings)) this.#read.set(settings, read(settings, this.placeholders));
    return this.#read.get(settings) as Options<S>;
  }

  /** Refuses a setting that nothing declares, and a value that does not fit. */
  check(declared: readonly SettingsPlugin[], problems: Problems): void {
    const known = declared.flatMap(({ name, options }) =>
      Object.keys(options).map((option) => `${PREFIX}${name}.${option}`),
    );
    for (const key of this.placeholders.keys()) {
      if (key.startsWith(PREFIX) && !known.includes(key))
        problems.add('error', `unknown setting ${key}${suggest(key, known)}`, problems.find(key));
    }
    for (const settings of declared) {
      try {
        this.get(settings);
      } catch (error) {
        problems.addError(error, problems.find(toError(error).message.split(':')[0]));
      }
    }
  }
}
