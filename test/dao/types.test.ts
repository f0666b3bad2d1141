import fs from 'node:fs';
import path from 'node:path';
import { execFile } from 'node:child_process';
import { promisify } from 'node:util';
import { repository, scratch, writeFiles } from '../support/folders';

const tsc = (folder: string, project: string) =>
  promisify(execFile)(process.execPath, [require.resolve('typescript/lib/tsc.js'), '-p', project], {
    cwd: folder,
  }).catch((error) => error);

test("users' code is typed from the entity definition, against the declarations that are published", async () => {
  const folder = scratch();
  fs.symlinkSync(path.join(repository, 'node_modules'), path.join(folder, 'node_modules'));
  fs.cpSync(path.join(repository, 'test/fixtures/dao/typed-use.ts'), path.join(folder, 'use.ts'));
  fs.cpSync(path.join(repository, 'examples/customer'), path.join(folder, 'example'), { recursive: true });
  const base = path.join(repository, 'tsconfig.json');
  const typeRoots = [path.join(repository, 'node_modules/@types')];
  writeFiles(folder, {
    'library.json': JSON.stringify({
      extends: base,
      compilerOptions: { outDir: 'types', noCheck: true, typeRoots },
      include: [path.join(repository, 'src/dao/index.ts')],
    }),
    'user.json': JSON.stringify({
      extends: base,
      compilerOptions: { rootDir: '.', outDir: 'out', typeRoots, paths: { 'guanaco/dao': ['./types/dao/index.d.ts'] } },
      include: ['use.ts', 'example'],
    }),
  });
  expect((await tsc(folder, 'library.json')).stdout).toBe('');
  expect((await tsc(folder, 'user.json')).stdout).toBe('');
}, 240_000);
