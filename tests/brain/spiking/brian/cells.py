"""Single cells in Brian2. Reads cases as JSON from standard input, and prints each one's spikes, in steps."""

import json
import sys

import brian2 as b2
import numpy as np
from brian2 import ms, mV

b2.prefs.codegen.target = "numpy"


def feed(case, target, clock, statement, substeps=1):
    """Joins each train to every cell. Brian delivers after the update, so its delays are one step shorter."""
    step = case["dt_ms"] * ms
    parts = []
    for train in case["trains"]:
        times = (np.array(train["steps"]) + 1) * step - step / substeps
        source = b2.SpikeGeneratorGroup(1, np.zeros(len(times), int), times, clock=clock)
        synapses = b2.Synapses(
            source, target, on_pre=statement.format(**train), delay=train["delay_ms"] * ms - step, clock=clock
        )
        synapses.connect()
        parts += [source, synapses]
    return parts


def izhikevich(case):
    """Izhikevich (2003). Brian's Euler method takes the substeps, and a cell may fire only in the last."""
    nemo = case["scheme"] == "nemo"
    substeps = 4 if nemo else 2
    clock = b2.Clock(case["dt_ms"] * ms / substeps)
    last = f"t_in_timesteps % {substeps} == {substeps - 1}"
    cells = b2.NeuronGroup(
        len(case["cells"]),
        "dv/dt = live * (0.04 * v**2 + 5 * v + 140 - u + current + pulse + excitatory + inhibitory) / ms : 1\n"
        + "\n".join(f"{name} : 1" for name in ["u", "a", "b", "c", "d", "current", "pulse", "excitatory", "inhibitory", "live"]),
        threshold=f"v >= 30 and {last}", reset="v = c; u += d", method="euler", clock=clock,
    )
    assign(cells, case)
    cells.v, cells.u, cells.live = -65, -65 * cells.b[:], 1
    if nemo:
        cells.run_regularly("live = int(v < 30)", when="before_groups")
    share = "live" if nemo else f"2 * int({last})"
    cells.run_regularly(f"u += {share} * dt / ms * a * (b * v - u); pulse *= 1 - int({last})", when="after_groups")
    return cells, feed(case, cells, clock, "pulse_post += {weight}", substeps)


def izhikevich_synaptic(case):
    """The same cell, whose synaptic currents hold through a step and then decay."""
    cells, _ = izhikevich({**case, "trains": []})
    last = "int(t_in_timesteps % 4 == 3)"
    cells.run_regularly(
        f"excitatory *= exp(-{last} / 5.0); inhibitory *= exp(-{last} / 10.0)", when="after_groups"
    )
    return cells, feed(case, cells, cells.clock, "{receptor}_post += {weight}", 4)


def integrate_and_fire(case):
    """Brette and others (2007), appendix 2."""
    clock = b2.Clock(case["dt_ms"] * ms)
    by_current = case["synapses"] == "current"
    synaptic = "(excitatory + inhibitory) * mV" if by_current else "-excitatory * v + inhibitory * (-80 * mV - v)"
    cells = b2.NeuronGroup(
        len(case["cells"]),
        f"""
        dv/dt = (-60 * mV - v + current * mV + {synaptic}) / (20 * ms) : volt (unless refractory)
        dexcitatory/dt = -excitatory / (5 * ms) : 1
        dinhibitory/dt = -inhibitory / (10 * ms) : 1
        current : 1 (constant)
        refractory_ms : 1 (constant)
        reset_mv : 1 (constant)
        """,
        threshold="v > -50 * mV", reset="v = reset_mv * mV", refractory="refractory_ms * ms",
        method="exact" if by_current else "euler", clock=clock,
    )
    assign(cells, case)
    cells.v = -60 * mV
    return cells, feed(case, cells, clock, "{receptor}_post += {weight}")


AP_HOFF = [-38, -35, -30, -20, -7, 15, 30, 20, 7, -8, -16, -22, -28, -33, -37, -40, -43, -45, -50, -55, -60]


