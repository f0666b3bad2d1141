import { loadError, startEngine } from '../support/engine';

const through = (step: string, beans = '') =>
  `<beans>${beans}<camelContext><route><from uri="direct:in"/>${step}</route></camelContext></beans>`;

async function reply(step: string, options: Parameters<typeof startEngine>[1], body: unknown = 'order', beans = '') {
  const { engine } = await startEngine(through(step, beans), options);
  return engine.request('direct:in', body, { Rate: 3 });
}

describe('binding', () => {
  test.each([
    ['a function', (body) => `${body}!`],
    ['an async function', async (body) => `${body}!`],
    ['an object with one method', { transform: (body) => `${body}!` }],
    [
      'a class',
      class {
        transform(order) {
          return `${order}!`;
        }
        setRate() {}
      },
    ],
    ['a processor', { process: (exchange) => void (exchange.body = `${exchange.text()}!`), other() {} }],
  ])('calls %s, and gives it text', async (_, shout) => {
    expect(await reply('<bean ref="shout"/>', { beans: { shout } }, Buffer.from('Größe'))).toBe('Größe!');
  });

  test('binds parameters by their names', async () => {
    const bean = (headers, bytes, exchange) => [headers.rate, bytes.length, exchange.pattern];
    expect(await reply('<to uri="bean:bean"/>', { beans: { bean } }, 'ä')).toEqual([3, 2, 'InOut']);
  });

  test('keeps every digit of a long that the route writes', async () => {
    const bean = { show: (id) => String(id) };
    expect(await reply('<bean ref="bean" method="show(9007199254740993)"/>', { beans: { bean } })).toBe(
      '9007199254740993',
    );

    class Account {
      constructor(readonly id) {}
      show() {
        return String(this.id);
      }
    }
    const defined = '<bean id="account" class="Account"><constructor-arg type="long" value="9007199254740993"/></bean>';
    expect(await reply('<bean ref="account"/>', { classes: { Account } }, null, defined)).toBe('9007199254740993');
  });

  test('passes the arguments that the route writes', async () => {
    const bean = { join: (...all) => all };
    expect(await reply(`<bean ref="bean" method="join(*, 5, 'a, b', true, null)"/>`, { beans: { bean } })).toEqual([
      'order',
      5,
      'a, b',
      true,
      null,
    ]);
  });

  test('no answer leaves the body, and null empties it', async () => {
    expect(await reply('<bean ref="bean"/>', { beans: { bean: () => undefined } })).toBe('order');
    expect(await reply('<bean ref="bean"/>', { beans: { bean: () => null } })).toBeNull();
  });

  test("the bean's own error reaches the caller", async () => {
    const error = new RangeError('too dear');
    await expect(reply('<bean ref="bean"/>', { beans: { bean: () => Promise.reject(error) } })).rejects.toBe(error);
  });

  test('refuses at load a method that is unclear or not there', async () => {
    const beans = { bean: { price() {}, discount() {} } };
    expect(await loadError(through('<bean ref="bean"/>'), { beans })).toContain('several methods (price, discount)');
    expect(await loadError(through('<bean ref="bean" method="prize"/>'), { beans })).toContain('did you mean price?');
    expect(await loadError(through('<bean ref="bean" method="constructor"/>'), { beans })).toContain(
      'has no method constructor',
    );
  });
});

describe('definitions', () => {
  class Pricing {
    rate = 1;
    calls: string[] = [];
    constructor(
      public currency,
      public rounding,
    ) {}
    open() {
      this.calls.push('open');
    }
    close() {
      this.calls.push('close');
    }
    self() {
      return this;
    }
  }

  test("Spring's arguments, properties, refs, placeholders and lifecycle methods", async () => {
    const beans = `
      <bean id="pricing" class="com.shop.Pricing" init-method="open" destroy-method="close">
        <constructor-arg index="1" ref="rounding"/><constructor-arg index="0" value="\${currency:EUR}"/>
        <property name="rate" value="{{rate}}"/>
        <property name="zones"><list><value>north</value><value type="int">2</value></list></property>
      </bean>`;
    const options = { classes: { Pricing }, beans: { rounding: 'up' }, properties: { rate: 1.5 } };
    const { engine } = await startEngine(through('<bean ref="pricing" method="self"/>', beans), options);
    const pricing = await engine.request<Pricing>('direct:in');
    expect(pricing).toMatchObject({ currency: 'EUR', rounding: 'up', rate: 1.5, zones: ['north', 2], calls: ['open'] });
    await engine.stop();
    expect(pricing.calls).toEqual(['open', 'close']);
  });

  test('a class that is not found lists what was tried', async () => {
    expect(await loadError(through('', '<bean id="a" class="com.shop.Pricing"/>'))).toMatch(
      /tried the classes that the host registered.*beans\/Pricing\.ts/,
    );
  });

  test('beans that need each other are refused', async () => {
    const beans =
      '<bean id="a" class="Pricing"><constructor-arg ref="b"/></bean><bean id="b" class="Pricing"><constructor-arg ref="a"/></bean>';
    expect(await loadError(through('', beans), { classes: { Pricing } })).toContain('a > b > a');
  });
});
