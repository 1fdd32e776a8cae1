      subroutine derivs (t, y, yp)
c     Right-hand side: central body, J2, and drag in a rotating air.
      implicit real*8 (a-h,o-z)
      include 'earth.inc'
      dimension y(6), yp(6), vrel(3)
      logical drag
      common /craft/ area, cd, amass, drag
      r = vnorm(3, y)
      c = 1.5d0*aj2*(re/r)**2
      s = 5.d0*(y(3)/r)**2
      do 10 i = 1, 3
         yp(i) = y(i+3)
         f = 1.d0 + c*(1.d0 - s)
         if (i .eq. 3) f = f + 2.d0*c
         yp(i+3) = -gm*y(i)*f/r**3
   10 continue
      if (.not. drag) return
      vrel(1) = y(4) + omega*y(2)
      vrel(2) = y(5) - omega*y(1)
      vrel(3) = y(6)
      b = 0.5d0*cd*area/amass*densty(r - re)*vnorm(3, vrel)
      do 20 i = 1, 3
   20 yp(i+3) = yp(i+3) - b*vrel(i)
      return
      end
c
      double precision function densty (alt)
c     Piecewise exponential atmosphere, kg/km**3.  The layer found last
c     time is tried first, since the altitude changes slowly.
      implicit double precision (a-h,o-z)
      parameter (nl = 6)
      dimension base(nl), rho(nl), scale(nl)
      save l
      data l /1/
      data base /120.d0, 140.d0, 160.d0, 180.d0, 200.d0, 250.d0/
      data rho /24.d0, 3.8d0, 1.2d0, 0.55d0, 0.28d0, 0.072d0/
      data scale /10.8d0, 17.4d0, 25.6d0, 29.6d0, 36.8d0, 45.5d0/
   10 if (l .eq. 1 .or. alt .ge. base(l)) go to 20
      l = l - 1
      go to 10
   20 if (l .eq. nl) go to 30
      if (alt .lt. base(l+1)) go to 30
      l = l + 1
      go to 20
   30 densty = rho(l)*dexp((base(l) - alt)/scale(l))
      return
      end
