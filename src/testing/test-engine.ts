import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { ConfigError } from '../base/errors';
import { suggest } from '../base/suggest';
import { wildcard } from '../base/wildcard';
import { recordings } from '../components/mock/recordings';
import type { Instrumentation } from '../engine/load/site';
import { type EndpointUri, parseUri } from '../model/uri';
import { Engine } from '../project/engine';
import { loadProject, type Project } from '../project/load';
import type { EngineOptions } from '../project/options';
import { Mock } from './mock';
import { scratchStores } from './scratch-stores';

export interface TestEngineOptions extends EngineOptions {
  /** Endpoints to put in the place of others. A key is a URI without its options, and may end in `*`. */
  readonly replace?: Readonly<Record<string, string>>;
}

export class TestEngine extends Engine {
  readonly #project: Project;

  /** @internal */
  constructor(project: Project) {
    super(project);
    this.#project = project;
  }

  /** The endpoint `mock:name`. */
  mock(name: string): Mock {
    const uri = /^(mock|stub):/.test(name) ? name : `mock:${name}`;
    return new Mock(uri, this.#project.context.service(recordings)(uri));
  }
}

const addressOf = ({ scheme, path }: EndpointUri): string => `${scheme}:${path}`;

interface Rule {
  readonly pattern: string;
  readonly matches: (address: string) => boolean;
  readonly uri: EndpointUri;
}

class Replacements implements Instrumentation {
  readonly #rules: readonly Rule[];
  readonly #seen = new Set<string>();

  constructor(replace: Readonly<Record<string, string>>) {
    this.#rules = Object.entries(replace).map(([pattern, uri]) => {
      const address = pattern.replace('://', ':');
      return { pattern, matches: wildcard(address), uri: parseUri(uri) };
    });
  }

  readonly rewriteUri = (uri: EndpointUri): EndpointUri => {
    this.#seen.add(addressOf(uri));
    return this.#rules.find(({ matches }) => matches(addressOf(uri)))?.uri ?? uri;
  };

  /** A slip in a key would leave the real endpoint in place. A wildcard may be meant for a URI that comes later. */
  check(): void {
    const unused = this.#rules.find(({ pattern, matches }) => !pattern.endsWith('*') && ![...this.#seen].some(matches));
    if (unused) throw new ConfigError(`replace: no route uses ${unused.pattern}${suggest(unused.pattern, this.#seen)}`);
  }
}

/**
 * Like `createEngine`, with endpoints replaced and mocks at hand. Whatever the configuration says, rows and the engine's
 * state go to a temporary folder, which `stop` removes.
 */
export async function createTestEngine({ replace = {}, ...options }: TestEngineOptions = {}): Promise<TestEngine> {
  const stateFolder = fs.mkdtempSync(path.join(os.tmpdir(), 'guanaco-test-'));
  const remove = (): void => fs.rmSync(stateFolder, { recursive: true, force: true });
  let project: Project | undefined;
  try {
    const replacements = new Replacements(replace);
    project = await loadProject({ ...options, stateFolder, instrumentation: [scratchStores(), replacements] });
    replacements.check();
  } catch (error) {
    await project?.supervisor.stop(0);
    remove();
    throw error;
  }
  project.context.events$.subscribe({ complete: remove });
  return new TestEngine(project);
}
