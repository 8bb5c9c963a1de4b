# Seven tiles on one ring.
version: 1
site: seven

floor:
  tiles: tiles.csv
  entrance: west
  exit: east

agents:
  twin: { group_size: 1 }
  floor:
    rings:
      main: { link: twin, tiles: centre..south-east }
  effects:
  tracker:
  modes:
  visitors:
  calibration:
