# Figure 12 of Reger and others (2000).
title: Adaptation to a doubled left gain
lamps: [7, 8, 1, 2, 3]
steps:
  - mode: reverse
  - trials: Before
  - gains: { left: 2 }
  - trials: Doubled
  - stimulate: { lamp: 1, for: 5min }
  - trials: After stimulation
  - rest: 5min
  - trials: After rest
