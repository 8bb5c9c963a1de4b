import { uniform } from "../kernel/functions.ts";
import { model } from "./model.ts";

export const poisson = model({
  description: "A source of spikes: at random, at a rate that can be set while running, or when forced.",
  parameters: { rate_hz: { defaultValue: 0, about: "The first rate. At most one spike fits in a step.", min: 0 } },
  settings: {},
  receptors: [],
  initial: ({ rate_hz }) => ({ rate_hz }),
  coefficients: () => ({}),
  step: ({ was, fire }, _settings, dt_ms) => fire(was.rate_hz.mul(dt_ms / 1000).above(uniform())),
});
