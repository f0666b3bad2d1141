import { simpleClassName } from '../../base/classes';
import { ConfigError } from '../../base/errors';
import { nearest } from '../../base/suggest';
import { isJavaException, javaExceptionNames } from '../../engine/errors/java-classes';
import type { Context } from '../../engine/plugin/context';

/** Any name may be a user's Error class, so only one that looks like a slip, or claims to be Java's, draws a warning. */
export function checkExceptionClasses(classes: readonly string[], context: Context): void {
  if (classes.length === 0) throw new ConfigError('name at least one exception, such as java.lang.Exception');
  for (const name of classes) {
    const simple = simpleClassName(name);
    if (isJavaException(simple) || !/^(javax?|jakarta|org\.apache\.camel)\./.test(name)) continue;
    const likely = nearest(simple, javaExceptionNames());
    context.warn(
      `nothing in Guanaco raises ${name}${likely ? `; did you mean ${likely}?` : ', so only an error of that name matches'}`,
    );
  }
}
