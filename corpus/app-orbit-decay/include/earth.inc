c     Physical constants.  Units are km, kg and s throughout.
      real*8 gm, re, aj2, omega, pi, rad
      parameter (gm = 398600.5d0, re = 6378.137d0)
      parameter (aj2 = 1.08263d-3, omega = 7.292115d-5)
      parameter (pi = 3.141592653589793d0, rad = pi/180.d0)
