      SUBROUTINE INPUT (TITLE, IERR)
C-----------------------------------------------------------------------
C     READS THE DECK AND LAYS OUT THE MESH.
C     IERR = 0  NORMAL RETURN        IERR = 2  TOO MANY LAYERS OR NODES
C            1  DECK ENDS EARLY             3  UNKNOWN MATERIAL
C-----------------------------------------------------------------------
      INCLUDE 'wall.inc'
      CHARACTER*(*) TITLE
      CHARACTER*8 NAME
      COMMON /BOUND/ TGAS, TROOM, RAMP, HCONV(2), EMISS(2)
C
      READ (5,'(A)',END=80) TITLE
      READ (5,*,END=80) DT, TEND, TOL, MAXIT, NPRINT
      READ (5,*,END=80) TGAS, TROOM, RAMP, HCONV, EMISS
      READ (5,*,END=80) NLAY
      IF (NLAY .GT. MAXLAY) GO TO 85
      NODES = 1
      X(1) = 0.D0
      DO 20 L = 1, NLAY
         READ (5,500,END=80) NAME, THICK, NCELL
         M = MATNUM(NAME)
         IF (M .EQ. 0) GO TO 90
         IF (NODES + NCELL .GT. MAXN) GO TO 85
         DO 20 J = 1, NCELL
            MAT(NODES) = M
            NODES = NODES + 1
            X(NODES) = X(NODES-1) + THICK/DFLOAT(NCELL)
   20 CONTINUE
C     THE WALL STARTS AT ROOM TEMPERATURE
      DO 30 I = 1, NODES
   30 T(I) = TROOM
      TIME = 0.D0
      QIN = 0.D0
      QOUT = 0.D0
      IERR = 0
      RETURN
C
   80 IERR = 1
      RETURN
   85 IERR = 2
      RETURN
   90 IERR = 3
      RETURN
  500 FORMAT (A8,F10.0,I5)
      END
