version: 1
site: koala

agents:
  twin:
  robot:
    model: koala
    link: twin
  cruise: { diameter_m: 1 }
  stereo:
    cameras: [twin]
    coding: on-off
    offset_px: 0
  vision:
  calibration:
  watch:
  console:
