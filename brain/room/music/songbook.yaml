# The built-in styles and event sounds. docs/music.md explains the keys.
styles:
  lullaby:
    during: [sleep]
    tonic: F
    beats: 3
    tempo_bpm: { slowest: 56, fastest: 88 }
    progressions:
      major: [[1, 6, 4, 5], [1, 4, 1, 5], [4, 1, 2, 5], [6, 3, 4, 5]]
      minor: [[1, 6, 4, 5], [1, 4, 7, 3], [4, 1, 6, 5], [6, 3, 4, 5]]
    rhythms: ["x- -- x-", "x- -x x-", "x- x- x-", "x- xx x-"]
    tracks:
      - { role: melody, program: 10, register: 72, section: a } # Music box
      - { role: melody, program: 8, register: 72, section: b } # Celesta
      - { role: chords, program: 89, register: 57, loudness: 0.6, bars: ["x"] } # Warm pad
      - { role: arpeggio, program: 46, register: 55, loudness: 0.65, bars: ["1- 2- 3-", "1- 3- 4-"] } # Harp
      - { role: bass, program: 32, register: 41, loudness: 0.7, bars: ["1"] }
      - { role: line, program: 42, register: 57, loudness: 0.7, when: sadness, bars: ["1", "1- -- 2-"] } # Cello
      - { role: arpeggio, program: 9, register: 79, loudness: 0.5, when: surprise, bars: [".. 12 34", "."] }

  dawn:
    during: [wake]
    tonic: C
    scale: lydian
    tempo_bpm: { slowest: 66, fastest: 116 }
    progressions:
      major: [[1, 2, 1, 5], [1, 2, 3, 5], [6, 2, 6, 5], [6, 3, 2, 5]]
      minor: [[1, 6, 3, 7], [1, 7, 6, 7], [4, 6, 1, 5], [6, 7, 1, 5]]
    rhythms: ["x- -x x- --", "x- x- x- -x", "x- xx x- --", "x- -- xx x-"]
    tracks:
      - { role: melody, program: 73, register: 72 } # Flute
      - { role: melody, program: 60, register: 60, loudness: 0.75, from: 0.4 } # Horn
      - { role: chords, program: 49, register: 60, loudness: 0.6, bars: ["x"] } # Slow strings
      - { role: arpeggio, program: 46, register: 58, loudness: 0.7, bars: ["12 34 54 32"] }
      - { role: bass, program: 43, register: 40, loudness: 0.75, bars: ["1", "1- -- -- 3-"] }
      - { role: arpeggio, program: 9, register: 79, loudness: 0.5, when: surprise, bars: [".... .... 1234 5---", "."] }
      - {
          role: bass,
          program: 47,
          register: 45,
          loudness: 0.7,
          from: 0.25,
          bars: ["1- .. .. ..", ".. .. .. oo"],
        } # Timpani
      - { role: drum, key: 81, loudness: 0.5, from: 0.3, bars: [". x . x"] } # Triangle

  wander:
    during: [explore]
    tonic: G
    swing: 0.22
    tempo_bpm: { slowest: 68, fastest: 120 }
    progressions:
      major: [[1, 6, 2, 5], [1, 3, 4, 5], [4, 5, 3, 6], [6, 2, 4, 5]]
      minor: [[1, 4, 7, 3], [1, 6, 4, 5], [4, 7, 3, 6], [6, 4, 1, 5]]
    rhythms: ["x- xx x- ..", "xx x- .x x-", "x- .x xx x-", "x- -x x- x-", "xx xx x- --"]
    tracks:
      - { role: melody, program: 11, register: 72, loudness: 0.95, section: a } # Vibraphone
      - { role: melody, program: 71, register: 72, section: b } # Clarinet
      - { role: chords, program: 4, register: 60, loudness: 0.6, bars: ["x- -x -- ..", "x- -- .x --"] } # Electric piano
      - role: bass
        program: 32
        register: 40
        loudness: 0.9
        bars: ["1- -- 3- --", "1- -- 3- >-", "1- -1 3- --", "1- 2- 3- >-"]
      - {
          role: arpeggio,
          program: 45,
          register: 64,
          loudness: 0.55,
          from: 0.55,
          section: a,
          bars: [". 1 . 3", ". 2 3 4"],
        }
      - { role: arpeggio, program: 24, register: 57, loudness: 0.6, from: 0.45, section: b, bars: ["13 23 43 23"] }
      - { role: line, program: 48, register: 67, loudness: 0.5, from: 0.58, bars: ["1"] } # Strings
      - { role: line, program: 42, register: 55, loudness: 0.7, when: sadness, bars: ["1", "1 2"] }
      - { role: arpeggio, program: 9, register: 79, loudness: 0.5, when: surprise, bars: [".. .. 12 34", "."] }
      - { role: drum, key: 51, loudness: 0.5, from: 0.4, bars: ["x. xo x. xo"] } # Ride
      - { role: drum, key: 36, loudness: 0.6, from: 0.5, bars: ["x. .. x. ..", "x. .o x. .."] } # Kick
      - { role: drum, key: 37, loudness: 0.55, from: 0.56, bars: [". . . x", ". x . x"] } # Side stick

  gather:
    during: [group]
    tonic: D
    scale: mixolydian
    tempo_bpm: { slowest: 72, fastest: 124 }
    progressions:
      major: [[1, 7, 4, 1], [1, 5, 7, 4], [4, 1, 7, 4], [6, 7, 1, 5]]
      minor: [[1, 7, 6, 7], [1, 3, 7, 4], [6, 7, 1, 5], [4, 1, 6, 7]]
    rhythms: ["x- -x -- x-", "x- xx -x x-", "xx -x x- --", "x- x- xx x-"]
    tracks:
      - { role: melody, program: 75, register: 72, section: a } # Pan flute
      - { role: melody, program: 40, register: 72, section: b } # Violin
      - { role: melody, program: 108, register: 72, loudness: 0.6, when: joy } # Kalimba
      - { role: arpeggio, program: 12, register: 60, loudness: 0.7, bars: ["13 21 32 43", "13 21 32 42"] } # Marimba
      - { role: chords, program: 48, register: 58, loudness: 0.5, from: 0.3, bars: ["x"] }
      - { role: bass, program: 35, register: 38, loudness: 0.85, bars: ["1- -1 -- 3-", "1- -1 -- >-"] }
      - { role: line, program: 52, register: 66, loudness: 0.6, from: 0.65, bars: ["1"] } # Choir
      - { role: line, program: 42, register: 55, loudness: 0.7, when: sadness, bars: ["1", "1 2"] }
      - { role: drum, key: 70, loudness: 0.5, from: 0.35, bars: ["xo xo xo xo"] } # Maracas
      - { role: drum, key: 64, loudness: 0.65, from: 0.45, bars: ["x. .x .. x."] } # Congas
      - { role: drum, key: 63, loudness: 0.6, from: 0.6, bars: [".. x. .x ..", ".. x. .x .x"] }
      - { role: drum, key: 36, loudness: 0.7, from: 0.64, bars: ["x . x ."] }

  dance:
    during: [play]
    tonic: A
    tempo_bpm: { slowest: 80, fastest: 132 }
    progressions:
      major: [[1, 5, 6, 4], [1, 4, 6, 5], [6, 4, 1, 5], [4, 5, 6, 5]]
      minor: [[1, 6, 3, 7], [1, 4, 6, 5], [6, 7, 1, 7], [4, 6, 1, 7]]
    rhythms: ["x--x --x- x-x- x---", "x-x- x--x --x- x---", "x-x- ..x- x-x- x---", "x--x --x- x--- ..x-"]
    tracks:
      - { role: melody, program: 114, register: 72, loudness: 0.9, section: a } # Steel drums
      - { role: melody, program: 56, register: 72, loudness: 0.75, section: b } # Trumpet
      - { role: melody, program: 80, register: 72, loudness: 0.45, from: 0.95, section: a } # Square lead
      - { role: chords, program: 0, register: 62, loudness: 0.6, bars: ["x--x --x- ..x- .x--", "x--x --x- ..x- x-.."] }
      - { role: bass, program: 33, register: 36, loudness: 0.85, bars: ["1-.1 ..4. 1-.1 ..3.", "1-.1 ..4. 1-3- 4->-"] }
      - { role: arpeggio, program: 28, register: 64, loudness: 0.5, from: 0.85, bars: [".123 .123 .123 .432"] }
      - { role: chords, program: 50, register: 69, loudness: 0.45, from: 0.7, section: b, bars: ["x"] }
      - { role: chords, program: 61, register: 55, loudness: 0.7, when: anger, bars: ["X. .X .. X."] } # Brass
      - { role: drum, key: 36, from: 0.4, bars: ["x x x x"] }
      - { role: drum, key: 42, loudness: 0.55, from: 0.55, bars: ["o.x. o.xo o.x. o.xo"] } # Hi-hat
      - {
          role: drum,
          key: 38,
          loudness: 0.65,
          from: 0.75,
          bars: [".x.x", ".x.x", ".x.x", ".... x... ..o. xoxx"],
        } # Snare
      - { role: drum, key: 49, loudness: 0.6, from: 0.65, bars: ["x", ".", ".", ".", ".", ".", ".", "."] } # Crash

  farewell:
    during: [leave]
    tonic: D
    beats: 3
    tempo_bpm: { slowest: 60, fastest: 108 }
    progressions:
      major: [[1, 5, 6, 3], [1, 3, 4, 5], [4, 1, 2, 5], [6, 3, 4, 5]]
      minor: [[1, 7, 6, 5], [1, 5, 6, 3], [4, 1, 6, 5], [6, 3, 4, 5]]
    rhythms: ["x- -x x-", "x- x- x-", "x- -- xx", "x- xx x-"]
    tracks:
      - { role: melody, program: 68, register: 72, section: a } # Oboe
      - { role: melody, program: 0, register: 72, section: b } # Piano
      - { role: arpeggio, program: 0, register: 55, loudness: 0.6, bars: ["13 45 43"] }
      - { role: chords, program: 49, register: 60, loudness: 0.5, from: 0.2, bars: ["x"] }
      - { role: bass, program: 43, register: 40, loudness: 0.7, bars: ["1"] }
      - { role: line, program: 60, register: 60, loudness: 0.6, from: 0.4, bars: ["1", "1- -- 2-"] }
      - { role: line, program: 42, register: 55, loudness: 0.7, when: sadness, bars: ["1", "1- -- 2-"] }
      - { role: drum, key: 81, loudness: 0.45, from: 0.5, bars: ["x", "."] }

