import path from 'node:path';
import { Classes } from '../base/classes';
import { type Logger, silentLogger } from '../base/logger';
import { TransactionManager } from '../tx/manager';

export interface HostOptions {
  /** Where relative paths start, and where `.guanaco/` is kept. Default: the working directory. */
  readonly folder?: string;
  /** Without one, nothing is printed. */
  readonly logger?: Logger;
  /** What class names in configuration stand for: DAOs, factories, entities and custom types. */
  readonly classes?: Readonly<Record<string, unknown>>;
}

export const HOST_OPTIONS: readonly (keyof HostOptions)[] = ['folder', 'logger', 'classes'];

/** What the DAO layer takes from the program around it. An engine gives its own. */
export interface Host {
  readonly projectFolder: string;
  readonly stateFolder: string;
  readonly logger: Logger;
  readonly transactions: TransactionManager;
  /** Undefined if the name stands for nothing. */
  findClass(name: string): Promise<unknown>;
  /** For `{{name}}` and `$RUNTIME{name}`. */
  property(name: string): string | undefined;
}

export function standaloneHost({ folder = '.', logger = silentLogger, classes = {} }: HostOptions): Host {
  const projectFolder = path.resolve(folder);
  const finder = new Classes(projectFolder, classes);
  return {
    projectFolder,
    stateFolder: path.join(projectFolder, '.guanaco'),
    logger,
    transactions: new TransactionManager({ folder: projectFolder, logger }),
    findClass: (name) => finder.find(name),
    property: () => undefined,
  };
}
