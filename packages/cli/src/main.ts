import { runCommandLine } from './cli';

void runCommandLine(process.argv.slice(2));
