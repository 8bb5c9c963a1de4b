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
  twin: { host: edge, group_size: 25 }

  floor:
    host: edge
    rings:
      a: { link: twin, tiles: [0..19, 39..20, 40..59] }
      b: { link: twin, tiles: [60..79, 99..80, 100..119] }
      c: { link: twin, tiles: [120..139, 159..140, 160..179] }
      d: { link: twin, tiles: [180..199, 219..200, 220..239] }
      e: { link: twin, tiles: [240..259, 279..260, 280..299] }
      f: { link: twin, tiles: [300..319, 339..320, 340..359] }

  lights:
    host: edge
    universes:
      fingers: { protocol: artnet, link: twin }
      ring: { protocol: sacn, link: twin }
      gazers: { protocol: enttec, link: twin }
    fingers:
      finger-1: &mac { fixture: mac-250, mode: 4, universe: fingers, address: 1, mount: { x_m: -5, y_m: -3.6, z_m: 5 } }
      finger-2: { <<: *mac, address: 14, mount: { x_m: -2.5, y_m: -3.6, z_m: 5 } }
      finger-3: { <<: *mac, address: 27, mount: { x_m: 0, y_m: -3.6, z_m: 5 } }
      finger-4: { <<: *mac, address: 40, mount: { x_m: 2.5, y_m: -3.6, z_m: 5 } }
      finger-5: { <<: *mac, address: 53, mount: { x_m: 5, y_m: -3.6, z_m: 5 } }
      finger-6: { <<: *mac, address: 66, mount: { x_m: -5, y_m: -1.2, z_m: 5 } }
      finger-7: { <<: *mac, address: 79, mount: { x_m: -2.5, y_m: -1.2, z_m: 5 } }
      finger-8: { <<: *mac, address: 92, mount: { x_m: 0, y_m: -1.2, z_m: 5 } }
      finger-9: { <<: *mac, address: 105, mount: { x_m: 2.5, y_m: -1.2, z_m: 5 } }
      finger-10: { <<: *mac, address: 118, mount: { x_m: 5, y_m: -1.2, z_m: 5 } }
      finger-11: { <<: *mac, address: 131, mount: { x_m: -5, y_m: 1.2, z_m: 5 } }
      finger-12: { <<: *mac, address: 144, mount: { x_m: -2.5, y_m: 1.2, z_m: 5 } }
      finger-13: { <<: *mac, address: 157, mount: { x_m: 0, y_m: 1.2, z_m: 5 } }
      finger-14: { <<: *mac, address: 170, mount: { x_m: 2.5, y_m: 1.2, z_m: 5 } }
      finger-15: { <<: *mac, address: 183, mount: { x_m: 5, y_m: 1.2, z_m: 5 } }
      finger-16: { <<: *mac, address: 196, mount: { x_m: -5, y_m: 3.6, z_m: 5 } }
      finger-17: { <<: *mac, address: 209, mount: { x_m: -2.5, y_m: 3.6, z_m: 5 } }
      finger-18: { <<: *mac, address: 222, mount: { x_m: 0, y_m: 3.6, z_m: 5 } }
      finger-19: { <<: *mac, address: 235, mount: { x_m: 2.5, y_m: 3.6, z_m: 5 } }
      finger-20: { <<: *mac, address: 248, mount: { x_m: 5, y_m: 3.6, z_m: 5 } }
    ambient:
      ring: { fixture: rgb, count: 30, universe: ring, address: 1 }

  gazers:
    host: edge
    pictures: { enabled: false, keep: 1h }
    gazers:
      gazer-1: &gazer
        mount: { x_m: -6, y_m: -4.8, z_m: 4, yaw_deg: 40 }
        head: &yoke { fixture: mac-250, mode: 4, universe: gazers, address: 1 }
        camera: { model: zoom-block, link: twin }
        video: { source: twin }
      gazer-2: { <<: *gazer, head: { <<: *yoke, address: 14 }, mount: { x_m: -2, y_m: -4.8, z_m: 4, yaw_deg: 70 } }
      gazer-3: { <<: *gazer, head: { <<: *yoke, address: 27 }, mount: { x_m: 2, y_m: -4.8, z_m: 4, yaw_deg: 110 } }
      gazer-4: { <<: *gazer, head: { <<: *yoke, address: 40 }, mount: { x_m: 6, y_m: -4.8, z_m: 4, yaw_deg: 140 } }
      gazer-5: { <<: *gazer, head: { <<: *yoke, address: 53 }, mount: { x_m: 6, y_m: 4.8, z_m: 4, yaw_deg: -140 } }
      gazer-6: { <<: *gazer, head: { <<: *yoke, address: 66 }, mount: { x_m: 2, y_m: 4.8, z_m: 4, yaw_deg: -110 } }
      gazer-7: { <<: *gazer, head: { <<: *yoke, address: 79 }, mount: { x_m: -2, y_m: 4.8, z_m: 4, yaw_deg: -70 } }
      gazer-8: { <<: *gazer, head: { <<: *yoke, address: 92 }, mount: { x_m: -6, y_m: 4.8, z_m: 4, yaw_deg: -40 } }
      gazer-9: &dome
        mount: { x_m: -7.5, y_m: 0, z_m: 3.5 }
        camera: { model: evi-d70, link: twin }
        video: { source: twin, upside_down: true }
      gazer-10: { <<: *dome, mount: { x_m: 7.5, y_m: 0, z_m: 3.5, yaw_deg: 180 } }

  microphones:
    host: edge
    speaker: twin # On the clap robot's trolley.
    inputs:
      ceiling:
        source: twin
        rate_hz: 44100
        microphones:
          - { x_m: -2, y_m: -2, z_m: 5 }
          - { x_m: -3, y_m: -2, z_m: 5 }
          - { x_m: -3, y_m: -1, z_m: 5 }
          - { x_m: 2, y_m: 2, z_m: 5 }
          - { x_m: 3, y_m: 2, z_m: 5 }
          - { x_m: 3, y_m: 1, z_m: 5 }

  music:
    host: edge
    link: twin
    speakers: [{ x_m: -7, y_m: 0.8, z_m: 4 }, { x_m: 7, y_m: 0.8, z_m: 4 }]
    matrix:
      south: { link: twin, speakers: [{ x_m: -5, y_m: -3.2, z_m: 4 }, { x_m: 5, y_m: -3.2, z_m: 4 }] }
      middle: { link: twin, speakers: [{ x_m: -5, y_m: 0, z_m: 4 }, { x_m: 5, y_m: 0, z_m: 4 }] }
      north: { link: twin, speakers: [{ x_m: -5, y_m: 3.2, z_m: 4 }, { x_m: 5, y_m: 3.2, z_m: 4 }] }

  projectors:
    host: edge
    projectors:
      north: &projector { link: twin, input: digital-1, lamp_life_h: 3000 }
      east: *projector
      south: *projector
      west: *projector

  hours:
    host: edge
    time_zone: Europe/Zurich
    weekly:
      sun-thu: 09:30-20:00
      fri-sat: [09:30-20:00, 21:00-01:00]
    holidays: { 12-25: Christmas Day }
    exceptions: { 08-01: 09:30-02:00 }
    computers:
      kiosks: { mac: "02:00:00:00:0a:da", link: twin }

  attention: { host: brain }
  effects: { host: brain }
  identify: { host: brain }
  group: { host: brain }
  play: { host: brain }
  tracker: { host: brain }
  modes: { host: brain, winner_take_all: hard }
  composer: { host: brain }
  visitors: { host: brain, retention: 30d }
  calibration: { host: brain }
  watch: { host: brain }
  console: { host: brain, port: 8080 }
