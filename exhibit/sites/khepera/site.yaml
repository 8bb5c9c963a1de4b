# A Khepera in an A4 box grows its own way of avoiding the walls (Elliott and Shadbolt 2003).
version: 1
site: khepera

agents:
  # k2 is short-sighted in front. The walls can be plain.
  twin: { individual: k2, walls: striped }
  robot:
    model: khepera
    # For a real one, give its port, such as serial:/dev/ttyUSB0?baud=38400, and run `innervate up`.
    link: twin
  avoidance:
  calibration:
  watch:
  console:
