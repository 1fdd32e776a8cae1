#include "options.h"
C     Mixes a water column, with or without salt.
      PROGRAM OCEAN
      IMPLICIT NONE
#include "column.h"
      WORD DENSE, LOST
      INTEGER K
      DO 10 K = 1, NCELL
         TEMP(K) = 20.D0/K
#ifdef SALT
         SALIN(K) = 34 + 0.1D0*K
#endif
   10 CONTINUE
      LOST = -1
      CALL MIX(LOST
#ifdef SALT
     &         , SALIN
#endif
     &         )
      PRINT *, TEMP, LOST, DENSE(2)
      END
