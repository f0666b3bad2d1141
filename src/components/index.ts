import { beanComponent } from './bean';
import { controlBusComponent } from './controlbus';
import { cronComponent } from './cron';
import { quartzComponent } from './cron/quartz';
import { daoComponent, daoFactoryBean } from './dao';
import { dataFormatComponent } from './dataformat';
import { directComponent } from './direct';
import { file } from './file';
import { fileSettings } from './file/options';
import { httpComponent } from './http';
import { httpSettings } from './http-server/settings';
import { languageComponent } from './language';
import { logComponent } from './log';
import { master } from './master';
import { mockComponent, stubComponent } from './mock';
import { platformHttpComponent } from './platform-http';
import { jettyComponent } from './platform-http/jetty';
import { rabbitmqComponent, springRabbitmqComponent } from './rabbitmq';
import { brokerBeans } from './rabbitmq/beans';
import { jmsComponent } from './rabbitmq/jms';
import { rabbitmqSettings } from './rabbitmq/settings';
import { restDeclaration } from './rest';
import { restComponent } from './rest/component';
import { restConfigurationDeclaration } from './rest/configuration';
import { schedulerComponent } from './scheduler';
import { seda } from './seda';
import { sftp } from './sftp';
import { jdbc, sql, sqlComponentBean } from './sql';
import { streamComponent } from './stream';
import { timerComponent } from './timer';
import { sslContextParameters } from './tls';
import { validator } from './validator';
import { workerSettings } from './xml-workers/settings';
import { xslt, xsltSaxon } from './xslt';

/** The built-in components, with the beans and settings that belong to them. */
export const components = [
  beanComponent,
  ...brokerBeans,
  controlBusComponent,
  cronComponent,
  daoComponent,
  daoFactoryBean,
  dataFormatComponent,
  directComponent,
  file,
  fileSettings,
  httpComponent,
  httpSettings,
  jdbc,
  jettyComponent,
  jmsComponent,
  languageComponent,
  logComponent,
  master,
  mockComponent,
  platformHttpComponent,
  quartzComponent,
  rabbitmqComponent,
  rabbitmqSettings,
  restComponent,
  restConfigurationDeclaration,
  restDeclaration,
  schedulerComponent,
  seda,
  sftp,
  springRabbitmqComponent,
  sql,
  sqlComponentBean,
  sslContextParameters,
  streamComponent,
  stubComponent,
  timerComponent,
  validator,
  workerSettings,
  xslt,
  xsltSaxon,
] as const;
