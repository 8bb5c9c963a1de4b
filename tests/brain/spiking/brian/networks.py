"""The four built-in networks in Brian2. Prints rate_hz, cv and run_s as one JSON object."""

import argparse
import json
import os

import brian2 as b2
import numpy as np
from brian2 import ms

# Interval statistics are kept in each neuron's reset, which costs less than a spike monitor.
TALLY = """
spike_count : 1
last_step : 1
gap_sum : 1
gap_squares : 1
"""
COUNT_SPIKE = """
gap = (t_in_timesteps - last_step) * int(spike_count > 0)
gap_sum += gap
gap_squares += gap * gap
last_step = t_in_timesteps
spike_count += int(t_in_timesteps >= first_counted)
"""
FEWEST_SPIKES_FOR_CV = 5


def izhikevich(size, longest_delay_ms):
    """Izhikevich (2003), with 1000 targets for each neuron."""
    b2.defaultclock.dt = 1 * ms
    constants = "".join(f"{name} : 1 (constant)\n" for name in ["a", "b", "c", "d", "sigma"])
    cells = b2.NeuronGroup(
        size, "v : 1\nu : 1\narrived : 1\n" + constants + TALLY,
        threshold="v >= 30", reset="v = c\nu += d" + COUNT_SPIKE,
    )
    # The paper's scheme is no standard integrator, and one pass over the neurons is the quickest way to take it.
    cells.run_regularly(
        """
        drive = arrived + sigma * randn()
        v += 0.5 * (0.04 * v * v + 5 * v + 140 - u + drive)
        v += 0.5 * (0.04 * v * v + 5 * v + 140 - u + drive)
        u += a * (b * v - u)
        arrived = 0
        """,
        when="groups",
    )
    split = size * 4 // 5
    r = np.random.rand(size)
    excites = np.arange(size) < split
    cells.a = np.where(excites, 0.02, 0.02 + 0.08 * r)
    cells.b = np.where(excites, 0.2, 0.25 - 0.05 * r)
    cells.c = np.where(excites, -65 + 15 * r**2, -65)
    cells.d = np.where(excites, 8 - 6 * r**2, 2)
    cells.sigma = np.where(excites, 5, 2)
    cells.v = -65
    cells.u = "b * v"

    def project(sources, weight, longest_ms):
        # Brian delivers after the update, so its delay of 0 acts one step later. One shared delay is its fast path.
        shared = {"delay": 0 * ms} if longest_ms == 1 else {}
        synapses = b2.Synapses(sources, cells, "w : 1 (constant)", on_pre="arrived_post += w", **shared)
        if size == 1000:
            synapses.connect()
        else:
            synapses.connect(j="k for k in sample(N_post, size=1000)")
        synapses.w = weight
        if not shared:
            synapses.delay = f"floor(rand() * {longest_ms}) * ms"
        return synapses

    return cells, [project(cells[:split], "0.5 * rand()", longest_delay_ms), project(cells[split:], "-rand()", 1)]


def brette(drive, unit, method, weights, first_values):
    """Benchmarks 1 and 2 of Brette and others (2007)."""
    b2.defaultclock.dt = 0.1 * ms
    equations = f"""
    dv/dt = ({drive}) / (20 * ms) : volt (unless refractory)
    dexcited/dt = -excited / (5 * ms) : {unit}
    dinhibited/dt = -inhibited / (10 * ms) : {unit}
    """
    cells = b2.NeuronGroup(
        4000, equations + TALLY,
        threshold="v > -50 * mV", reset="v = -60 * mV" + COUNT_SPIKE, refractory=5 * ms, method=method,
    )
    for name, value in first_values.items():
        setattr(cells, name, value)
    projections = [
        b2.Synapses(sources, cells, on_pre=f"{receptor}_post += {weight}", delay=0 * ms)
        for sources, receptor, weight in zip([cells[:3200], cells[3200:]], ["excited", "inhibited"], weights)
    ]
    for synapses in projections:
        synapses.connect(p=0.02)
    return cells, projections


NETWORKS = {
    "izh-1k": lambda: izhikevich(1000, 1),
    "izh-20k": lambda: izhikevich(20000, 20),
    "cuba": lambda: brette(
        "-49 * mV - v + excited + inhibited", "volt", "exact", ["1.62 * mV", "-9 * mV"],
        {"v": "(-60 + 10 * rand()) * mV"},
    ),
    "coba": lambda: brette(
        "-60 * mV - v - excited * v + inhibited * (-80 * mV - v)", "1", "euler", ["0.6", "6.7"],
        {"v": "(-65 + 5 * randn()) * mV", "excited": "4 + 1.5 * randn()", "inhibited": "20 + 12 * randn()"},
    ),
}


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("name", choices=NETWORKS)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--seconds", type=float, default=1, help="the whole run, warm-up included")
    parser.add_argument("--warm-up", type=float, default=0, help="seconds left out of rate_hz and cv")
    parser.add_argument("--standalone", metavar="DIR", help="compile to C++ in this folder, with 32-bit floats")
    parser.add_argument("--threads", type=int, default=1)
    options = parser.parse_args()

    # The compiler and the compiled program write to standard output too.
    answer = os.fdopen(os.dup(1), "w")
    os.dup2(2, 1)
    b2.prefs.codegen.target = "numpy"
    if options.standalone:
        b2.set_device("cpp_standalone", directory=options.standalone, with_output=False)
        b2.prefs.core.default_float_dtype = np.float32
        # 0 leaves OpenMP out altogether.
        b2.prefs.devices.cpp_standalone.openmp_threads = options.threads if options.threads > 1 else 0
        b2.prefs.devices.cpp_standalone.extra_make_args_unix = [f"-j{os.cpu_count()}"]
        # Brian compiles with -O3 -ffast-math -march=native. Linking so too flushes subnormal numbers to zero.
        b2.prefs.codegen.cpp.extra_link_args = ["-ffast-math"]
    b2.seed(options.seed)
    np.random.seed(options.seed)

    cells, projections = NETWORKS[options.name]()
    first_counted = round(options.warm_up / float(b2.defaultclock.dt))
    b2.Network(cells, *projections).run(options.seconds * b2.second, namespace={"first_counted": first_counted})

    counts, sums, squares = (np.array(getattr(cells, name)[:], float) for name in ["spike_count", "gap_sum", "gap_squares"])
    enough = counts >= FEWEST_SPIKES_FOR_CV
    mean = sums[enough] / (counts[enough] - 1)
    deviation = np.sqrt(np.maximum(0, squares[enough] / (counts[enough] - 1) - mean**2))
    result = {
        "rate_hz": counts.mean() / (options.seconds - options.warm_up),
        "cv": (deviation / mean).mean() if enough.any() else None,
        # Brian's own timing of its loop over steps.
        "run_s": b2.get_device()._last_run_time,
    }
    print(json.dumps(result), file=answer, flush=True)


if __name__ == "__main__":
    main()
