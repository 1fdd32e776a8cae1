C     SMALL VECTOR UTILITIES
      SUBROUTINE VCOPY (N, X, Y)
      DOUBLE PRECISION X(1), Y(1)
      IF (N .LE. 0) RETURN
      DO 10 I = 1, N
   10 Y(I) = X(I)
      RETURN
      END
C
      DOUBLE PRECISION FUNCTION VNORM (N, X)
C     EUCLIDEAN LENGTH.  NO GUARD AGAINST OVERFLOW.
      DOUBLE PRECISION X(N), S
      S = 0.0D0
      DO 10 I = 1, N
   10 S = S + X(I)**2
      VNORM = DSQRT(S)
      RETURN
      END
C
      SUBROUTINE VCROSS (A, B, C)
C     C = A CROSS B.  C MUST NOT BE A OR B.
      DOUBLE PRECISION A(3), B(3), C(3)
      C(1) = A(2)*B(3) - A(3)*B(2)
      C(2) = A(3)*B(1) - A(1)*B(3)
      C(3) = A(1)*B(2) - A(2)*B(1)
      RETURN
      END
