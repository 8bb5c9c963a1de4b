const MADV_HUGEPAGE = 14;

/**
 * Asks Linux to back a memory with 2 MB pages, before it is touched. Each spike reads another part of the synapses, and
 * with small pages each such read also misses the cache of addresses. Without the permission, it is merely slower.
 */
export function preferHugePages({ buffer }: WebAssembly.Memory): void {
  if (Deno.build.os !== "linux" || Deno.permissions.querySync({ name: "ffi" }).state !== "granted") return;
  try {
    const libc = Deno.dlopen("libc.so.6", { madvise: { parameters: ["buffer", "usize", "i32"], result: "i32" } });
    libc.symbols.madvise(new Uint8Array(buffer, 0, 1), BigInt(buffer.byteLength), MADV_HUGEPAGE);
    libc.close();
  } catch {
    // Another C library, under another name.
  }
}
