import { loadError } from '../support/engine';
import { BODY, CHECK, delay, failure, HALTED, route, SEEN, setBody, settle, start } from './support';

describe('choice, filter and their kin', () => {
  const choice = `<choice>
    <when><simple>\${body} > 100</simple>${setBody('large')}</when>
    <when><method ref="isOdd"/>${setBody('odd')}</when>
    <otherwise>${setBody('plain')}</otherwise></choice>`;

  test('choice takes the first branch that holds, also when a condition has to wait', async () => {
    const { ask } = await start(choice, { beans: { isOdd: async (body: number) => body % 2 === 1 } });
    expect([await ask(101), await ask(3), await ask(4)]).toEqual(['large', 'odd', 'plain']);
  });

  test('a condition that fails takes no branch', async () => {
    const { ask } = await start(choice, { beans: { isOdd: () => Promise.reject(new Error('no verdict')) } });
    expect(await ask(3)).toEqual(failure('no verdict'));
  });

  test('a precondition chooses once', async () => {
    const isOn = jest.fn(() => true);
    const { ask } = await start(
      `<choice precondition="true"><when><method ref="isOn"/>${setBody('on')}</when></choice>`,
      { beans: { isOn } },
    );
    expect([await ask(1), await ask(2), isOn.mock.calls.length]).toEqual(['on', 'on', 1]);
  });

  test('the route goes on after a filter, unless its steps fail', async () => {
    const { send, seen } = await start(`<filter><simple>\${body} != 'other'</simple>${CHECK}</filter>${SEEN}`);
    await send('other');
    expect(await send('bad')).toEqual(failure('refused'));
    expect(seen).toMatchObject([{ body: 'other', properties: { CamelFilterMatched: false } }]);
  });

  test('step names its steps, and stop ends the message inside it', async () => {
    const { send, seen } = await start(
      `<step id="pack"><pipeline>${SEEN}${CHECK}<stop/>${SEEN}</pipeline></step>${SEEN}`,
    );
    expect([await send('good'), await send('bad')]).toEqual([undefined, failure('refused')]);
    expect(seen.map(({ properties }) => properties.CamelStepId)).toEqual(['pack', 'pack']);
  });

  test('validate says what does not hold', async () => {
    const { ask } = await start('<validate><simple>${body} > 0</simple></validate>');
    expect([await ask(1), await ask(0)]).toEqual([1, failure(/\$\{body\} > 0 does not hold/)]);
  });

  test('script keeps the body, and transform replaces it', async () => {
    const { ask } = await start(
      '<script><method ref="check"/></script><transform><simple>${body}!</simple></transform>',
    );
    expect([await ask('go'), await ask('bad')]).toEqual(['go!', failure('refused')]);
  });
});

