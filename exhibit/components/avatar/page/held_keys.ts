import { useLayoutEffect, useRef } from "preact/hooks";
import { isShortcut } from "../../../console/page/keys.ts";
import { useConsole } from "../../../console/page/live.ts";

/** By their places, so that W, A, S and D are the same four keys on any layout. */
const CODES = /^(Key[WASDF]|Arrow(Left|Right|Up|Down)|Space)$/;
const PERIOD_MS = 50;

/** Whether any of these keys is down, or has been tapped since the last order. */
export type Held = (...codes: string[]) => number;

/** While it is wanted, gives an order 20 times a second, each after the answer to the last. One that fails ends it. */
export function useHeldKeys(isWanted: boolean, order: (held: Held) => Promise<unknown>, stop: () => void): void {
  const { connection: { clock }, refused } = useConsole();
  const latest = useRef({ order, stop });
  latest.current = { order, stop };
  useLayoutEffect(() => {
    if (!isWanted) return;
    const down = new Set<string>();
    const tapped = new Set<string>();
    const ended = new AbortController();
    const { signal } = ended;
    const press = (event: KeyboardEvent): void => {
      if (event.key === "Escape") return latest.current.stop();
      if (!CODES.test(event.code) || isShortcut(event) || document.querySelector("input:focus, select:focus")) return;
      event.preventDefault();
      down.add(event.code);
      tapped.add(event.code);
    };
    addEventListener("keydown", press, { signal });
    addEventListener("keyup", (event) => down.delete(event.code) && event.preventDefault(), { signal });
    addEventListener("blur", () => down.clear(), { signal });
    const repeat = async (): Promise<void> => {
      while (!signal.aborted) {
        const answer = latest.current.order((...codes) =>
          Number(codes.some((key) => down.has(key) || tapped.has(key)))
        );
        tapped.clear();
        await Promise.all([answer, clock.sleep(PERIOD_MS)]);
      }
    };
    repeat().catch((error) => {
      refused(error);
      latest.current.stop();
    });
    return () => ended.abort();
  }, [isWanted]);
}

/** Anticlockwise from `along`, unless both are 0. */
export function angleOf(along: number, across: number): number | undefined {
  return along === 0 && across === 0 ? undefined : Math.atan2(across, along);
}
