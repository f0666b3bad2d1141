import { ConfigError } from '../../base/errors';
import type { Plugin } from './definitions';

/** What each kind must have beside a name and options. */
const REQUIRED: Readonly<Record<Plugin['kind'], readonly string[]>> = {
  step: ['create'],
  component: ['path'],
  language: ['create'],
  format: ['create'],
  bean: ['create'],
  clause: ['apply'],
  declaration: ['declare'],
  settings: [],
};

/** Says what the types would have said, for a plug-in that is written in JavaScript. */
export function checkPlugin(plugin: Plugin): void {
  if (!Object.hasOwn(REQUIRED, plugin?.kind)) {
    throw new ConfigError('a plug-in must be made by defineStep, defineComponent, defineLanguage or their like');
  }
  const missing = ['name', 'options', ...REQUIRED[plugin.kind]].filter((member) => !Reflect.get(plugin, member));
  if (missing.length > 0) {
    throw new ConfigError(
      `the ${plugin.kind} plug-in ${plugin.name ?? 'without a name'} lacks ${missing.join(' and ')}`,
    );
  }
}