describe('values', () => {
  test('headers are set in order, under names that a message may give', async () => {
    const { send, seen } = await start(`<setHeaders>
        <setHeader name="a"><constant>1</constant></setHeader>
        <setHeader name="\${body}"><simple>\${header.a}2</simple></setHeader></setHeaders>
      <removeHeader name="OLD"/>${SEEN}`);
    await send('b', { old: 1 });
    expect(seen[0].headers).toEqual({ a: '1', b: '12' });
    expect(await send('')).toEqual(failure('is empty for this message'));
  });

  test('properties are removed by name and by pattern', async () => {
    const set = ['tmpA', 'tmpKeep', 'other']
      .map((name) => `<setProperty name="${name}">${BODY}</setProperty>`)
      .join('');
    const { ask } =
      await start(`${set}<removeProperties pattern="tmp*" excludePattern="tmpKeep"/><removeProperty name="other"/>
      ${setBody('${exchangeProperty.tmpA}|${exchangeProperty.tmpKeep}|${exchangeProperty.other}')}`);
    expect(await ask('x')).toBe('|x|');
  });

  test('a global variable outlives the message, and a plain one does not', async () => {
    const { ask } =
      await start(`<setHeader name="before"><simple>\${variable.global:last}/\${variable.own}</simple></setHeader>
      <setVariables><setVariable name="global:last">${BODY}</setVariable><setVariable name="own">${BODY}</setVariable></setVariables>
      <convertVariableTo name="own" toName="number" type="Integer"/><removeVariable name="own"/>
      ${setBody('${header.before} ${variable.number} ${variable.own}.')}`);
    expect([await ask('07'), await ask('08')]).toEqual(['/ 7 .', '07/ 8 .']);
    expect(await ask('x')).toEqual(failure('"x" cannot be converted to Integer'));
  });

  test('a conversion fails on a missing header, unless it is not mandatory', async () => {
    const { ask } = await start(
      `<convertHeaderTo name="a" type="Long" mandatory="false"/><convertHeaderTo name="b" type="Boolean"/>${setBody('${header.b}')}`,
    );
    expect([await ask('', { a: 'x', b: 'TRUE' }), await ask('')]).toEqual([true, failure('no header b')]);
  });

  const legacy = Buffer.from('Köln\r\n', 'latin1');

  test('bytes are read by the charset that is named', async () => {
    const { ask } = await start('<convertBodyTo type="String" charset="ISO-8859-1"/>');
    expect(await ask(legacy)).toBe('Köln\r\n');
  });

  test.each([
    [undefined, failure('set the charset option'), 'A\x01\ufffd'],
    ['always', 'K\ufffdln\r\n', 'A\x01\ufffd'],
    ['never', failure('set the charset option'), failure('set the charset option')],
  ])('without one, and replaceBadBytes=%s, legacy text gives %j and binary data %j', async (mode, text, binary) => {
    const properties = mode ? { 'guanaco.convert.replaceBadBytes': mode } : undefined;
    const { ask, warnings } = await start('<convertBodyTo type="String"/>', { properties });
    expect([await ask(legacy), await ask(Buffer.from([0x41, 1, 0xff]))]).toEqual([text, binary]);
    expect(warnings().includes('U+FFFD')).toBe(mode !== 'never');
  });

  test('sort orders texts as texts and numbers as numbers, or as a comparator says', async () => {
    const plain = await start('<sort/>');
    expect([await plain.ask('9,10,1'), await plain.ask([9, 10, 1])]).toEqual([
      ['1', '10', '9'],
      [1, 9, 10],
    ]);
    expect(await plain.ask([1, 'x'])).toEqual(failure('cannot be compared'));
    const { ask } = await start(`<sort comparator="down">${BODY}</sort>`, {
      beans: { down: (a: number, b: number) => b - a },
    });
    expect(await ask([1, 3, 2])).toEqual([3, 2, 1]);
  });

  test('claimCheck brings back what its filter names', async () => {
    const { send, seen } = await start(`<claimCheck operation="Set" key="first"/><claimCheck operation="Push"/>
      ${setBody('changed')}<removeHeaders pattern="*"/>
      <claimCheck operation="GetAndRemove" key="first" filter="header:a*"/>${SEEN}
      <claimCheck operation="Get" key="first"/>${SEEN}<claimCheck operation="Pop" filter="--header:a"/>${SEEN}`);
    await send('whole', { a: 1, b: 2 });
    expect(seen.map(({ body, headers }) => [body, headers])).toEqual([
      ['changed', { a: 1 }],
      ['changed', { a: 1 }],
      ['whole', { b: 2 }],
    ]);
    expect(await loadError(route('direct:a', '<claimCheck operation="Get"/>'))).toContain('Get needs a key');
  });
});

describe('loop', () => {
  test('a failure ends it', async () => {
    const { send, bodies } = await start(
      `<loop><constant>5</constant>${setBody('${body}a')}${setBody('${body.replace("aa", "ad")}')}${CHECK}${SEEN}</loop>`,
    );
    expect([await send('b'), bodies]).toEqual([failure('bad is refused'), ['ba']]);
  });

  test('a count that is no number fails the message', async () => {
    const { send } = await start(`<loop>${BODY}${SEEN}</loop>`);
    expect(await send('many')).toEqual(failure('must be a whole number, but is "many"'));
  });

  test('an endless one gives way to a stop', async () => {
    const { send, engine } = await start(`<loop doWhile="true"><simple>1 &lt; 2</simple>${setBody('x')}</loop>`);
    const sent = send();
    await settle();
    await engine.stop({ timeout: 0 });
    expect(await sent).toEqual(HALTED);
  });

  test('breakOnShutdown ends it as a success', async () => {
    const { send, engine, advance, bodies } = await start(
      `<loop breakOnShutdown="true"><constant>9</constant>${delay(10)}${SEEN}</loop>`,
    );
    const sent = send('x');
    await advance(15);
    const stopped = engine.stop();
    await advance(100);
    await stopped;
    expect([await sent, bodies]).toEqual([undefined, ['x', 'x']]);
  });
});
