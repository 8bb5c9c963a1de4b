# Seven tiles on one PC: the smallest room that is worth building.
version: 1
site: mini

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
  console:
