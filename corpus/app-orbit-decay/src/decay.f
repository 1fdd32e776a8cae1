c=======================================================================
c     DECAY  --  lifetime of a low satellite
c
c     Integrates the equations of motion in Cartesian coordinates with
c     oblateness and drag, and lists the osculating elements at each
c     ascending node until the satellite falls below the floor.
c=======================================================================
      program decay
      implicit real*8 (a-h,o-z)
      include 'earth.inc'
      dimension y(6), el(6), work(6,5)
      logical drag
      common /craft/ area, cd, amass, drag
      common /last/ tlast, ylast(6), tol
      common /odesta/ nfe, nok, nbad
      external derivs, height
c     a, e, i, node, argument of perigee, mean anomaly
      data el /6598.d0, 0.004d0, 51.6d0, 40.d0, 75.d0, 10.d0/
      data floor /130.d0/, maxrev /60/, span /240.d0/
c
      area = 12.d-6
      cd = 2.2d0
      amass = 450.d0
      drag = .true.
      tol = 1.d-9
      do 5 i = 3, 6
    5 el(i) = el(i)*rad
      call tocart (el, y)
      t = 0.d0
      h = 30.d0
      nrev = 0
      write (*,900)
c
c     ... keep the last state, so that a node can be searched for
   10 tlast = t
      call vcopy (6, y, ylast)
      call merson (derivs, 6, t, t + span, y, h, tol, work, iflag)
      go to (20, 60, 70), iflag
   20 if (vnorm(3, y) - re .lt. floor) go to 50
      if (ylast(3) .ge. 0.d0 .or. y(3) .lt. 0.d0) go to 10
c     ... the equator was crossed going north
      nrev = nrev + 1
      if (mod(nrev, 3) .ne. 1) go to 40
      tnode = falsi(height, tlast, t, 1.d-6)
      call toelem (y, el)
      write (*,910) nrev, tnode/60.d0, el(1), el(2), el(3)/rad,
     .              el(4)/rad
   40 if (nrev .lt. maxrev) go to 10
      write (*,*) 'still in orbit'
      go to 80
   50 write (*,920) t/3600.d0, nrev
      go to 80
   60 write (*,*) 'step size too small'
      go to 80
   70 write (*,*) 'too many steps'
   80 write (*,930) y, nfe, nok, nbad
c
  900 format (' rev   node (min)      a (km)         e     incl',
     .        '     node')
  910 format (i4, f13.5, f12.4, f10.6, 2f9.4)
  920 format (/' re-entry after', f8.3, ' hours and', i3, ' nodes')
  930 format (' final state', 2(/1p3e24.15)/
     .        i8, ' evaluations,', i6, ' steps,', i5, ' rejected')
      end
c
      real*8 function height (t)
c     Distance above the equator at time t, from the last saved state.
      implicit real*8 (a-h,o-z)
      common /last/ t0, y0(6), eps
      dimension y(6), w(30)
      external derivs
      call vcopy (6, y0, y)
      s = t0
      h = 30.d0
      if (t .gt. s) call merson (derivs, 6, s, t, y, h, eps, w, iflag)
      height = y(3)
      return
      end
