# Figures 6 to 9 of Reger and others (2000). The preparation is stable if no later set is over 2.5 cm from the first.
title: Stability
lamps: [7, 8, 1, 2, 3]
steps:
  - trials: First set
  - rest: 10min
  - trials: Second set
  - rest: 5min
  - trials: Third set
  - trials: Fourth set
