# Seven tiles and a lamp on one PC: the smallest room that is worth building.
version: 1
site: mini

floor:
  tiles: tiles.csv
  entrance: west
  exit: east

agents:
  twin: { group_size: 1 }
  floor:
    # A quiet 10-bit converter can give the same reading for minutes, with nothing wrong.
    stuck_after: 1h
    # Four Arduino Unos that run StandardFirmata. To use a real one, replace its `twin` with its port, such as
    #   link: serial:/dev/serial/by-id/usb-Arduino_Uno_1234-if00
    # and run `innervate up`. The others can stay simulated; `demo` simulates them all.
    boards:
      a:
        link: twin
        tiles: [centre, east]
        # This wiring is also the default, which the other boards use.
        pins:
          - { sensors: [A0, A1, A2], lamp: [3, 5, 6] }
          - { sensors: [A3, A4, A5], lamp: [9, 10, 11] }
      b: { link: twin, tiles: [north-east, north-west] }
      c: { link: twin, tiles: [west, south-west] }
      d: { link: twin, tiles: south-east }
  lights:
    # For an Enttec DMX USB Pro, replace `twin` with its port.
    universes:
      dmx: { protocol: enttec, link: twin }
    ambient:
      lamp: { fixture: rgb, universe: dmx, address: 1 }
  attention:
  effects:
  tracker:
  modes:
  visitors:
  calibration:
  watch:
  console:
