// Getting the module ready.

import { IMPORTS, newContext } from "./call.js";
import { adopt, raw } from "./wasm.js";

/** Where isopeel.wasm is, or its bytes, or the compiled module. */
export type ModuleSource = string | URL | BufferSource | WebAssembly.Module;

let loading: Promise<void> | undefined;

/** Loads the module, by default from beside this file. Await it before any other call. Later calls change nothing. */
export function load(source: ModuleSource = new URL("isopeel.wasm", import.meta.url)): Promise<void> {
  return (loading ??= instantiate(source).catch((error: unknown) => {
    loading = undefined;
    throw error;
  }));
}

/** The library's version, such as "0.2.0". */
export function version(): string {
  const number = raw("version");
  return [1e6, 1e3, 1].map((unit) => Math.floor(number / unit) % 1000).join(".");
}

async function instantiate(source: ModuleSource): Promise<void> {
  const found = typeof source === "string" || source instanceof URL ? await download(source) : source;
  const module = found instanceof WebAssembly.Module ? found : await WebAssembly.compile(found);
  adopt(await WebAssembly.instantiate(module, IMPORTS));
  newContext();
}

async function download(place: string | URL): Promise<BufferSource> {
  // Bundlers would try to follow an import of this.
  const files = (globalThis.process as Partial<typeof process> | undefined)?.getBuiltinModule?.("node:fs/promises");
  const isFile = String(place).startsWith("file:");
  if (files && (isFile || !/^\w{2,}:/.test(String(place)))) return files.readFile(isFile ? new URL(place) : place);
  const response = await fetch(place);
  if (!response.ok) throw new Error(`${String(place)} could not be loaded: HTTP ${response.status}`);
  return response.arrayBuffer();
}
