      PROGRAM FALL
      IMPLICIT REAL*8 (A-H,O-Z)
      DIMENSION V(3)
      COMMON /PHYS/ G, DT
      DATA V /1.D0, -1.D0, 2.D0/
      G = 9.81D0
      DT = 0.1D0
      CALL STEP(3, V)
      PRINT *, V
      END
