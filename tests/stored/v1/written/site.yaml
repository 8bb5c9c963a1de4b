version: 1
site: sample
broker: { url: "mqtt://127.0.0.1:1884" }
hosts: { rack: , desk: }
floor:
  shape: hexagon
  grid: { columns: 3, rows: 2, pitch_m: 0.66 }
  entrance: 0
  exit: 5
agents:
  floor:
    host: rack
    stuck_after: 1h30m
    rings:
      a: { link: "serial:/dev/ttyUSB0?baud=500000", tiles: 0..3 }
    boards:
      b: { link: twin, tiles: [4, 5] }
  lights:
    host: rack
    universes:
      dmx: { protocol: artnet, link: "udp:127.0.0.1:6454" }
    ambient:
      lamp: { fixture: rgb, universe: dmx, address: 10 }
  twin: { host: desk }
  tracker: { host: desk }
  effects: { host: desk }
  modes: { host: desk }
  composer: { host: desk, songbook: songbook.yaml }
  mind: { kind: network, host: desk, network: network.yaml, seed: 7 }
  hours: { host: desk, time_zone: Europe/Zurich, weekly: { tue-sun: "10:00-18:00" } }
  console: { host: desk, port: 8090 }
