C     The state of the water column.
      WORD TEMP(NCELL)
      COMMON /COLUMN/ TEMP
#ifdef SALT
C     Salinity, in parts per thousand.
      WORD SALIN(NCELL)
      COMMON /BRINE/ SALIN
#endif
