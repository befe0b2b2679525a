// What passes between the page and its worker.

import type { MeshFormat, Progress, Report } from "../src/index.js";

/** All that a mesh depends on, so that a new worker can take over from one that was stopped. */
export interface Recipe {
  file: File;
  /** Counts the files that were opened. A `File` is copied on its way, and so cannot be recognised. */
  serial: number;
  watertight: boolean;
  maxFaces?: number;
}

export interface Request {
  recipe: Recipe;
  /** Asks for the mesh's file, in place of its picture. */
  save?: { format: MeshFormat; up: "y" | "z" };
}

/** A mesh as it is drawn. */
export interface Scene {
  /** About the origin, and within the unit ball. */
  positions: Float32Array<ArrayBuffer>;
  faces: Uint32Array<ArrayBuffer>;
  colors?: Uint8Array<ArrayBuffer>;
  /** Both ends of each edge on a hole or rim. */
  rims: Float32Array<ArrayBuffer>;
}

export type Reply =
  | ({ kind: "progress" } & Progress)
  | { kind: "mesh"; scene: Scene; report: Report; warnings: string[] }
  | { kind: "file"; bytes: Uint8Array<ArrayBuffer>; warnings: string[] }
  | { kind: "refusal"; message: string; warnings: string[] };
