import { causeOf } from "../../core/errors.ts";
import { EXPERIMENTS } from "./catalogue.ts";
import type { Order, Word } from "./pool.ts";

const scope = globalThis as unknown as { onmessage(event: MessageEvent<Order>): void; postMessage(word: Word): void };

scope.onmessage = async ({ data: { name, job } }) => {
  try {
    const experiment = await EXPERIMENTS[name].load();
    scope.postMessage({ result: await experiment.run(job, (share) => scope.postMessage({ share })) });
  } catch (error) {
    scope.postMessage({ error: causeOf(error) });
  }
};
