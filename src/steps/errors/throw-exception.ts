import { andThen } from '../../base/awaitable';
import { isClass, simpleClassName } from '../../base/classes';
import { ConfigError, isError, toError } from '../../base/errors';
import { javaException } from '../../engine/errors/java-classes';
import type { Context } from '../../engine/plugin/context';
import { defineStep } from '../../engine/plugin/definitions';
import { option } from '../../engine/plugin/options';

async function makerOf(className: string, context: Context): Promise<(message: string) => Error> {
  const found = await context.findClass(className);
  return isClass(found) ? (message) => toError(new found(message)) : (message) => javaException(className, message);
}

export const throwException = defineStep({
  name: 'throwException',
  doc: 'Fails the message with an error.',
  options: {
    exceptionType: option.text('The class: one of the project, a Java exception, or any name to catch it by.'),
    message: option.template("The error's message, in the Simple language."),
    ref: option.ref<Error>('A bean that is the error, in place of the other options.'),
  },
  async create({ exceptionType, message, ref }, context) {
    if (ref !== undefined) {
      if (!isError(ref)) throw new ConfigError('the bean that ref names is not an Error');
      return () => {
        // Each message gets an heir of the bean, because failures carry notes of their own.
        throw Object.create(ref) as Error;
      };
    }
    if (exceptionType === undefined) throw new ConfigError('throwException needs exceptionType or ref');
    const make = await makerOf(exceptionType, context);
    return (exchange) =>
      andThen(message?.(exchange) ?? simpleClassName(exceptionType), (text) => {
        throw make(exchange.reader.text(text, exchange.charset));
      });
  },
});
