import { ConfigError } from '../../base/errors';
import { defineDeclaration } from '../../engine/plugin/definitions';
import { option } from '../../engine/plugin/options';

const keyStore = option
  .child(
    {
      resource: option.text('Its file.').required(),
      password: option.text('Its password.'),
      type: option.ignored("the file's content tells its type"),
    },
    'The store.',
  )
  .required();

export const sslContextParameters = defineDeclaration({
  name: 'sslContextParameters',
  doc: 'Keys and trusted certificates, for the option of the same name on `https:` and `jetty:`.',
  early: true,
  options: {
    id: option.text('Its id.').required(),
    certAlias: option.text('Which key of a JKS store to use, if it has several.'),
    keyManagers: option.child(
      { keyStore, keyPassword: option.text("The key's password, if it differs from the store's.") },
      'The own key and certificate, in JKS or PKCS #12.',
    ),
    trustManagers: option.child({ keyStore }, "The certificates to trust in place of Node's own, in JKS or PEM."),
    serverParameters: option.child(
      {
        clientAuthentication: option.choice(['NONE', 'WANT', 'REQUIRE'], 'Whether callers need a trusted certificate.'),
      },
      'For an endpoint that serves.',
    ),
  },
  async declare({ id, certAlias, keyManagers, trustManagers, serverParameters }, context) {
    if (!keyManagers && !trustManagers)
      throw new ConfigError('sslContextParameters needs keyManagers or trustManagers');
    const { identityIn, trustIn } = await import('./stores');
    const { clientAuthentication: wanted = 'NONE' } = serverParameters ?? {};
    context.addBean(id, {
      ...(keyManagers && identityIn(keyManagers.keyStore, keyManagers.keyPassword, certAlias, context)),
      ...(trustManagers && trustIn(trustManagers.keyStore, context)),
      // On a server alone, so that WANT never stops a client from checking its server.
      whenServing: { requestCert: wanted !== 'NONE', rejectUnauthorized: wanted === 'REQUIRE' },
    });
  },
});
