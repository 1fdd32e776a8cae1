#include "options.h"
      SUBROUTINE MIX(LOST
#ifdef SALT
     &               , S
#endif
     &               )
#include "column.h"
      WORD LOST
#ifdef SALT
      WORD S(NCELL)
#endif
      DO 10 K = 2, NCELL
         IF (TEMP(K).GT.TEMP(K-1)) GO TO 10
         TEMP(K) = (TEMP(K) + TEMP(K-1))/2
#ifdef SALT
         NSALTY = K
         S(K) = (S(K) + S(NSALTY-1))/2
#endif
   10 CONTINUE
      CALL BUDGET(LOST)
      END

C     Only a build that tracks heat sets the argument.
      SUBROUTINE BUDGET(LOST)
#include "column.h"
      WORD LOST
#ifdef HEAT
      LOST = SQUARE(TEMP(1) - TEMP(NCELL))
#endif
      END

      WORD FUNCTION DENSE(K)
#include "column.h"
      DENSE = 1000 - 0.2D0*TEMP(K)
#ifdef SALT
     &        + 0.8D0*SALIN(K)
#endif
      END
