import { bean } from './bean';
import { log } from './log';
import { processStep } from './process';
import { to } from './to';

export const basicSteps = [to, bean, processStep, log] as const;
