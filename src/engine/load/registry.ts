import { checkPlugin } from '../plugin/check';
import type { Plugin } from '../plugin/definitions';

export type PluginOf<Kind extends Plugin['kind']> = Extract<Plugin, { kind: Kind }>;

/** The plug-ins of one engine, by kind and name. A later one replaces an earlier one of the same name. */
export class Registry {
  readonly #byKind = new Map<string, Map<string, Plugin>>();

  constructor(plugins: Iterable<Plugin>) {
    for (const plugin of plugins) {
      checkPlugin(plugin);
      const named = this.#byKind.get(plugin.kind) ?? new Map<string, Plugin>();
      this.#byKind.set(plugin.kind, named);
      for (const name of [plugin.name, ...(plugin.aliases ?? [])]) named.set(name, plugin);
    }
  }

  find<Kind extends Plugin['kind']>(kind: Kind, name: string): PluginOf<Kind> | undefined {
    return this.#byKind.get(kind)?.get(name) as PluginOf<Kind> | undefined;
  }

  /** Aliases included. */
  names(kind: Plugin['kind']): string[] {
    return [...(this.#byKind.get(kind)?.keys() ?? [])];
  }

  all<Kind extends Plugin['kind']>(kind: Kind): PluginOf<Kind>[] {
    return [...new Set(this.#byKind.get(kind)?.values())] as PluginOf<Kind>[];
  }
}
