import { suggest } from '../../base/suggest';

type Kind = 'component' | 'language' | 'format' | 'step' | 'element';

const BEAN = 'write it as a bean in JavaScript or TypeScript';

/** What Camel has and Guanaco lacks: the names, and the nearest thing that there is. */
const NEAREST: Readonly<Record<Kind, Readonly<Record<string, string>>>> = {
  component: {
    'cxf cxfrs spring-ws': 'use platform-http: or http: with xslt: for the envelope',
    'kafka mqtt paho paho-mqtt5 nats pulsar knative stomp': 'use rabbitmq:',
    'ftp ftps scp smb': 'use sftp:, or file: on a mounted folder',
    'jpa hibernate mybatis jooq mongodb': 'use dao: or sql:',
    'velocity freemarker mustache string-template xquery': 'use xslt: or the simple language',
    kamelet: 'use the component behind it, or a routeTemplate',
    'file-watch': 'use file:',
    'rest-openapi': 'use the rest DSL, or http:',
    'disruptor nmr': 'use seda:',
    'exec smtp smtps imap pop3 netty mina': BEAN,
  },
  language: {
    'groovy js javaScript python java joor mvel ognl spel el juel ruby php': `use simple, or ${BEAN} and call it with method`,
    'jq datasonnet': 'use jsonpath',
    'xquery jxpath': 'use xpath, or an xslt: step',
  },
  format: {
    'bindy beanio flatpack univocityFixed': 'use csv',
    'jaxb xstream castor jibx soap soapjaxb': 'use jacksonXml, which maps XML to plain objects',
    xmljson: 'unmarshal with jacksonXml, then marshal with json',
    'avro protobuf thrift cbor crypto pgp secureXML xmlSecurity hl7 tarFile':
      'register a format of your own as a plug-in',
  },
  step: {
    saga: 'use transacted, or onCompletion to compensate',
    serviceCall: 'use toD with an http: URI',
    'setFaultBody setOutHeader': 'use setBody, setHeader or throwException',
    'inputType outputType': 'use explicit unmarshal, marshal and validator: steps',
    kamelet: 'use a routeTemplate',
  },
  element: {
    'packageScan contextScan':
      'Java classes cannot run here; write those routes in XML, YAML or with the TypeScript builder',
    'transformers validators': 'use explicit unmarshal, marshal and validator: steps',
    keyStoreParameters: 'write it as the keyStore of an sslContextParameters',
    'authorizationPolicy authenticationManager userService':
      'check callers in a bean, or in a server or proxy in front',
    embeddedDatabase: 'use a DataSource bean; without a URL it is the embedded SQLite',
    'cxfEndpoint rsServer rsClient bus': 'use platform-http: or http: with xslt: for the envelope',
  },
};

/** The message for a name that is not known: what to use instead if Camel has it, else the likely slip. */
export function unknownName(kind: Kind, name: string, known: Iterable<string>): string {
  const kinds: Kind[] = kind === 'component' ? [kind] : [kind, 'language', 'format', 'step', 'element'];
  for (const candidate of kinds) {
    const entry = Object.entries(NEAREST[candidate]).find(([names]) => names.split(' ').includes(name));
    if (entry) return `the ${candidate} ${name} is not supported; ${entry[1]}`;
  }
  return `unknown ${kind} "${name}"${suggest(name, known)}`;
}
