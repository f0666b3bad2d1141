import { doTry } from './do-try';
import { errorHandler, errorHandlerBeans, errorHandlerDefinition } from './error-handler';
import { onException } from './on-exception';
import { throwException } from './throw-exception';
import { redeliveryPolicyBean, redeliveryPolicyProfile } from './treatment';

export const errorHandling = [
  doTry,
  throwException,
  onException,
  errorHandler,
  errorHandlerDefinition,
  redeliveryPolicyProfile,
  redeliveryPolicyBean,
  ...errorHandlerBeans,
] as const;
