version: 1
styles:
  waltz:
    during: [explore, group]
    tonic: Eb
    beats: 3
    tempo_bpm: { slowest: 80, fastest: 160 }
    progressions:
      major: [[1, 4, 5, 5], [6, 2, 4, 5]]
      minor: [[1, 4, 6, 5]]
    rhythms: ["x- -x x-", "x- x- x-"]
    tracks:
      - { role: melody, program: 21, register: 72 }
      - { role: bass, program: 32, register: 40, bars: ["1 . .", "3 . ."] }
      - { role: chords, program: 0, register: 60, loudness: 0.6, bars: [". x x"] }
      - { role: drum, key: 81, from: 0.65, when: joy, bars: ["x", "."] }
sounds:
  flower: { program: 14, tones: [0, 2, 3], gap_ms: 120, length_ms: 900 }
