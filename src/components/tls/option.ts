import type { SecureContextOptions } from 'node:tls';
import { ConfigError } from '../../base/errors';
import { option } from '../../engine/plugin/options';

export const tlsOption = option.ref<object>(
  "An `sslContextParameters` element, or a bean with Node's TLS options, such as `{ key, cert, ca }`.",
);

export function tlsOf(bean: object | undefined): SecureContextOptions | undefined {
  if (bean === undefined || ['key', 'cert', 'ca', 'pfx'].some((name) => name in bean)) return bean && { ...bean };
  throw new ConfigError('sslContextParameters must be a bean with key and cert, pfx, or ca');
}
