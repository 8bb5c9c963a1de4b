import { KIND_LOADERS } from "./kind_loaders.ts";
import type { AnyKind } from "./site/site.ts";

export const KINDS: readonly AnyKind[] = await Promise.all(Object.values(KIND_LOADERS).map((load) => load()));
