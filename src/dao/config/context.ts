import type { Logger } from '../../base/logger';
import type { Position } from '../../base/position';
import type { CustomType } from '../entity/definition';

/** What the readers of configuration files are given. */
export interface ConfigContext {
  readonly projectFolder: string;
  readonly logger: Logger;
  /** Replaces `$ENV{NAME}`, `$RUNTIME{name}` and `{{name}}`. One that is unset and has no fallback is a ConfigError. */
  expand(text: string, at?: Position): string;
  /**
   * The absolute path of a file that configuration names: looked for beside `at.file`, then in the project folder.
   * It knows `class:`, `env:`, `classpath:`, `file:` and the factory's URL transformer. A missing file is a ConfigError.
   */
  locate(location: string, at?: Position): Promise<string>;
  /** The custom type that the user registered under this name, or the class that it resolves to. */
  customType(name: string): Promise<CustomType | undefined>;
}

/** The settings of a master, with variables expanded. */
export interface MasterSettings {
  readonly properties: Readonly<Record<string, string>>;
  readonly at?: Position;
}
