      SUBROUTINE MARCH (LEFT, RIGHT, ITER)
C-----------------------------------------------------------------------
C     ADVANCES THE TEMPERATURES BY ONE STEP OF LENGTH DT.
C
C     LEFT, RIGHT  USER ROUTINES (TIME, TS, H, TINF) THAT RETURN THE
C                  FILM COEFFICIENT AND FAR TEMPERATURE FOR EACH FACE.
C                  THEY MUST BE DECLARED EXTERNAL BY THE CALLER.
C     ITER         ITERATIONS USED, OR ZERO IF THE STEP WAS REJECTED.
C-----------------------------------------------------------------------
      INCLUDE 'wall.inc'
      EXTERNAL LEFT, RIGHT
      DIMENSION A(MAXN), B(MAXN), C(MAXN), R(MAXN)
      DATA ZERO, HALF /0.D0, 0.5D0/
C
      N = NODES
      DO 10 I = 1, N
   10 TOLD(I) = T(I)
      DO 60 ITER = 1, MAXIT
         DO 20 I = 1, N
            A(I) = ZERO
            B(I) = ZERO
            C(I) = ZERO
            R(I) = ZERO
   20    CONTINUE
C        ASSEMBLE CELL BY CELL.  HALF OF EACH CELL GOES TO EACH NODE.
         DO 30 I = 1, N-1
            DX = X(I+1) - X(I)
            G = CONDUC(MAT(I), HALF*(T(I) + T(I+1)))/DX
            CAP = HALF*RHOCP(MAT(I))*DX/DT
            C(I) = -G
            A(I+1) = -G
            DO 30 K = I, I+1
               B(K) = B(K) + G + CAP
               R(K) = R(K) + CAP*TOLD(K)
   30    CONTINUE
         CALL LEFT (TIME + DT, T(1), HL, TL)
         CALL RIGHT (TIME + DT, T(N), HR, TR)
         B(1) = B(1) + HL
         R(1) = R(1) + HL*TL
         B(N) = B(N) + HR
         R(N) = R(N) + HR*TR
         CALL TRIDAG (N, A, B, C, R, INFO)
         IF (INFO) 70, 40, 70
   40    ERR = ZERO
         DO 50 I = 1, N
            ERR = DMAX1(ERR, DABS(R(I) - T(I)))
   50    T(I) = R(I)
         IF (ERR .LE. TOL) GO TO 90
   60 CONTINUE
C     REJECTED.  PUT THE OLD TEMPERATURES BACK.
   70 DO 80 I = 1, N
   80 T(I) = TOLD(I)
      ITER = 0
      RETURN
C     ACCEPTED.  BOOK THE HEAT THAT CROSSED EACH FACE.
   90 TIME = TIME + DT
      QIN = QIN + DT*HL*(TL - T(1))
      QOUT = QOUT + DT*HR*(T(N) - TR)
      RETURN
      END
