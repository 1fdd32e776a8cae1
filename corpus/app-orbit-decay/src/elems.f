      subroutine tocart (el, y)
c     Classical elements to position and velocity.
      implicit real*8 (a-h,o-z)
      include 'earth.inc'
      dimension el(6), y(6), p(3), q(3)
      a = el(1)
      e = el(2)
c     ... Kepler's equation, by Newton's method
      ea = el(6)
      do 10 it = 1, 20
         d = (ea - e*dsin(ea) - el(6))/(1.d0 - e*dcos(ea))
         ea = ea - d
         if (dabs(d) .lt. 1.d-14) go to 20
   10 continue
      stop 'tocart: no convergence'
c     ... unit vectors towards perigee, and 90 degrees ahead of it
   20 call axis (el(3), el(4), el(5), p)
      call axis (el(3), el(4), el(5) + 0.5d0*pi, q)
      b = dsqrt(1.d0 - e*e)
      v = dsqrt(gm/a)/(1.d0 - e*dcos(ea))
      do 30 i = 1, 3
         y(i) = a*((dcos(ea) - e)*p(i) + b*dsin(ea)*q(i))
         y(i+3) = v*(b*dcos(ea)*q(i) - dsin(ea)*p(i))
   30 continue
      return
      end
c
      subroutine axis (ai, an, u, p)
c     Unit vector in the orbit plane, at angle u from the node.
      implicit real*8 (a-h,o-z)
      dimension p(3)
      p(1) = dcos(an)*dcos(u) - dsin(an)*dsin(u)*dcos(ai)
      p(2) = dsin(an)*dcos(u) + dcos(an)*dsin(u)*dcos(ai)
      p(3) = dsin(u)*dsin(ai)
      return
      end
c
      subroutine toelem (y, el)
c     Position and velocity to a, e, i and node.  The last two
c     elements are left as they were.
      implicit real*8 (a-h,o-z)
      include 'earth.inc'
      dimension y(6), el(6), h(3)
      call vcross (y(1), y(4), h)
      hh = vnorm(3, h)
      el(1) = 1.d0/(2.d0/vnorm(3, y) - vnorm(3, y(4))**2/gm)
      el(2) = dsqrt(dmax1(0.d0, 1.d0 - hh**2/(gm*el(1))))
      el(3) = dacos(h(3)/hh)
      el(4) = datan2(h(1), -h(2))
      if (el(4) .lt. 0.d0) el(4) = el(4) + 2.d0*pi
      return
      end
