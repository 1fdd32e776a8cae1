file(GLOB NUMLIB_SOURCES *.f)
add_library(numlib STATIC ${NUMLIB_SOURCES})
