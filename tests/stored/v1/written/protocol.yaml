version: 1
title: Before and after
lamps: [8, 2]
longest: 45s
steps:
  - trials: Before
  - stimulate: { lamp: 2, for: 5min }
  - rest: 90s
  - gains: { left: 0.1 }
  - mode: reverse
  - trials: After
