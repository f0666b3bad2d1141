import { option, type Options } from '../../engine/plugin/options';
import { tlsOption } from '../tls/option';

const POOL = 'connections are opened as they are needed, and kept for a few seconds';
const JAVA_CLIENT = 'there is no Java HTTP client to configure';
const NO_PROXY = 'requests go straight to the server';

/** An option that is not declared here becomes part of the query, so those of Camel that do nothing are listed too. */
export const clientOptions = {
  httpMethod: option.text('By default the header `CamelHttpMethod`; else GET with a query or no body, else POST.'),
  bridgeEndpoint: option.boolean('Ignores `CamelHttpUri`, so that a request can be passed on.').default(false),
  throwExceptionOnFailure: option.boolean('Whether a status outside `okStatusCodeRange` fails.').default(true),
  okStatusCodeRange: option.text('Statuses and ranges of them, separated by commas.').default('200-299'),
  connectTimeout: option.duration('How long connecting may take.').default('10s'),
  responseTimeout: option.duration('How long the whole call may take; 60 s by default, and 0 has no end.'),
  socketTimeout: option.duration('The same as `responseTimeout`.'),
  soTimeout: option.duration('The same as `responseTimeout`.'),
  requestTimeout: option.duration('The same as `responseTimeout`.'),
  httpClient: option.map('Of these, `connectTimeout`, `responseTimeout`, `socketTimeout` and `soTimeout` work.'),
  followRedirects: option.boolean('Follows up to ten redirects. No credential goes to another server.').default(false),
  forwardCredentials: option.boolean("Passes on the credentials of the route's own caller.").default(false),
  authMethod: option.choice(['Basic', 'Bearer'], 'Follows from the other `auth` options.'),
  authUsername: option.text('For Basic authentication, which is sent without being asked for.'),
  authPassword: option.text('Its password.'),
  authBearerToken: option.text('For Bearer authentication.'),
  sslContextParameters: tlsOption,
  copyHeaders: option.boolean("Whether the message keeps its headers beside the response's.").default(true),
  skipRequestHeaders: option.boolean("Sends none of the message's headers but its type.").default(false),
  skipResponseHeaders: option.boolean("Takes none of the response's headers but its type.").default(false),
  skipControlHeaders: option.boolean('Ignores `CamelHttpPath` and `CamelHttpQuery`.').default(false),
  ignoreResponseBody: option.boolean('Leaves the body empty.').default(false),
  getWithBody: option.boolean('Sends the body with a GET too.').default(false),
  deleteWithBody: option.boolean('Sends the body with a DELETE too.').default(false),
  connectionClose: option.boolean('Uses a new connection for each request.').default(false),
  preserveHostHeader: option.boolean("Sends the message's `Host` header.").default(false),
  customHostHeader: option.text('The `Host` header to send.'),
  userAgent: option.text('The `User-Agent` header to send.'),
  authenticationPreemptive: option.ignored('credentials are always sent at once'),
  authMethodPriority: option.ignored('there is one method for each kind of credential'),
  authHost: option.ignored("credentials go only to the endpoint's server"),
  disableStreamCache: option.ignored('a body can always be read again'),
  chunked: option.ignored('a request always states its length'),
  maxTotalConnections: option.ignored(POOL),
  connectionsPerRoute: option.ignored(POOL),
  connectionRequestTimeout: option.ignored(POOL),
  connectionTimeToLive: option.ignored(POOL),
  keepAlive: option.ignored(POOL),
  useSystemProperties: option.ignored('there are no Java system properties'),
  automaticRetriesDisabled: option.ignored('retries are up to the error handler'),
  cookieManagementDisabled: option.ignored('no cookies are kept'),
  clearExpiredCookies: option.ignored('no cookies are kept'),
  ...refused(JAVA_CLIENT, 'httpClientConfigurer clientBuilder clientConnectionManager httpContext httpBinding'),
  ...refused('set the Cookie header in the route', 'cookieHandler cookieStore'),
  ...refused('use removeHeaders; Camel* headers never cross HTTP', 'headerFilterStrategy'),
  ...refused('certificates are always checked; give sslContextParameters a ca', 'x509HostnameVerifier'),
  ...refused('NTLM is not spoken', 'authDomain'),
  ...refused(NO_PROXY, 'proxyHost proxyPort proxyAuthHost proxyAuthPort proxyAuthScheme proxyAuthMethod'),
  ...refused(NO_PROXY, 'proxyAuthUsername proxyAuthPassword proxyAuthDomain'),
  ...refused(
    'fetch the token in the route, and set the Authorization header',
    'oauth2ClientId oauth2ClientSecret oauth2TokenEndpoint oauth2Scope',
  ),
  transferException: option.refused('Java exceptions cannot be serialised', false),
  multipartUpload: option.refused('build the multipart body in a bean', false),
};

function refused(advice: string, names: string): Record<never, never> {
  return Object.fromEntries(names.split(' ').map((name) => [name, option.refused(advice)]));
}

export type ClientOptions = Options<typeof clientOptions>;
