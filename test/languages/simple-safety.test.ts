import fc from 'fast-check';
import { ConfigError, DataError } from '../../src/base/errors';
import type { Context } from '../../src/engine/plugin/context';
import { defineStep } from '../../src/engine/plugin/definitions';
import { jsonpath } from '../../src/languages/jsonpath';
import { simple } from '../../src/languages/simple';
import { loadEngine } from '../support/engine';
import { compiled, refusal, tag } from './evaluate';

const SEED = 4;

/** The context that a plug-in of a user is given. */
async function pluginContext() {
  let context!: Context;
  const probe = defineStep({
    name: 'probe',
    doc: 'Keeps its context.',
    options: {},
    create: (_, given) => ((context = given), () => undefined),
  });
  await loadEngine('<route><from uri="direct:in"/><probe/></route>', { plugins: [probe] });
  return context;
}

/** Calls the plug-in itself, because the loader would collect its errors. */
async function compile(language: string, expression: string, context: Context, isCondition = false) {
  const options = { expression, option: [], allowSimple: true, allowEasyPredicate: true } as never;
  if (language === 'jsonpath') return jsonpath.create(options, { ...context, expression: async () => () => 1 });
  return isCondition ? simple.createPredicate!(options, context) : simple.create(options, context);
}

const textOf = (pieces: string[], maxLength: number) =>
  fc.array(fc.constantFrom(...pieces), { maxLength }).map((chosen) => chosen.join(''));

test('what a message says is never evaluated', async () => {
  const template =
    "${header.x}|${header.x.concat('${header.x}')}|${header.${header.x}}|${body[${header.x}]}|${iif(true, ${header.x}, b)}";
  const evaluate = await compiled(tag('simple', template), { properties: { hidden: 'no' } });
  const content = textOf(
    ['${header.other}', '${env.PATH}', '{{hidden}}', "'", ')', '}', ',', '\\n', '.length()', '$&', 'a'],
    5,
  );
  await fc.assert(
    fc.asyncProperty(content, async (x) => {
      expect(await evaluate({ body: {}, headers: { x, other: 'no' } })).toBe(`${x}|${x}${x}|||${x}`);
    }),
    { seed: SEED, numRuns: 200 },
  );
});

test('no path reaches a prototype, a function or the inside of the engine', async () => {
  class Shirt {
    number = 9;
    self() {
      return this;
    }
  }
  const context = await pluginContext();
  const names =
    'constructor __proto__ prototype getConstructor getPrototype class name self valueOf call bind __lookupGetter__ __defineGetter__ unit reader tree push clear map in'.split(
      ' ',
    );
  const steps = names.flatMap((name) => [
    `.${name}`,
    `.${name}()`,
    `[${name}]`,
    `.${name}('__proto__')`,
    `.get('${name}')`,
  ]);
  const bodies = [
    new Shirt(),
    { a: 1 },
    [1],
    'text',
    new Map([[1, 2]]),
    new Date(0),
    new Error('x'),
    Buffer.from('x'),
    Shirt,
  ];
  let reached = 0;
  await fc.assert(
    fc.asyncProperty(
      fc.constantFrom('body', 'exchange', 'headers'),
      fc.constantFrom(...bodies),
      textOf(steps, 3),
      async (root, body, path) => {
        const exchange = context.createExchange(body);
        const value = await compile('simple', `\${${root}${path}}`, context)
          .then((expression) => expression(exchange))
          .catch((error) => {
            if (!(error instanceof ConfigError || error instanceof DataError)) throw error;
            return null;
          });
        if (value === null || value === body) return;
        reached++;
        expect(typeof value).not.toBe('function');
        expect(Object.hasOwn(Object(value), 'constructor')).toBe(false);
        expect([exchange.unit, exchange.reader]).not.toContain(value);
      },
    ),
    { seed: SEED, numRuns: 4000 },
  );
  expect(reached).toBeGreaterThan(100);
  expect([bodies[2], bodies[4]]).toEqual([[1], new Map([[1, 2]])]);
});

test.each(['${body.constructor}', '${body.${header.x}()}', '${bean:${header.x}}', '${xpath(${header.x})}'])(
  '%s is refused',
  async (text) => {
    expect(await refusal(tag('simple', text))).toMatch(/cannot be reached|cannot come from a message/);
  },
);

test.each([
  [
    'simple',
    [
      '${',
      '${body',
      '${header.',
      '${date:now',
      '${iif(',
      '${random(',
      '}',
      '}',
      '(',
      ')',
      '[',
      ']',
      "'",
      '"',
      '.',
      '?.',
      ',',
      ':',
      ' ',
      ' == ',
      ' regex ',
      ' && ',
      ' ? ',
      ' : ',
      ' ?: ',
      '++',
      '\\',
      'a',
      '1',
    ],
  ],
  [
    'jsonpath',
    [
      '$',
      '@',
      '.',
      '..',
      '[',
      ']',
      '[?(',
      ')]',
      '(',
      ')',
      "'",
      '*',
      ',',
      ':',
      ' == ',
      ' in ',
      ' =~ ',
      '/',
      '&&',
      '!',
      '${body}',
      '.length()',
      'a',
      '1',
    ],
  ],
])('any %s text compiles or is refused clearly', async (language, pieces) => {
  const context = await pluginContext();
  await fc.assert(
    fc.asyncProperty(textOf(pieces, 10), fc.boolean(), async (text, isCondition) => {
      const outcome = await compile(language, text, context, isCondition).catch((error) => error);
      if (typeof outcome === 'function') return;
      expect(outcome).toBeInstanceOf(ConfigError);
      expect(outcome.message).not.toMatch(/undefined|is not a function|Cannot read/);
    }),
    { seed: SEED, numRuns: 3000 },
  );
});

test('an expression does not wait unless something in it does', async () => {
  const context = await pluginContext();
  const condition = await context.predicate(
    'simple',
    "${body.trim().length()} > 1 && '${date:now:yyyy}' != ${header.x}",
  );
  expect(condition(context.createExchange(' ab '))).toBe(true);
});
