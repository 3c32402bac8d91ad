// The process that converts, so that a death or a hang takes nothing else with it.
import * as library from '../../dist/index.js';
import { judge } from './judge.js';

process.on('message', async ({ input, output, options }) => process.send(await judge(library, input, output, options)));
process.send({});
