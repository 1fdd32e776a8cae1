      SUBROUTINE MERSON (F, N, T, TOUT, Y, H, TOL, W, IFLAG)
C
C     PURPOSE
C        INTEGRATES Y' = F(T,Y) FROM T TO TOUT BY THE FIVE-STAGE
C        RUNGE-KUTTA-MERSON METHOD WITH STEP SIZE CONTROL.
C
C     ARGUMENTS
C        F      SUBROUTINE F(T,Y,YP), DECLARED EXTERNAL BY THE CALLER
C        T, Y   INITIAL POINT ON ENTRY, LAST POINT REACHED ON RETURN
C        H      STEP TO TRY.  UPDATED FOR THE NEXT CALL.
C        W      WORK SPACE OF LENGTH 5*N
C        IFLAG  1 SUCCESS, 2 STEP TOO SMALL, 3 TOO MANY STEPS
C
      INTEGER N, IFLAG
      DOUBLE PRECISION T, TOUT, Y(N), H, TOL, W(N,5)
      DOUBLE PRECISION S, E, ERR
      LOGICAL LAST
      EXTERNAL F
      COMMON /ODESTA/ NFE, NOK, NBAD
      DATA MAXSTP /5000/
C
      DO 80 ISTEP = 1, MAXSTP
         LAST = T + H .GE. TOUT
         S = H
         IF (LAST) S = TOUT - T
         CALL F (T, Y, W(1,1))
         DO 10 I = 1, N
   10    W(I,5) = Y(I) + S*W(I,1)/3.0D0
         CALL F (T + S/3.0D0, W(1,5), W(1,2))
         DO 20 I = 1, N
   20    W(I,5) = Y(I) + S*(W(I,1) + W(I,2))/6.0D0
         CALL F (T + S/3.0D0, W(1,5), W(1,2))
         DO 30 I = 1, N
   30    W(I,5) = Y(I) + S*(W(I,1) + 3.0D0*W(I,2))/8.0D0
         CALL F (T + S/2.0D0, W(1,5), W(1,3))
         DO 40 I = 1, N
   40    W(I,5) = Y(I) + S*(W(I,1) - 3.0D0*W(I,2) + 4.0D0*W(I,3))/2.0D0
         CALL F (T + S, W(1,5), W(1,4))
         NFE = NFE + 5
C        COMPARE THE LAST TWO ESTIMATES
         ERR = 0.0D0
         DO 50 I = 1, N
            E = W(I,5)
            W(I,5) = Y(I) + S*(W(I,1) + 4.0D0*W(I,3) + W(I,4))/6.0D0
            ERR = DMAX1(ERR, 0.2D0*DABS(E - W(I,5))/(1.0D0 + DABS(E)))
   50    CONTINUE
         IF (ERR .LE. TOL) GO TO 60
         NBAD = NBAD + 1
         H = 0.5D0*S
         IF (T + H .EQ. T) GO TO 90
         GO TO 80
   60    NOK = NOK + 1
         CALL VCOPY (N, W(1,5), Y)
         T = T + S
         IFLAG = 1
         IF (LAST) RETURN
         IF (ERR .LT. TOL/32.0D0) H = 2.0D0*H
   80 CONTINUE
      IFLAG = 3
      RETURN
   90 IFLAG = 2
      RETURN
      END
C
      BLOCK DATA ODEINI
C     THE COUNTERS START AT ZERO
      COMMON /ODESTA/ NFE, NOK, NBAD
      DATA NFE, NOK, NBAD /3*0/
      END
