"""Plastic synapses in Brian2, on given spike trains. Reads the protocol as JSON from standard input."""

import json
import sys

import brian2 as b2
import numpy as np
from brian2 import ms

b2.prefs.codegen.target = "numpy"
protocol = json.load(sys.stdin)
step = b2.defaultclock.dt = protocol["dt_ms"] * ms


def generator(trains):
    neurons = [neuron for neuron, train in enumerate(trains) for _ in train]
    return b2.SpikeGeneratorGroup(len(trains), neurons, np.concatenate(trains) * step)


pre, post = generator(protocol["pre"]), generator(protocol["post"])


def stdp(case):
    """Song, Miller and Abbott (2000), on the strength of a synapse as a share of its limit."""
    rule = case["stdp"]

    def change(amount):
        if rule.get("rewarded"):
            return f"saved += learning * {amount}"
        return f"strength = clip(strength + learning * {amount}, 0, 1)"

    synapses = b2.Synapses(
        pre, post,
        f"""
        dP/dt = -P / ({rule["potentiation_ms"]} * ms) : 1 (event-driven)
        dM/dt = -M / ({rule["depression_ms"]} * ms) : 1 (event-driven)
        strength : 1
        saved : 1
        delivered : 1
        learning : 1 (shared)
        """,
        on_pre=f"delivered += strength; P += {rule['potentiation']}; {change('M')}",
        on_post=f"M -= {rule['depression']}; {change('P')}",
    )
    sources, targets, weights, delays_ms = np.array(case["edges"]).T
    synapses.connect(i=sources.astype(int), j=targets.astype(int))
    synapses.strength = weights / rule["limit"]
    synapses.delay = delays_ms * ms
    synapses.learning = rule.get("learning", 1)

    def intervene(t):
        now = str(round(float(t / step)))
        if now in case["learning"]:
            synapses.learning = case["learning"][now]
        if now in case["rewards"]:
            synapses.strength = np.clip(synapses.strength[:] + case["rewards"][now] * synapses.saved[:], 0, 1)
            synapses.saved = 0

    def result():
        delivered = np.bincount(targets.astype(int), synapses.delivered[:])
        return {"weights": list(rule["limit"] * synapses.strength[:]), "delivered": list(rule["limit"] * delivered)}

    return [synapses, b2.NetworkOperation(intervene, when="start")], result


def short_term(rule):
    """Markram, Wang and Tsodyks (1998), times a factor that each spike raises and that decays to 1."""
    equations, on_pre = ["efficacy : 1"], []
    for name, rest, key in [("u", 0, "facilitation_ms"), ("R", 1, "depression_ms"), ("A", 1, "augmentation_ms")]:
        if key in rule:
            equations.append(f"d{name}/dt = ({rest} - {name}) / ({rule[key]} * ms) : 1 (event-driven)")
        else:
            equations.append(f"{name} : 1")
            on_pre.append(f"{name} = {rest}")
    on_pre += [f"u += {rule['use']} * (1 - u)", "efficacy = u * R * A", "R -= u * R", f"A += {rule.get('augmentation', 0)}"]
    synapses = b2.Synapses(pre, post, "\n".join(equations), on_pre="\n".join(on_pre))
    synapses.connect(i=0, j=0)
    synapses.R, synapses.A = 1, 1
    monitor = b2.StateMonitor(synapses, "efficacy", record=[0], when="end")
    return [synapses, monitor], lambda: list(monitor.efficacy[0][protocol["pre"][0]])


built = {
    kind: {name: build(case) for name, case in protocol[kind].items()}
    for kind, build in [("stdp", stdp), ("short_term", short_term)]
}
parts = [parts for cases in built.values() for parts, _ in cases.values()]
b2.Network(pre, post, parts).run(protocol["steps"] * step, namespace={})
print(json.dumps({kind: {name: result() for name, (_, result) in cases.items()} for kind, cases in built.items()}))
