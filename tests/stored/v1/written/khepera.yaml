version: 1
site: khepera

agents:
  twin: { individual: k2, walls: striped }
  robot:
    model: khepera
    link: twin
  avoidance:
  calibration:
  watch:
  console:
