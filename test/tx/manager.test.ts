import { setImmediate as turn } from 'node:timers/promises';
import { listFiles } from '../support/folders';
import { until } from '../support/wait';
import { gate, project } from './support';

describe('scopes', () => {
  test.each([
    ['REQUIRED', 'new', 'same'],
    ['REQUIRES_NEW', 'new', 'new'],
    ['MANDATORY', 'refused', 'same'],
    ['SUPPORTS', 'none', 'same'],
    ['NOT_SUPPORTED', 'none', 'none'],
    ['NEVER', 'none', 'refused'],
    ['NESTED', 'new', 'same'],
  ] as const)('%s gives %s without a caller and %s with one', async (scope, without, within) => {
    const { manager } = project();
    const probe = async () => {
      const caller = manager.current;
      const seen = await manager
        .transaction(scope, async () => {
          await turn();
          return !manager.current ? 'none' : manager.current === caller ? 'same' : 'new';
        })
        .catch((error) => (error.name === 'TransactionError' && error.message.includes(scope) ? 'refused' : error));
      expect(manager.current).toBe(caller);
      return seen;
    };
    expect(await probe()).toBe(without);
    expect(await manager.transaction('REQUIRED', probe)).toBe(within);
  });

  test('a failure that the caller swallows still dooms the transaction that it joined', async () => {
    const { manager, write, folder } = project();
    const committing = manager.transaction('REQUIRED', async () => {
      await write('a');
      await manager.transaction('REQUIRED', () => Promise.reject(new Error('inner'))).catch(() => undefined);
      expect(manager.status).toBe('marked-rollback');
    });
    await expect(committing).rejects.toMatchObject({ name: 'RollbackError', cause: { message: 'inner' } });
    expect(listFiles(folder, 'out')).toEqual([]);
  });

  test('REQUIRES_NEW commits although its caller rolls back', async () => {
    const { manager, write, folder } = project();
    const outer = manager.transaction('REQUIRED', async () => {
      await write('outer');
      await manager.transaction('REQUIRES_NEW', () => write('inner'));
      throw new Error('outer');
    });
    await expect(outer).rejects.toThrow('outer');
    expect(listFiles(folder, 'out')).toEqual(['inner']);
  });

  test('NESTED undoes only its own work, also when it was doomed rather than thrown out of', async () => {
    const { manager, write, folder } = project();
    const state = manager.state<number>('numbers');
    await manager.transaction('REQUIRED', async (transaction) => {
      await write('before');
      await manager.transaction('NESTED', () => write('kept'));
      const doomed = manager.transaction('NESTED', async () => {
        await write('undone');
        await state.set('undone', 1, transaction);
        manager.setRollbackOnly();
      });
      await expect(doomed).rejects.toThrow('the nested scope was rolled back');
      expect(manager.status).toBe('active');
    });
    expect(listFiles(folder, 'out')).toEqual(['before', 'kept']);
    expect(state.keys()).toEqual([]);
  });
});

test('a NESTED scope that fails while other work runs beside it dooms the whole', async () => {
  const { manager, write, folder } = project();
  const committing = manager.transaction('REQUIRED', async () => {
    const { open, opened } = gate();
    const nested = manager.transaction('NESTED', () => opened.then(() => Promise.reject(new Error('inner'))));
    await write('beside');
    open();
    await expect(nested).rejects.toThrow('inner');
  });
  await expect(committing).rejects.toThrow('while other work ran in its transaction');
  expect(listFiles(folder, 'out')).toEqual([]);
});

describe('begin, commit and rollback', () => {
  test('only the outermost commit commits', async () => {
    const { manager, write, folder } = project();
    await manager.begin();
    await manager.begin();
    await write('a');
    await manager.commit();
    expect(listFiles(folder, 'out')).not.toContain('a');
    await manager.commit();
    expect(listFiles(folder, 'out')).toEqual(['a']);
    expect(manager.status).toBe('no-transaction');
    await expect(manager.commit()).rejects.toThrow('outside any transaction');
  });

  test('an inner rollback makes the outer commit throw', async () => {
    const { manager } = project();
    await manager.begin();
    await manager.begin();
    await manager.rollback();
    await expect(manager.commit()).rejects.toThrow('an inner scope rolled back');
  });

  test('functions that are started together each get their own', async () => {
    const { manager, write, folder } = project();
    const book = async (number: number) => {
      await manager.begin();
      await turn();
      await write(`${number}`);
      await (number % 2 ? manager.commit() : manager.rollback());
    };
    await Promise.all([1, 2, 3, 4].map(book));
    expect(listFiles(folder, 'out')).toEqual(['1', '3']);
  });

  test('a scope cannot be ended by hand', async () => {
    const { manager } = project();
    await expect(manager.transaction('REQUIRED', () => manager.commit())).rejects.toThrow('commit without begin');
  });

  test('a suspended transaction waits while another one runs', async () => {
    const { manager, write, folder } = project();
    await manager.begin();
    await write('outer');
    const outer = manager.suspend()!;
    expect(manager.current).toBeUndefined();
    await manager.begin();
    await write('inner');
    expect(() => manager.resume(outer)).toThrow('another one is current');
    await manager.commit();
    manager.resume(outer);
    await manager.rollback();
    expect(listFiles(folder, 'out')).toEqual(['inner']);
  });
});

test('a timeout rolls back at once, and the commit says why', async () => {
  const { manager, write, folder } = project();
  const slow = manager.transaction(
    'REQUIRED',
    async (transaction) => {
      await write('a');
      await until(() => transaction!.status === 'rolled-back');
      expect(listFiles(folder, 'out')).toEqual([]);
      expect(() => write('b')).toThrow('timeout of 20 ms');
    },
    { timeout: 20 },
  );
  await expect(slow).rejects.toThrow('timeout of 20 ms');
});

test('synchronizations run before the commit inside it, and after it outside', async () => {
  const { manager, write, folder } = project();
  const calls: unknown[] = [];
  const run = (beforeCompletion: () => void | Promise<void>) =>
    manager.transaction('REQUIRED', (transaction) => {
      transaction!.registerSynchronization({
        beforeCompletion,
        afterCompletion: (status) => {
          calls.push([status, manager.current]);
          throw new Error('changes nothing');
        },
      });
    });
  await run(() => write('late'));
  await expect(run(() => Promise.reject(new Error('veto')))).rejects.toThrow('veto');
  expect(calls).toEqual([
    ['committed', undefined],
    ['rolled-back', undefined],
  ]);
  expect(listFiles(folder, 'out')).toEqual(['late']);
});

test('work that was not awaited cannot join a transaction that has ended', async () => {
  const { manager, write } = project();
  const { open, opened } = gate();
  let late!: Promise<void>;
  await manager.transaction('REQUIRED', () => void (late = opened.then(() => write('late'))));
  open();
  await expect(late).rejects.toThrow('the transaction has ended (committed)');
});

describe('locks', () => {
  test('keep two managers of one project from losing an update', async () => {
    const { folder, manager } = project();
    const managers = [manager, project(folder).manager];
    const add = (one: typeof manager) =>
      one.transaction('REQUIRED', async (transaction) => {
        await transaction!.lock('counter');
        const count = one.state<number>('counts').get('n', transaction) ?? 0;
        await turn();
        await one.state('counts').set('n', count + 1, transaction);
      });
    await Promise.all(Array.from({ length: 40 }, (_, index) => add(managers[index % 2])));
    expect(manager.state('counts').get('n')).toBe(40);
  });

  test('a deadlock fails one of the two', async () => {
    const { manager } = project();
    const gates = [gate(), gate()];
    const results = await Promise.allSettled(
      [0, 1].map((own) =>
        manager.transaction('REQUIRED', async (transaction) => {
          await transaction!.lock(`${own}`);
          gates[own].open();
          await gates[1 - own].opened;
          await transaction!.lock(`${1 - own}`);
        }),
      ),
    );
    const outcomes = results.map((result) => (result.status === 'rejected' ? result.reason.name : 'committed'));
    expect(outcomes.sort()).toEqual(['ConflictError', 'committed']);
  });

  test('waiting for the suspended caller is refused', async () => {
    const { manager } = project();
    const nesting = manager.transaction('REQUIRED', async (outer) => {
      await outer!.lock('stock');
      await manager.transaction('REQUIRES_NEW', (inner) => inner!.lock('stock'));
    });
    await expect(nesting).rejects.toThrow('locked by the suspended transaction');
  });
});
