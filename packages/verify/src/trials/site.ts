import { existsSync, renameSync } from 'node:fs';
import { join } from 'node:path';

/** The one path at which every copy is built and run, since programs print their paths and builds record them. */
export class Site {
  readonly root: string;
  /** Set once a command has failed merely because it had been run before, as `mkdir build && …` does. */
  mustStartClean = false;
  /**
   * What the first build made. No copy starts with any of it, and each build must link anew: a script may go on after
   * an error, and the original's program would then be compared with itself.
   */
  made: { products: string[]; linked: string[] } | undefined;
  private occupant: string | undefined;

  /** `occupant` names the copy that is there already. */
  constructor(
    readonly scratch: string,
    occupant?: string,
  ) {
    this.root = join(scratch, 'project');
    this.occupant = occupant;
  }

  enter(name: string): void {
    if (name === this.occupant) return;
    if (this.occupant !== undefined && existsSync(this.root)) renameSync(this.root, this.shelf(this.occupant));
    if (existsSync(this.shelf(name))) renameSync(this.shelf(name), this.root);
    this.occupant = name;
  }

  private shelf(name: string): string {
    return join(this.scratch, `shelved-${name}`);
  }
}
