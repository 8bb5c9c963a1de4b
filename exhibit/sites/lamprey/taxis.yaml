# Figure 11 of Reger and others (2000). Reverse mode turns seeking into avoiding, and avoiding into seeking.
title: Seeking and avoiding
lamps: [7, 8, 1, 2, 3]
steps:
  - trials: Direct
  - mode: reverse
  - trials: Reverse
