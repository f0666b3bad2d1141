import { killsAtEveryStep } from './crash/every-step';

describe('files alone', () => killsAtEveryStep(0, async () => []));