def ncs(case):
    """Thibeault (2012), equations 2.2 to 2.17, with the values of NCS's samples."""
    clock = b2.Clock(case["dt_ms"] * ms)
    size = len(case["cells"])
    (slow, fast), (edge,) = case["a_off_tau"]["tau_ms"] * ms, case["a_off_tau"]["below_mv"] * mV
    cells = b2.NeuronGroup(
        size,
        """
        dfree/dt = (-60 * mV - free + 200 * Mohm * I_total) / (20 * ms) : volt (unless refractory)
        v : volt
        I_total = I_K + I_syn - I_leak + current * nA : amp
        I_K = (m_us * m + ahp_us * q**2 + a_us * n * h) * uS * (-80 * mV - v) : amp
        I_syn = (excitatory * (0 * mV - v) + inhibitory * (-80 * mV - v)) * uS : amp
        I_leak = leak_us * uS * (v + 60 * mV) : amp
        dm/dt = (1 / (1 + exp(-(v + 44 * mV) / (8.8 * mV))) - m) / tau_m : 1
        tau_m = m_tau_ms * ms / (exp((v + 44 * mV) / (20 * mV)) + exp(-(v + 44 * mV) / (40 * mV))) : second
        dq/dt = (f / (f + 2.5) - q) / (10 * ms / (f + 2.5)) : 1
        f = 0.000125 * Ca**2 : 1
        dCa/dt = -Ca / (70 * ms) : 1
        dn/dt = (1 / (1 + exp(-(v + 50 * mV) / (4 * mV))) - n) / (1 * ms) : 1
        dh/dt = (1 / (1 + exp((v + 65 * mV) / (4 * mV))) - h) / tau_h : 1
        tau_h = slow + (fast - slow) * int(v >= band_edge) : second
        excitatory : 1 (linked)
        inhibitory : 1 (linked)
        """ + "\n".join(f"{name} : 1 (constant)" for name in case["cells"][0]),
        threshold="free > -50 * mV", reset=f"free = {AP_HOFF[-1]} * mV; Ca += calcium_step",
        refractory=len(AP_HOFF) * clock.dt, method="euler", clock=clock,
        namespace={"template": b2.TimedArray(AP_HOFF * mV, dt=clock.dt), "slow": slow, "fast": fast, "band_edge": edge},
    )
    # Brian holds a refractory variable still, so the channels are shown the template through another.
    cells.run_regularly(
        f"v = free + int(timestep(t - lastspike, dt) < {len(AP_HOFF)}) * (template(t - lastspike - dt) - free)",
        when="before_groups",
    )
    # NCS reads a conductance from a table of its waveform, so these are exact where the cell takes Euler steps.
    waveforms = b2.NeuronGroup(
        size, "dexcitatory/dt = -excitatory / (5 * ms) : 1\ndinhibitory/dt = -inhibitory / (10 * ms) : 1",
        method="exact", clock=clock, order=1,
    )
    cells.excitatory = b2.linked_var(waveforms, "excitatory")
    cells.inhibitory = b2.linked_var(waveforms, "inhibitory")
    assign(cells, case)
    cells.free, cells.Ca = -60 * mV, 5
    cells.n, cells.h = 1 / (1 + np.exp(10 / 4)), 1 / (1 + np.exp(5 / 4))
    return cells, [waveforms, *feed(case, waveforms, clock, "{receptor}_post += {weight}")]


def assign(cells, case):
    for name in case["cells"][0]:
        setattr(cells, name, [cell[name] for cell in case["cells"]])


MODELS = {
    "izhikevich": izhikevich,
    "izhikevich-synaptic": izhikevich_synaptic,
    "integrate-and-fire": integrate_and_fire,
    "ncs": ncs,
}


def spikes_of(case):
    cells, others = MODELS[case["model"]](case)
    recorded = ["u"] if case["model"] == "izhikevich" else []
    monitor = b2.SpikeMonitor(cells, variables=recorded)
    step = case["dt_ms"] * ms
    b2.Network(cells, monitor, *others).run(case["steps"] * step, namespace={})
    return {
        "spikes": [np.floor(train / step + 1e-6).tolist() for train in monitor.spike_trains().values()],
        # As each spike found it, before the reset.
        **{name: [values.tolist() for values in monitor.values(name).values()] for name in recorded},
    }


print(json.dumps({name: spikes_of(case) for name, case in json.load(sys.stdin).items()}))
