/** `ear` makes `one` fire, spike for spike. Nothing else fires by itself. */
export const NETWORK = `populations:
  ear: { model: poisson, size: 4 }
  one: { model: integrate-and-fire, size: 4, excitatory_tau_ms: 0.5, refractory_ms: 3 }
  two: { model: poisson, size: 4 }
projections:
  syn-ee: { from: ear, to: one, connect: one-to-one, weight: 2000, stdp: { limit: 4000, learning: 0 } }
`;

export const CONFIG = `input: {
  NCSReportCollection1: { type = "MOVING"; num_reports = 50; threshold = 2; period = 200;
    NCSReport1: { connection = "to_ONE"; command = "went_left"; }; NCSReport2: { connection = "to_TWO"; command = "went_right"; }; };
};
output: {
  NCSStim1: { type = "STATIC_OUTPUT"; command = "left"; connection = "from_EAR"; output = 1e6; duration = 1; };
  NCSStim2: { type = "CONTROL"; command = "größer"; output = "größer!"; };
};
keybinding1: { type = "KEY_INSTANT"; key = "l"; output1 = "left"; };
keybinding2: { type = "SERVER_KEY_INSTANT"; output1: { ServerString = "done"; output1 = "graded {value}"; }; };
`;
