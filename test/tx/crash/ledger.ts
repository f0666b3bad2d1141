import { buildSync } from 'esbuild';
import { spawn } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { createEngine } from '../../../src';
import type { TestDatabase } from '../../support/databases';
import { listFiles, repository, scratch, writeFiles } from '../../support/folders';
import type { NodePlan } from './node';

const script = path.join(scratch(), 'node.js');
buildSync({
  entryPoints: [path.join(__dirname, 'node.ts')],
  outfile: script,
  bundle: true,
  packages: 'external',
  platform: 'node',
  loader: { '.html': 'text', '.css': 'text' },
  define: { __dirname: JSON.stringify(path.join(repository, 'dist')) },
});

const running = new Set<ReturnType<typeof spawn>>();
afterEach(() => running.forEach((child) => child.kill('SIGKILL')));

/** `lines` grows with each crash point that the node passes. */
export function startNode(cwd: string, plan: NodePlan = {}) {
  const child = spawn(process.execPath, [script, JSON.stringify(plan)], {
    cwd,
    env: { ...process.env, NODE_PATH: path.join(repository, 'node_modules') },
    stdio: ['ignore', 'pipe', 'inherit'],
  });
  running.add(child);
  let output = '';
  child.stdout.setEncoding('utf8').on('data', (text) => (output += text));
  const lines = () => output.split('\n').slice(0, -1);
  const ended = new Promise<string | number | null>((resolve) =>
    child.on('close', (code, signal) => {
      running.delete(child);
      resolve(signal ?? code);
    }),
  );
  return { child, lines, ended };
}

let made = 0;

/**
 * A project that books each input into every database, an outbox with done-files, and a log that it appends to.
 * `faults` lists all that was lost, doubled or left behind.
 */
export class Ledger {
  readonly data = scratch({ 'log/all': 'start\n' });
  readonly folder: string;
  readonly #prefix = `p${++made}-`;
  readonly #names: string[] = [];
  readonly #received: string[] = [];

  constructor(
    readonly databases: readonly TestDatabase[],
    urls = databases.map(({ url }) => url),
  ) {
    this.folder = this.addProject(urls);
  }

  /** Another project folder on the same data and databases, as another machine has. */
  addProject(urls = this.databases.map(({ url }) => url)) {
    const factories = urls.map((url, index) => [`f${index}`, { url, entities: { Entry: { name: 'string' } } }]);
    return scratch({
      ...(urls.length > 0 && { 'dao-config.yaml': JSON.stringify({ factories: Object.fromEntries(factories) }) }),
      'routes/ledger.xml': `<camelContext><route id="ledger">
        <from uri="file:${this.data}/in?delay=20&amp;quietTime=0"/>
        <transacted/>
        ${urls.map((_, index) => `<to uri="dao:Entry?factory=f${index}"/>`).join('')}
        <to uri="file:${this.data}/out?doneFileName=\${file:name}.done"/>
        <to uri="file:${this.data}/log?fileName=all&amp;fileExist=Append"/>
      </route></camelContext>`,
    });
  }

  drop(count: number) {
    for (let index = 0; index < count; index++) {
      const name = `${this.#prefix}${this.#names.length}`;
      this.#names.push(name);
      writeFiles(this.data, { 'in/.arriving': contentOf(name) });
      fs.renameSync(`${this.data}/in/.arriving`, `${this.data}/in/${name}`);
    }
    return this;
  }

  /** Takes away what is in the outbox, as its reader would. */
  collect() {
    for (const name of visible(`${this.data}/out`)) {
      const whole = name.endsWith('.done') || fs.readFileSync(`${this.data}/out/${name}`, 'utf8') === contentOf(name);
      this.#received.push(whole ? name : `torn ${name}`);
      fs.unlinkSync(`${this.data}/out/${name}`);
    }
  }

  get waiting() {
    return visible(`${this.data}/in`);
  }

  /** Runs the project to its end in this process. */
  async finish(folder = this.folder) {
    const engine = await createEngine({ folder });
    await engine.start();
    await engine.idle();
    await engine.stop();
  }

  async faults() {
    this.collect();
    const names = this.#names;
    const log = fs.readFileSync(`${this.data}/log/all`, 'utf8').split(/(?<=\n)/);
    const faults = [
      ...differences('file', [...names, ...names.map((name) => `${name}.done`)], this.#received),
      ...differences('line', ['start\n', ...names.map(contentOf)], log),
      ...differences('kept', ['log/all', ...names.map((name) => `in/.camel/${name}`)], listFiles(this.data)),
      ...listFiles(this.folder, '.guanaco/nodes').map((file) => `left: ${file}`),
    ];
    for (const database of this.databases) {
      const rows = await database.query(`select name from entry where name like '${this.#prefix}%'`);
      faults.push(
        ...differences(
          'row',
          names,
          rows.map(({ name }) => String(name)),
        ),
      );
      faults.push(...(await leftIn(database)).map((row) => `left: ${JSON.stringify(row)}`));
    }
    return faults;
  }
}

const contentOf = (name: string) => `<entry name="${name}"/>\n`;

const visible = (folder: string) =>
  (fs.existsSync(folder) ? fs.readdirSync(folder) : []).filter((name) => name[0] !== '.');

async function leftIn(database: TestDatabase) {
  const decisions = await database.query('select decision_key from guanaco_decisions').catch((error) => {
    if (/no such table|n.t exist/.test(error.message)) return [];
    throw error;
  });
  const prepared = 'select gid from pg_prepared_xacts where database = current_database()';
  return [...decisions, ...(database.kind === 'postgres' ? await database.query(prepared) : [])];
}

function differences(what: string, expected: string[], found: string[]) {
  const missing = new Set(expected);
  const extra = found.filter((item) => !missing.delete(item));
  return [
    ...[...missing].map((item) => `${what} lost: ${item}`),
    ...extra.map((item) => `${what} ${expected.includes(item) ? 'doubled' : 'unexpected'}: ${item}`),
  ];
}
