/** What Linux says of a process and its children: processor seconds so far, and resident memory, now and at its peak. */
export function usage(pid: number): { cpu_s: number; now_mb: number; peak_mb: number } {
  const read = (name: string) => Deno.readTextFileSync(`/proc/${pid}/${name}`);
  const fields = read("stat").replace(/^.*\) /, "").split(" ");
  const children = [...Deno.readDirSync(`/proc/${pid}/task`)]
    .flatMap(({ name }) => read(`task/${name}/children`).split(" ").filter(Boolean)).map((child) =>
      usage(Number(child))
    );
  const megabytes = (key: string) => Number(new RegExp(`${key}:\\s+(\\d+)`).exec(read("status"))![1]) / 1024;
  const own = {
    cpu_s: (Number(fields[11]) + Number(fields[12])) / 100,
    now_mb: megabytes("VmRSS"),
    peak_mb: megabytes("VmHWM"),
  };
  const total = (key: keyof typeof own) => children.reduce((sum, child) => sum + child[key], own[key]);
  return { cpu_s: total("cpu_s"), now_mb: total("now_mb"), peak_mb: total("peak_mb") };
}
