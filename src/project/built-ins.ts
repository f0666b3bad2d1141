import { beans } from '../beans';
import { components } from '../components';
import { deadLetterSettings } from '../engine/dead-letters/settings';
import { bodySettings } from '../engine/message/body-reader';
import { xmlSettings } from '../engine/message/xml-options';
import type { Plugin } from '../engine/plugin/definitions';
import { transactionSettings } from '../engine/transactions/settings';
import { formats } from '../formats';
import { languages } from '../languages';
import { steps } from '../steps';
import { projectSettings } from './settings';

const settings = [projectSettings, bodySettings, xmlSettings, transactionSettings, deadLetterSettings];

/** All that an engine knows unless it is taught more. */
export const builtIns: readonly Plugin[] = [...settings, ...components, ...steps, ...languages, ...formats, ...beans];
