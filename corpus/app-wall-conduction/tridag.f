      SUBROUTINE TRIDAG (N, A, B, C, R, INFO)
C     SOLVES A TRIDIAGONAL SYSTEM WITHOUT PIVOTING.
C     ON ENTRY  A, B, C  SUB-, MAIN AND SUPER-DIAGONAL
C               R        RIGHT-HAND SIDE
C     ON RETURN R        SOLUTION.  B IS DESTROYED.
C               INFO     ZERO, OR THE ROW OF A ZERO PIVOT
      INTEGER N, INFO
      DOUBLE PRECISION A(N), B(N), C(N), R(N), W
      DO 10 K = 2, N
         INFO = K - 1
         IF (B(K-1) .EQ. 0.0D0) GO TO 30
         W = A(K)/B(K-1)
         B(K) = B(K) - W*C(K-1)
         R(K) = R(K) - W*R(K-1)
   10 CONTINUE
      INFO = N
      IF (B(N) .EQ. 0.0D0) GO TO 30
C     BACK SUBSTITUTION
      R(N) = R(N)/B(N)
      DO 20 KB = 2, N
         K = N + 1 - KB
         R(K) = (R(K) - C(K)*R(K+1))/B(K)
   20 CONTINUE
      INFO = 0
   30 RETURN
      END
