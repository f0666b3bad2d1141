import path from 'node:path';
import { isInside } from '../../base/paths';
import { file } from '../../components/file';
import { allOptionsOf } from '../../engine/load/endpoint-options';
import type { Instrumentation } from '../../engine/load/site';
import type { EndpointUri } from '../../model/uri';
import { builtIns } from '../../project/built-ins';

const FOLDERS = ['file', 'sftp'];
/** What is sent to these takes part in a transaction. */
const BROKERS = ['rabbitmq', 'spring-rabbitmq', 'jms'];
/** Built-in components that reach nothing outside the process but the database, which is confined apart. */
const WITHIN = [
  ...['direct', 'seda', 'log', 'mock', 'stub', 'bean', 'dataformat', 'xslt', 'xslt-saxon', 'validator'],
  ...['dao', 'sql', 'jdbc', 'timer', 'scheduler', 'cron', 'quartz', 'master', 'language', 'controlbus'],
];
const FOLDER_OPTIONS = ['move', 'moveFailed', 'preMove', 'moveExisting'];
const OUTSIDE = 'outside';

function standIn(scheme: string, place: string): string {
  const parts = place
    .replace(/^[^/]*@/, '')
    .split(/[/\\:]+/)
    .filter((part) => part !== '' && part !== '..');
  return [OUTSIDE, scheme, ...parts].join('/');
}

function confinedFolder(uri: EndpointUri): EndpointUri {
  const place = uri.path || (uri.options.find(([name]) => name === 'directoryName')?.[1] ?? '');
  const confined = (name: string): string =>
    isInside(process.cwd(), path.resolve(name)) ? name : standIn('file', name);
  const folder = uri.scheme === 'file' ? confined(place) : standIn(uri.scheme, place);
  const options = uri.options
    .filter(([name]) => name !== 'directoryName' && (uri.scheme === 'file' || name in allOptionsOf(file)))
    .map(([name, value]) => {
      const leadsOut = FOLDER_OPTIONS.includes(name) && !isInside(process.cwd(), path.resolve(folder, value));
      return [name, leadsOut ? path.resolve(standIn('file', value)) : value] as const;
    });
  return { ...uri, scheme: 'file', path: folder, options };
}

/**
 * Keeps a case inside its scratch folder. An endpoint that would reach out becomes a folder under `outside/`: a source
 * reads the files there, and what is sent is added to `sent.txt` there.
 */
export function confinement(): Instrumentation {
  const irreversible = new Set<string>();
  return {
    rewriteUri(uri, side, component) {
      if (!component || !builtIns.includes(component) || WITHIN.includes(component.name)) return uri;
      if (FOLDERS.includes(component.name)) return confinedFolder(uri);
      if (!BROKERS.includes(component.name)) irreversible.add(standIn(uri.scheme, uri.path));
      const appending = Object.entries({
        fileName: 'sent.txt',
        fileExist: 'Append',
        appendChars: '\\n',
        allowNullBody: 'true',
      });
      return {
        scheme: 'file',
        path: standIn(uri.scheme, uri.path),
        options: side === 'producer' ? appending : [],
        literal: uri.literal,
      };
    },
    onRoute(_route, hooks) {
      // A stand-in must not be safer than what it stands for, or a kill would show nothing.
      hooks.wrapProducers((send, uri) => {
        if (!irreversible.has(uri.path)) return send;
        return async (exchange) => {
          const outside = exchange.copy();
          outside.transaction = undefined;
          await send(outside);
        };
      });
    },
  };
}
