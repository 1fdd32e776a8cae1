- id: fortlift
  name: fortlift
  description: Fail where staged Fortran has legacy constructs that fortlift would rewrite.
  entry: fortlift check --staged --
  language: node
  files: '(?i)\.(f|for|ftn|f77|fpp|f90|f95|f03|f08|f18|f23|cuf|inc|fi|fh|h)$'
  # Each run analyses the whole project, so one run takes all the files.
  require_serial: true
