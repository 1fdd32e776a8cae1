cmake_minimum_required(VERSION 3.13)
project(decay Fortran)

include_directories(include)
add_subdirectory(numlib)

set(DECAY_SOURCES
  src/decay.f
  src/forces.f
  src/elems.f
  include/earth.inc
)
add_executable(decay ${DECAY_SOURCES})
target_link_libraries(decay numlib)
