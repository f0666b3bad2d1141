import { httpComponent } from '../../components/http';
import { httpSettings } from '../../components/http-server/settings';
import { platformHttpComponent } from '../../components/platform-http';
import { jettyComponent } from '../../components/platform-http/jetty';
import { rabbitmqComponent, springRabbitmqComponent } from '../../components/rabbitmq';
import { brokerBeans } from '../../components/rabbitmq/beans';
import { jmsComponent } from '../../components/rabbitmq/jms';
import { rabbitmqSettings } from '../../components/rabbitmq/settings';
import { restComponent } from '../../components/rest/component';
import { restConfigurationDeclaration } from '../../components/rest/configuration';
import { restDeclaration } from '../../components/rest';

export const netList = [
  restDeclaration,
  restConfigurationDeclaration,
  restComponent,
  httpSettings,
  platformHttpComponent,
  jettyComponent,
  httpComponent,
  rabbitmqSettings,
  rabbitmqComponent,
  springRabbitmqComponent,
  jmsComponent,
  ...brokerBeans,
] as const;
