# The interactive space Ada (Eng and others 2003): 360 hexagonal tiles, 136 m².
version: 1
site: ada

broker:
  url: mqtt://127.0.0.1:1883
  embedded_on: brain # Leave this out to use Mosquitto.

hosts:
  edge: # The PC beside the floor.
  brain:

floor:
  shape: hexagon
  grid: { columns: 20, rows: 18, pitch_m: 0.66 }
  entrance: 160
  exit: 179

agents:
  # Simulates the visitors, and the rings whose link is `twin`.
  twin: { host: edge, group_size: 25 }

  floor:
    host: edge
    # For a real ring, write a link such as serial:/dev/ttyUSB0, and list its tiles in the order of the cable.
    rings:
      a: { link: twin, tiles: [0..19, 39..20, 40..59] }
      b: { link: twin, tiles: [60..79, 99..80, 100..119] }
      c: { link: twin, tiles: [120..139, 159..140, 160..179] }
      d: { link: twin, tiles: [180..199, 219..200, 220..239] }
      e: { link: twin, tiles: [240..259, 279..260, 280..299] }
      f: { link: twin, tiles: [300..319, 339..320, 340..359] }

  effects: { host: brain }
  tracker: { host: brain }
  modes: { host: brain, winner_take_all: hard }
  visitors: { host: brain, retention: 30d }
  calibration: { host: brain }
  console: { host: brain, port: 8080 }
