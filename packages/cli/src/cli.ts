import { errorCode, errorMessage, UserError } from '@fortlift/engine';
import yargs from 'yargs';
import { version } from '../../../package.json';
import { applyCommand } from './commands/apply';
import { carryCommand } from './commands/carry';
import { checkCommand } from './commands/check';
import { diffCommand } from './commands/diff';
import { explainCommand } from './commands/explain';
import { graphCommand } from './commands/graph';
import { initCommand } from './commands/init';
import { installHookCommand } from './commands/install-hook';
import { migrateCommand } from './commands/migrate';
import { undoCommand } from './commands/undo';
import { verifyCommand } from './commands/verify';
import { complete } from './completion';
import { separateValues } from './project-flags';
import { styleFor, surviveClosedPipes, tell } from './terminal';

/** Runs one command line, and leaves its status in `process.exitCode`. */
export async function runCommandLine(words: string[]): Promise<void> {
  surviveClosedPipes();
  process.on('uncaughtException', (error) => {
    reportFailure(error);
    process.exit();
  });
  try {
    await yargs(separateValues(words))
      .scriptName('fortlift')
      .usage('Rewrite legacy Fortran as modern Fortran that behaves the same.\n\nUsage: $0 <command> [paths] [options]')
      .locale('en')
      .parserConfiguration({
        // The value of --fflags starts with a dash.
        'nargs-eats-options': true,
        'dot-notation': false,
        'parse-positional-numbers': false,
        'populate--': true,
      })
      .middleware(takePathsAfterDashes)
      .command(diffCommand)
      .command(applyCommand)
      .command(checkCommand)
      .command(initCommand)
      .command(verifyCommand)
      .command(migrateCommand)
      .command(carryCommand)
      .command(undoCommand)
      .command(installHookCommand)
      .command(graphCommand)
      .command(explainCommand)
      .completion('completion', 'Print the completion script for bash or zsh', complete(words))
      .demandCommand(1, 'name a command')
      .recommendCommands()
      .strict()
      .version(version)
      .alias('help', 'h')
      .wrap(Math.min(110, process.stdout.columns || 110))
      .exitProcess(false)
      .fail((message: string | null, error: Error | undefined) => {
        throw message ? new UserError(message, 'see fortlift --help') : error;
      })
      .parseAsync();
  } catch (error) {
    reportFailure(error);
  }
}

function takePathsAfterDashes(options: Record<string, unknown>): void {
  if (Array.isArray(options['--'])) options.paths = [options.paths ?? [], options['--']].flat().map(String);
}

function reportFailure(error: unknown): void {
  const { dim, red } = styleFor(process.stderr, '.').colors;
  const expected = error instanceof UserError || errorCode(error) !== undefined;
  tell(`fortlift: ${red(expected ? 'error' : 'internal error')}: ${errorMessage(error)}\n`);
  if (error instanceof UserError && error.hint) tell(`${dim(`  hint: ${error.hint}`)}\n`);
  if (process.env.FORTLIFT_DEBUG && error instanceof Error) tell(`${error.stack}\n`);
  else if (!expected)
    tell('  This is a bug in fortlift. Please report it, with the output of a run under FORTLIFT_DEBUG=1.\n');
  process.exitCode = 2;
}
