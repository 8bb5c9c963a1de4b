# A Koala drives in a circle, and grows visual maps from what its two cameras see (Elliott and Shadbolt 2003).
version: 1
site: koala

agents:
  twin:
  robot:
    model: koala
    # For a real one, give its port, such as serial:/dev/ttyUSB0?baud=38400, and run `innervate up`.
    link: twin
  cruise: { diameter_m: 1 }
  stereo:
    # Or [/dev/video0, /dev/video2], or [file:./left, file:./right] for two videos or two folders of images.
    cameras: [twin]
    coding: on-off
    offset_px: 0
  vision:
  calibration:
  watch:
  console:
