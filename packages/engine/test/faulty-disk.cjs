// Preloaded into a child process. FAULT=kill:N kills it at its Nth change to the disk; FAULT=full:N makes that fail.
const fs = require('node:fs');

const [kind, at] = process.env.FAULT.split(':');
let calls = 0;
let inside = false;
for (const name of ['writeFileSync', 'renameSync', 'linkSync', 'unlinkSync', 'rmSync', 'mkdirSync', 'rmdirSync']) {
  const real = fs[name];
  fs[name] = (...args) => {
    if (inside) return real(...args);
    if (++calls === Number(at)) {
      if (name === 'writeFileSync') real(args[0], args[1].slice(0, args[1].length >> 1));
      if (kind === 'kill') process.kill(process.pid, 'SIGKILL');
      fs.writeSync(2, 'fault injected\n');
      throw Object.assign(new Error('ENOSPC: no space left on device'), { code: 'ENOSPC', syscall: name });
    }
    inside = true;
    try {
      return real(...args);
    } finally {
      inside = false;
    }
  };
}
