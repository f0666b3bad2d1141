import { loadError } from '../support/engine';
import { failure, route, start } from '../steps/support';

const files = { 'letter.txt': 'Dear ${body},\n100%25' };

test.each([
  ['language:simple:Dear ${body}: a+b%21', 'Ann', 'Dear Ann: a+b!'],
  ['language:simple:classpath:letter.txt', 'Ann', 'Dear Ann,\n100%25'],
  ['language:constant:resource:file:letter.txt', 'Ann', files['letter.txt']],
  ['language:simple?resourceUri=letter.txt', 'Ann', 'Dear Ann,\n100%25'],
  ['language:simple?script=Dear ${body}', 'Ann', 'Dear Ann'],
  ['language:xpath:/a/@n?resultType=Integer', '<a n="7"/>', 7],
  ['language:simple:Dear ${body}?transform=false', 'Ann', 'Ann'],
])('%s', async (uri, body, result) => {
  const { ask } = await start(`<to uri="${uri}"/>`, { files });
  expect(await ask(body)).toEqual(result);
});

test.each([
  ['language:groovy:body * 2', 'the language groovy is not supported'],
  ['language:simple', 'needs a script or its file'],
  ['language:simple:classpath:none.txt', 'none.txt'],
])('%s is refused at load', async (uri, message) => {
  expect(await loadError(route('direct:in', `<to uri="${uri}"/>`))).toContain(message);
});

test.each(['<recipientList><simple>${body}</simple></recipientList>', '<toD uri="language:simple:${body}"/>'])(
  'a message cannot bring its own script through %s',
  async (steps) => {
    const { ask } = await start(steps);
    expect(await ask('language:simple:${exchangeId}')).toEqual(failure('a script cannot come from a message'));
  },
);