sounds:
  default: { program: 11, tones: [0, 2], loudness: 0.6 }
  flower: { program: 46, tones: [0, 1, 2, 3, 4, 5], gap_ms: 45, length_ms: 700 }
  step: { program: 8, register: 67, climb: 1, length_ms: 500 }
  reward: { program: 9, register: 74, tones: [0, 1, 2, 3, 2, 3], gap_ms: 90, length_ms: 900, keys: [81] }
  start: { program: 61, register: 60, tones: [0, 0, 0, 3], gap_ms: 200, length_ms: 180 }
  bounce: { program: 13, length_ms: 120, loudness: 0.65 }
  kick: { program: 47, register: 48, length_ms: 250, keys: [36], loudness: 0.9 }
  score: { program: 56, register: 64, tones: [0, 1, 2, 3], gap_ms: 90, length_ms: 260, keys: [57] }
  drum: { keys: [36, 38, 45, 50, 56, 54], length_ms: 150, loudness: 0.9 }
  shot: { program: 81, register: 79, tones: [3, 1, -1, -3], gap_ms: 25, length_ms: 50, loudness: 0.6 }
  shield: { program: 98, tones: [0, 2], gap_ms: 0, length_ms: 500, loudness: 0.65 }
  hit: { program: 55, register: 55, length_ms: 250, keys: [41] }
  out: { program: 57, register: 55, tones: [2, 1, 0, -1], gap_ms: 160, length_ms: 220 }
  win: { program: 61, register: 60, tones: [0, 1, 2, 3, 2, 3, 4, 5], gap_ms: 120, length_ms: 400, keys: [49] }
