// Reads, meshes, simplifies and writes, away from the page's thread.

import { type CallOptions, type Cloud, load, type Mesh, read, reconstruct } from "../src/index.js";
import type { Reply, Request } from "./messages.js";
import { sceneOf } from "./scene.js";

function reply(message: Reply): void {
  postMessage(message);
}

/** Options that tell the page of the progress, and add to `warnings`. */
function reporting(warnings: string[]): CallOptions {
  return {
    onProgress: (progress) => reply({ kind: "progress", ...progress }),
    onWarning: ({ message }) => warnings.push(message),
  };
}

/** The latest result of one step, kept for as long as its inputs stay. */
class Step<Result extends Cloud | Mesh> {
  #kept?: { key: string; result: Result; warnings: string[] };

  async get(inputs: unknown[], warnings: string[], make: (options: CallOptions) => Result | Promise<Result>) {
    const key = JSON.stringify(inputs);
    if (this.#kept?.key !== key) {
      if (this.#kept && "free" in this.#kept.result) this.#kept.result.free();
      this.#kept = undefined;
      const own: string[] = [];
      this.#kept = { key, result: await make(reporting(own)), warnings: own };
    }
    warnings.push(...this.#kept.warnings);
    return this.#kept.result;
  }
}

const [reading, meshing, simplifying] = [new Step<Cloud>(), new Step<Mesh>(), new Step<Mesh>()];

async function answer({ recipe, save }: Request, warnings: string[]): Promise<Reply> {
  const { file, serial, watertight, maxFaces } = recipe;
  await load();
  const { points, sensors, colors, crs } = await reading.get([serial], warnings, async (options) => {
    return read(await file.arrayBuffer(), { ...options, name: file.name, skipNormals: true });
  });
  const whole = await meshing.get([serial, watertight], warnings, (options) => {
    return reconstruct(points, { ...options, sensors, watertight });
  });
  const mesh =
    maxFaces && maxFaces < whole.report.faces
      ? await simplifying.get([serial, watertight, maxFaces], warnings, (options) =>
          whole.finish({ ...options, maxFaces }),
        )
      : whole;
  if (!save) return { kind: "mesh", scene: sceneOf(mesh, colors), report: mesh.report, warnings };
  const bytes = mesh.toBytes(save.format, { ...reporting(warnings), colors, crs, up: save.up });
  return { kind: "file", bytes, warnings };
}

onmessage = ({ data }: MessageEvent<Request>) => {
  const warnings: string[] = [];
  answer(data, warnings).then(reply, (error: Error) => reply({ kind: "refusal", message: error.message, warnings }));
};
