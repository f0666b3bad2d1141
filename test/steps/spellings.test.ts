import { from } from '../../src';
import { startRoutes } from './support';

test('the patterns read the same in YAML, old spellings included', async () => {
  const { engine, bodies } = await startRoutes(`
- from:
    uri: direct:in
    steps:
      - setHeaders:
          headers:
            - { name: lane, constant: seen }
      - split:
          tokenize: ';'
          steps:
            - idempotent-consumer:
                simple: \${body}
                steps:
                  - loadBalance:
                      roundRobinLoadBalancer: {}
                      steps:
                        - setBody: { simple: 'left \${body}' }
                        - setBody: { simple: 'right \${body}' }
                  - circuitBreaker:
                      resilience4jConfiguration: { minimumNumberOfCalls: 5 }
                      steps:
                        - to: bean:check
                        - onFallback:
                            steps:
                              - setBody: { constant: mended }
                  - aggregate:
                      strategy-ref: '#class:GroupedBodyAggregationStrategy'
                      completion-size: 3
                      correlation-expression: { constant: all }
                      steps:
                        - toD:
                            uri: bean
                            parameters: { beanName: '\${header.lane}' }
`);
  await engine.send('direct:in', 'a;a;b;bad');
  await engine.idle();
  expect(bodies).toEqual([['left a', 'right b', 'mended']]);
});

test('in the builder, functions stand for expressions and strategies', async () => {
  const totals: unknown[] = [];
  const routes = from('direct:in')
    .loop({
      doWhile: true,
      expression: ({ body }) => Number(body) < 3,
      steps: (round) => round.setBody(({ body }) => Number(body) + 1),
    })
    .aggregate({
      correlationExpression: () => 'all',
      aggregationStrategy: (oldBody: number, newBody: number) => oldBody + newBody,
      completionSize: 2,
      steps: (group) => group.process(({ body }) => void totals.push(body)),
    });
  const { engine } = await startRoutes('', { routes });
  for (const body of [0, 10]) await engine.send('direct:in', body);
  await engine.idle();
  expect(totals).toEqual([13]);
});
