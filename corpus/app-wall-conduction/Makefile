# Makefile for WALL
FC = gfortran
FFLAGS = -O

SRCS = wall.f input.f march.f props.f \
       tridag.f output.f
OBJS = $(SRCS:.f=.o)

wall: $(OBJS)
	$(FC) $(FFLAGS) -o wall $(OBJS)

.f.o:
	$(FC) $(FFLAGS) -c $<

wall.o input.o march.o output.o: wall.inc

clean:
	rm -f wall $(OBJS) core
