C     Advance the field.
      SUBROUTINE STEP(N, X)
      IMPLICIT REAL*8 (A-H,O-Z)
      DIMENSION X(N)
      COMMON /PHYS/ G, DELT
      DO 10 I = 1, N
      IF (X(I).LT.0.D0) GO TO 10
      X(I) = X(I) + G*DELT
   10 CONTINUE
      END
