// The memory of `ada` through a 12-hour day in virtual time.
import { adaThrough } from "../system/day.ts";

export async function day() {
  const { heap_mb, resident_mb, alerts } = await adaThrough(12 * 3600, 3600);
  console.log(`Heap and buffers after each hour, in MB: ${heap_mb.map((mb) => mb.toFixed(1)).join(" ")}`);
  console.log(`Resident, in MB: ${resident_mb.map((mb) => mb.toFixed(0)).join(" ")}`);
  console.log(`Alerts: ${alerts.join(", ") || "none"}`);
}
