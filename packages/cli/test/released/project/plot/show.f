      SUBROUTINE SHOW
      INCLUDE 'state.inc'
      PRINT *, 'A line that runs past the usual margin of fixed-form code:', TOTAL, N
      END
