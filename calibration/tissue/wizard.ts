import { z } from "zod";
import { causeOf, Failure } from "../../core/errors.ts";
import {
  CALIBRATE_TISSUE,
  eachSide,
  PREPARATION,
  PROBE,
  type Probed,
  REFERENCE_HZ,
  RESPONSE_BINS,
  type Sided,
  sided,
  SIDES,
} from "../../mqtt/topics/tissue.ts";
import type { Guide, Step, Wizard } from "../wizard/wizard.ts";

const pair = sided(z.number());
const surveySchema = z.object({
  tissue: z.string(),
  noise: pair,
  thresholds: pair,
  resting_hz: pair,
  evoked_hz: pair,
  /** For a pulse on each side, what each electrode answered. */
  responses: sided(sided(z.object({ spikes: z.number(), latency_ms: z.number() }))),
  cap_hz: z.number(),
  /** The firing stopped rising below the stimulator's limit. */
  saturates: z.boolean(),
});
type Survey = z.infer<typeof surveySchema>;

/** One probe, which is as long as the pulses can outlast a pause. */
const PROBE_S = 2;
const SINGLE_HZ = 2;
const PROBES = { quiet: 3, single: 4, balance: 8, rung: 1 };
/** A response is this many spikes for each pulse, and this many standard deviations above chance. */
const RESPONSE = { spikes: 0.2, deviations: 4 };
/** Each rung of the ladder of rates is this many times the last. */
const RUNG = 1.5;
/** One electrode that gives more than this many times the other's is not merely unbalanced. */
const LOPSIDED = 5;
const SAVE_TIMEOUT_MS = 10_000;

/** Stimulates for some probes, and adds up what they found. */
async function probe(survey: Survey, guide: Guide, text: string, rates_hz: Sided, count: number): Promise<Probed> {
  const thresholds = survey.thresholds[0] > 0 ? survey.thresholds : undefined;
  const all: Probed[] = [];
  for (let i = 0; i < count; i++) {
    guide.show({ text, progress: i / count });
    const request = { rates_hz, for_s: PROBE_S, thresholds };
    const reply = guide.context.bus.request(PROBE, survey.tissue, request, { timeout_ms: 2000 * PROBE_S });
    all.push(
      await reply.catch((error) => Promise.reject(new Failure(`The tissue cannot be probed: ${causeOf(error)}.`))),
    );
    await guide.sleep(0);
  }
  const sum = (of: (each: Probed) => number): number => all.reduce((total, each) => total + of(each), 0);
  const clipped = SIDES.find((_, side) => all.some(({ electrodes }) => electrodes[side].clipped));
  if (clipped) throw new Failure(`The ${clipped} electrode's signal reaches full scale. Turn its amplifier down.`);
  return {
    pulses: sum(({ pulses }) => pulses),
    electrodes: eachSide((side) => ({
      ...all.at(-1)!.electrodes[side],
      rate_hz: sum(({ electrodes }) => electrodes[side].rate_hz) / count,
      response: Array.from(
        { length: RESPONSE_BINS },
        (_, bin) => sum(({ electrodes }) => electrodes[side].response[bin]),
      ),
    })),
  };
}

const quietStep: Step<Survey> = {
  title: "Listen",
  async run(survey, guide) {
    const choices = guide.context.peers("tissue").slice(0, 10).map((id, i, { length }) => (
      { id, label: length > 1 ? id : "They are on", usual: i === 0 }
    ));
    survey.tissue = (await guide.ask({ text: "Place the electrodes, and switch the isolators on.", choices })).choice;
    survey.thresholds = [0, 0];
    const { electrodes } = await probe(
      survey,
      guide,
      "It measures the noise, without stimulating.",
      [0, 0],
      PROBES.quiet,
    );
    const flat = SIDES.find((_, side) => electrodes[side].noise === 0);
    if (flat) {
      throw new Failure(
        `The ${flat} electrode's signal is flat. Check its amplifier, and its channel in the site file.`,
      );
    }
    survey.noise = eachSide((side) => electrodes[side].noise);
    survey.thresholds = eachSide((side) => Math.min(1, electrodes[side].threshold));
    survey.resting_hz = eachSide((side) => electrodes[side].rate_hz);
  },
};

const singleStep: Step<Survey> = {
  title: "Single pulses",
  async run(survey, guide) {
    const answers = async (from: 0 | 1): Promise<Survey["responses"][0]> => {
      const rates_hz = eachSide((side) => side === from ? SINGLE_HZ : 0);
      const { pulses, electrodes } = await probe(
        survey,
        guide,
        `Single pulses on the ${SIDES[from]}.`,
        rates_hz,
        PROBES.single,
      );
      return eachSide((side) => {
        const { response } = electrodes[side];
        const chance = survey.resting_hz[side] * pulses / 1000;
        const expected = chance * RESPONSE_BINS;
        const extra = response.reduce((sum, count) => sum + count - chance, 0);
        const isReal = extra > RESPONSE.spikes * pulses && extra > RESPONSE.deviations * Math.sqrt(expected);
        let sofar = 0;
        const latency_ms = response.findIndex((count) => {
          sofar += count - chance;
          return sofar >= extra / 2;
        });
        return { spikes: isReal ? extra / pulses : 0, latency_ms };
      });
    };
    survey.responses = [await answers(0), await answers(1)];
    const { responses } = survey;
    const idle = SIDES.find((_, from) => responses[from].every(({ spikes }) => spikes === 0));
    if (idle) throw new Failure(`Pulses on the ${idle} evoke nothing. Check that isolator, or move its electrode.`);
    const deaf = SIDES.find((_, side) => responses.every((each) => each[side].spikes === 0));
    if (deaf) throw new Failure(`The ${deaf} recording electrode picks up no response. Move it nearer to the axons.`);
  },
};

