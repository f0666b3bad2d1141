import { cronComponent } from '../../components/cron';
import { quartzComponent } from '../../components/cron/quartz';
import { mockComponent, stubComponent } from '../../components/mock';
import { schedulerComponent } from '../../components/scheduler';
import { streamComponent } from '../../components/stream';
import { timerComponent } from '../../components/timer';
import { constant, exchangeProperty, header, method, ref, variable } from '../../languages/basic';
import { jsonpath } from '../../languages/jsonpath';
import { simple } from '../../languages/simple';

export const simpleList = [
  simple,
  constant,
  header,
  exchangeProperty,
  variable,
  ref,
  method,
  jsonpath,
  timerComponent,
  schedulerComponent,
  cronComponent,
  quartzComponent,
  streamComponent,
  mockComponent,
  stubComponent,
] as const;
