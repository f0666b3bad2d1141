import { beanComponent } from '../components/bean';
import { directComponent } from '../components/direct';
import { logComponent } from '../components/log';
import { bodySettings } from '../engine/message/body-reader';
import { xmlSettings } from '../engine/message/xml-options';
import type { Plugin } from '../engine/plugin/definitions';
import { basicSteps } from '../steps/basic';
import { errorHandling } from '../steps/errors';
import { daoList } from './lists/dao';
import { fileList } from './lists/file';
import { formatsList } from './lists/formats';
import { netList } from './lists/net';
import { patternsList } from './lists/patterns';
import { simpleList } from './lists/simple';
import { sqlList } from './lists/sql';
import { txList } from './lists/tx';
import { xmlList } from './lists/xml';
import { projectSettings } from './settings';

/** All that an engine knows unless it is taught more. */
export const builtIns: readonly Plugin[] = [
  ...[projectSettings, bodySettings, xmlSettings, directComponent, logComponent, beanComponent],
  ...basicSteps,
  ...errorHandling,
  ...xmlList,
  ...daoList,
  ...sqlList,
  ...txList,
  ...fileList,
  ...patternsList,
  ...simpleList,
  ...formatsList,
  ...netList,
];
