/** What Linux says of a process and its children: processor seconds so far, and peak resident memory. */
export function usage(pid: number): { cpu_s: number; peak_mb: number } {
  const read = (name: string) => Deno.readTextFileSync(`/proc/${pid}/${name}`);
  const fields = read("stat").replace(/^.*\) /, "").split(" ");
  const children = [...Deno.readDirSync(`/proc/${pid}/task`)]
    .flatMap(({ name }) => read(`task/${name}/children`).split(" ").filter(Boolean)).map((child) =>
      usage(Number(child))
    );
  return children.reduce((sum, child) => ({ cpu_s: sum.cpu_s + child.cpu_s, peak_mb: sum.peak_mb + child.peak_mb }), {
    cpu_s: (Number(fields[11]) + Number(fields[12])) / 100,
    peak_mb: Number(/VmHWM:\s+(\d+)/.exec(read("status"))![1]) / 1024,
  });
}
