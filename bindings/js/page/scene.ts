// From a mesh to what is drawn.

import type { Mesh, Vector } from "../src/index.js";
import type { Scene } from "./messages.js";

export function sceneOf(mesh: Mesh, colors?: Uint8Array): Scene {
  const { vertices } = mesh;
  const extents = [0, 1, 2].map((axis) => {
    let [low, high] = [Infinity, -Infinity];
    for (let at = axis; at < vertices.length; at += 3) {
      low = Math.min(low, vertices[at] as number);
      high = Math.max(high, vertices[at] as number);
    }
    return { middle: low / 2 + high / 2, half: high / 2 - low / 2 };
  });
  const center = extents.map(({ middle }) => middle) as unknown as Vector;
  const radius = Math.hypot(...extents.map(({ half }) => half));
  const positions = new Float32Array(vertices.length);
  vertices.forEach((value, at) => (positions[at] = (value - (center[at % 3] as number)) / radius));

  const loops = mesh.boundaryLoops();
  const rims = new Float32Array(6 * loops.reduce((edges, loop) => edges + loop.length, 0));
  let ends = 0;
  const add = (vertex: number) => rims.set(positions.subarray(3 * vertex, 3 * vertex + 3), 3 * ends++);
  for (const loop of loops) {
    loop.forEach((vertex, at) => [loop.at(at - 1) as number, vertex].forEach(add));
  }
  return { positions, faces: mesh.faces, colors: colors && mesh.vertexColors(colors), rims };
}
