"""An independent reader and listener. `file MID [WAV]` measures a file; `wire` parses a port's bytes from stdin."""
import json
import sys
import wave

import mido
import numpy as np

NAMES = "C C# D Eb E F F# G Ab A Bb B".split()
# Krumhansl and Kessler (1982).
PROFILES = {
    "major": [6.35, 2.23, 3.48, 2.33, 4.38, 4.09, 2.52, 5.19, 2.39, 3.66, 2.29, 2.88],
    "minor": [6.33, 2.68, 3.52, 5.38, 2.60, 3.53, 2.54, 4.75, 3.98, 2.69, 3.34, 3.17],
}


def key_of(chroma):
    fits = {
        f"{name} {mode}": np.corrcoef(np.roll(profile, tonic), chroma)[0, 1]
        for mode, profile in PROFILES.items()
        for tonic, name in enumerate(NAMES)
    }
    return max(fits, key=fits.get)


def play(messages):
    """What a synthesiser would make of them: the notes, and how many it is left holding."""
    now, notes, held, programs, pans, tempos = 0, [], {}, {}, {}, []
    for message in messages:
        now += message.time
        if message.type == "set_tempo":
            tempos.append((now, mido.tempo2bpm(message.tempo)))
        elif message.type == "program_change":
            programs[message.channel] = message.program
        elif message.is_cc(10):
            pans[message.channel] = message.value
        elif message.is_cc(123):
            held = {key: note for key, note in held.items() if key[0] != message.channel}
        elif message.type == "note_on":
            note = dict(at_s=now, channel=message.channel, pitch=message.note, velocity=message.velocity)
            notes.append(note | dict(program=programs.get(message.channel), pan=pans.get(message.channel)))
            held[message.channel, message.note] = notes[-1]
        elif message.type == "note_off" and (message.channel, message.note) in held:
            note = held.pop((message.channel, message.note))
            note["length_s"] = now - note["at_s"]
    return dict(notes=notes, stuck=len(held), length_s=now, tempos=tempos)


def read(path):
    played = play(mido.MidiFile(path))
    pitched = [note for note in played["notes"] if note["channel"] != 9]
    chroma = np.bincount([note["pitch"] % 12 for note in pitched], [note.get("length_s", 0) for note in pitched], 12)
    starts, tempos = zip(*played["tempos"])
    return played | dict(key=key_of(chroma), tempo_bpm=np.average(tempos, weights=np.diff([*starts, played["length_s"]])))


def hear(path):
    """From the sound alone: the key of its spectrum, and the beat between 60 and 130 at which its onsets recur most."""
    with wave.open(path) as file:
        rate = file.getframerate()
        samples = np.frombuffer(file.readframes(file.getnframes()), "<i2").reshape(-1, 2).mean(axis=1) / 32768

    def spectra(size, hop):
        return np.abs(np.fft.rfft(np.lib.stride_tricks.sliding_window_view(samples, size)[::hop] * np.hanning(size)))

    hz = np.fft.rfftfreq(8192, 1 / rate)
    tonal = (hz > 60) & (hz < 1500)
    classes = np.round(69 + 12 * np.log2(hz[tonal] / 440)).astype(int) % 12
    chroma = np.bincount(classes, (spectra(8192, 4096)[:, tonal] ** 2).sum(axis=0), 12)
    flux = np.maximum(0, np.diff(np.log1p(20 * spectra(512, rate // 200)), axis=0)).sum(axis=1)
    flux -= flux.mean()
    lag = max(range(round(200 * 60 / 130), 201), key=lambda lag: flux[lag:] @ flux[:-lag])
    return dict(key=key_of(chroma), tempo_bpm=200 * 60 / lag, level_db=10 * np.log10(np.mean(samples**2)))


if sys.argv[1] == "wire":
    print(json.dumps(play(mido.parse_all(json.loads(sys.stdin.readline())))))
else:
    print(json.dumps(read(sys.argv[2]) | dict(audio=hear(sys.argv[3]) if sys.argv[3:] else None)))
