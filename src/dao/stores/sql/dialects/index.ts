import type { SqlSettings } from '../settings';
import type { Dialect } from './dialect';

/** Loads the dialect, and with it the driver. */
export async function loadDialect(settings: SqlSettings, projectFolder: string): Promise<Dialect> {
  switch (settings.address.kind) {
    case 'sqlite':
      return (await import('./sqlite')).sqlite(settings);
    case 'postgres':
      return (await import('./postgres')).postgres(settings);
    case 'mysql':
      return (await import('./mysql')).mysql(settings, projectFolder);
    case 'mssql':
      return (await import('./mssql')).mssql(settings, projectFolder);
  }
}
