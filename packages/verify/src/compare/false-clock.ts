import { preloadLibrary } from '@fortlift/builds';

/**
 * Shows a program another date, and time that passes faster and with every look at it. Only the program's own code and
 * its Fortran and OpenMP libraries are deceived: shells, test runners and MPI keep their real timeouts.
 */
const source = String.raw`
#define _GNU_SOURCE
#include <dlfcn.h>
#include <string.h>
#include <sys/auxv.h>
#include <sys/resource.h>
#include <sys/time.h>
#include <sys/times.h>
#include <time.h>
#define REAL(name) ((__typeof__(&name))dlsym(RTLD_NEXT, #name))
#define LEAD lead(__builtin_return_address(0))
static const long later = ((((366 + 31 + 1) * 24 + 1) * 60L + 1) * 60 + 1);
static long long looks, ahead;
/* In microseconds; 0 for a caller that gets the truth. */
static long long lead(void *caller) {
  Dl_info from, program;
  if (!dlsym(RTLD_DEFAULT, "_gfortran_st_write") || !dladdr(caller, &from)) return 0;
  dladdr((void *)getauxval(AT_ENTRY), &program);
  if (from.dli_fbase != program.dli_fbase && !strstr(from.dli_fname, "libgfortran") && !strstr(from.dli_fname, "libgomp")) return 0;
  looks++;
  return ahead += looks < 40 ? 1111111 : looks < 4000 ? 11111 : 11;
}
static void advance(struct timeval *time, long long by) {
  by += time->tv_usec;
  time->tv_sec += by / 1000000;
  time->tv_usec = by % 1000000;
}
int clock_gettime(clockid_t id, struct timespec *time) {
  int status = REAL(clock_gettime)(id, time);
  long long by = LEAD * 1000;
  if (status || !by) return status;
  by += time->tv_nsec;
  time->tv_sec += by / 1000000000 + (id == CLOCK_REALTIME ? later : 0);
  time->tv_nsec = by % 1000000000;
  return 0;
}
int gettimeofday(struct timeval *time, void *zone) {
  int status = REAL(gettimeofday)(time, zone);
  long long by = LEAD;
  if (!status && by) advance(time, by + later * 1000000LL);
  return status;
}
time_t time(time_t *copy) {
  long long by = LEAD;
  time_t now = REAL(time)(0) + (by ? later + by / 1000000 : 0);
  if (copy) *copy = now;
  return now;
}
int getrusage(__rusage_who_t who, struct rusage *usage) {
  int status = REAL(getrusage)(who, usage);
  long long by = LEAD;
  if (!status) advance(&usage->ru_utime, by), advance(&usage->ru_stime, by / 3);
  return status;
}
clock_t clock(void) { return REAL(clock)() + LEAD; }
clock_t times(struct tms *used) {
  clock_t by = LEAD / 10000, now = REAL(times)(used);
  if (used) used->tms_utime += by, used->tms_stime += by / 3;
  return now + by;
}
`;

/**
 * The environment for a run under a false clock, where the system allows one. Two honest runs in a row print the same
 * date, and often the same 0.00 seconds.
 */
export function falseClock(folder: string): Promise<Record<string, string> | undefined> {
  return preloadLibrary(folder, 'clock', source);
}
