#ifndef OPTIONS_H
#define OPTIONS_H
#ifdef SINGLE
#define WORD REAL*4
#else
#define WORD REAL*8
#endif
#define NCELL 4
#define SQUARE(x) ((x)*(x))
#endif