const balanceStep: Step<Survey> = {
  title: "Balance",
  async run(survey, guide) {
    const text = `Both sides at ${REFERENCE_HZ} Hz.`;
    const { electrodes } = await probe(survey, guide, text, [REFERENCE_HZ, REFERENCE_HZ], PROBES.balance);
    const evoked_hz = eachSide((side) => electrodes[side].rate_hz - survey.resting_hz[side]);
    survey.evoked_hz = evoked_hz;
    const weak = SIDES.find((_, side) => !(evoked_hz[side] > Math.max(0, evoked_hz[1 - side] / LOPSIDED)));
    if (weak) {
      throw new Failure(`The ${weak} electrode picks up too little to balance. Move it, and go back to the start.`);
    }
  },
};

const ladderStep: Step<Survey> = {
  title: "Highest rate",
  async run(survey, guide) {
    let most_hz = 0;
    const stop = guide.context.bus.subscribe(PREPARATION, (state, { agent }) => {
      if (agent === survey.tissue) most_hz = state.most_rate_hz;
    });
    guide.signal.addEventListener("abort", stop);
    while (most_hz === 0) await guide.sleep(100);
    let last_hz = eachSide((side) => survey.resting_hz[side] + survey.evoked_hz[side]);
    for (survey.cap_hz = REFERENCE_HZ, survey.saturates = false; survey.cap_hz < most_hz && !survey.saturates;) {
      const rate_hz = survey.cap_hz * RUNG * Math.sqrt(RUNG) > most_hz ? most_hz : survey.cap_hz * RUNG;
      const { electrodes } = await probe(
        survey,
        guide,
        `Both sides at ${rate_hz} Hz.`,
        [rate_hz, rate_hz],
        PROBES.rung,
      );
      survey.saturates = electrodes.some((each, side) => each.rate_hz <= last_hz[side]);
      if (!survey.saturates) {
        survey.cap_hz = rate_hz;
        last_hz = eachSide((side) => electrodes[side].rate_hz);
      }
    }
  },
};

export const tissueWizard: Wizard<Survey> = {
  subject: "tissue",
  title: "Tissue",
  about:
    "Sets the thresholds, checks that single pulses are answered, and balances left and right. It takes a minute, " +
    "and stimulates the preparation. Pause any protocol first.",
  progress: { version: 1, schema: surveySchema },
  steps: [quietStep, singleStep, balanceStep, ladderStep],
  suits: (context) => context.peers("tissue").length > 0,
  begin: () => ({
    tissue: "",
    noise: [0, 0],
    thresholds: [0, 0],
    resting_hz: [0, 0],
    evoked_hz: [0, 0],
    cap_hz: 0,
    saturates: false,
    responses: eachSide(() => eachSide(() => ({ spikes: 0, latency_ms: 0 }))),
  }),

  summary: ({ noise, thresholds, resting_hz, evoked_hz, responses, cap_hz, saturates }) => [
    ...SIDES.map((name, side) => ({
      label: `Electrode on the ${name}`,
      value:
        `noise ${(100 * noise[side]).toFixed(2)} % of full scale, threshold ${
          (100 * thresholds[side]).toFixed(2)
        } %; ` +
        `${resting_hz[side].toFixed(0)} Hz at rest, and ${
          evoked_hz[side].toFixed(0)
        } more with ${REFERENCE_HZ} Hz on both sides`,
    })),
    ...SIDES.map((name, from) => ({
      label: `A pulse on the ${name}`,
      value: responses[from].map(({ spikes, latency_ms }, side) =>
        spikes > 0
          ? `${spikes.toFixed(1)} spikes on the ${SIDES[side]}, after ${latency_ms} ms`
          : `none on the ${SIDES[side]}`
      ).join("; "),
    })),
    {
      label: "Mode that seeks light",
      value:
        eachSide((from) =>
            responses[from][1 - from].spikes / evoked_hz[1 - from] - responses[from][from].spikes / evoked_hz[from]
          )
            .reduce((a, b) => a + b) > 0
          ? "direct"
          : "reverse",
    },
    { label: "Highest stimulus", value: `${cap_hz} Hz${saturates ? ", above which the firing did not rise" : ""}` },
  ],

  async apply({ tissue, thresholds, resting_hz, evoked_hz, cap_hz }, { bus }) {
    const measured = { thresholds, resting_hz, evoked_hz, cap_hz };
    const { backup } = await bus.request(CALIBRATE_TISSUE, tissue, measured, { timeout_ms: SAVE_TIMEOUT_MS });
    return backup ? [backup] : [];
  },
};
