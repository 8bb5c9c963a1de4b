import { Anatomy, segregation } from "../../brain/neurotrophic/anatomy.ts";
import { NeurotrophicMap } from "../../brain/neurotrophic/map.ts";
import { dominanceOf, KOALA } from "../../brain/robot/vision/designs.ts";
import { Random } from "../../core/random.ts";
import { USUAL_RETINA } from "../../edge/stereo/config.ts";
import { Retina } from "../../edge/stereo/retina.ts";
import { Office, onCircle } from "../../exhibit/components/robot/twin/office.ts";
import { directMap, listed } from "../brain/neurotrophic/direct.ts";

const PAIRS = 628;
/** The transcription is timed over this share of the iterations. */
const SAMPLED = 0.05;

/** Ocular dominance on a lap of the twin's office, from whole pictures to synapses. */
export async function neurotrophic() {
  const office = new Office(new Random(1));
  const pairs = Array.from(
    { length: PAIRS },
    (_, i) => office.render(onCircle(Math.PI * i / PAIRS), USUAL_RETINA.picture),
  );
  const cases = [[USUAL_RETINA.patch, "raw", 250_000], [USUAL_RETINA.picture, "on-off", 10_000]] as const;
  for (const [patch, coding, iterations] of cases) {
    const { design, read } = dominanceOf(KOALA, patch);
    const map = await NeurotrophicMap.open(design, 1);
    const direct = directMap(map.wiring.design, listed(map, map.save()), map.wiring.afferents);
    const each_s = (count: number, step: (activity: Float32Array) => unknown) => {
      const retina = new Retina({ ...USUAL_RETINA, patch, coding });
      const activity = new Float32Array(map.wiring.afferents);
      const began_ms = performance.now();
      for (let i = 0; i < count; i++) {
        read(retina.see(pairs[i % PAIRS], 3), activity);
        step(activity);
      }
      return (performance.now() - began_ms) / 1000 / count;
    };
    const [ours, theirs] = [each_s(iterations, (activity) => map.step(activity)), each_s(SAMPLED * iterations, direct)]
      .map((time_s) => `${(iterations * time_s).toFixed(1)} s, or ${(1 / time_s).toFixed(0)} a second`);
    const grown = segregation(new Anatomy(map.wiring, map.save()).dominance()).toFixed(2);
    console.log(
      `${iterations} iterations at ${patch.join(" × ")}: ${ours}; transcribed ${theirs}; segregation ${grown}`,
    );
  }
}
