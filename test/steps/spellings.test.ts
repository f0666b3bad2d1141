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
