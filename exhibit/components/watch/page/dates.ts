import { useMemo } from "preact/hooks";
import { useConsole } from "../../../console/page/live.ts";

const DAY = { weekday: "short", day: "numeric", month: "short" } as const;
const DAYS = new Intl.DateTimeFormat("en-GB", { ...DAY, timeZone: "UTC" });

/** Words an ISO date. */
export function dayInWords(day: string): string {
  return DAYS.format(new Date(day));
}

/** Words an instant as the site's own clocks show it, wherever the page is. */
export function useSiteClock(): (at_ms: number) => string {
  const { time_zone } = useConsole().site;
  return useMemo(() => {
    const options = { ...DAY, hour: "2-digit", minute: "2-digit" } as const;
    try {
      return new Intl.DateTimeFormat("en-GB", { ...options, timeZone: time_zone }).format;
    } catch {
      // An old browser may not know the zone, and then says which it has used.
      return new Intl.DateTimeFormat("en-GB", { ...options, timeZoneName: "short" }).format;
    }
  }, [time_zone]);
}
