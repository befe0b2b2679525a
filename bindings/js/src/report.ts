// What became of the points, and the topology and size of the mesh.

import { type ArrayType, type Reals, realType } from "./arrays.js";
import { run } from "./call.js";
import { Struct } from "./structs.js";
import type { Address } from "./wasm.js";

/** Lengths are in the unit of the points. */
export interface Report {
  pointsRead: number;
  /** Points that are not finite, or far beyond all others. */
  pointsSkipped: number;
  /** Points that repeat another, exactly or up to rounding. */
  pointsMerged: number;
  /** Points dropped by `thin`. */
  pointsThinned: number;
  /** Points of a raw scan that another, nearby, stands for. */
  pointsFused: number;
  /** Points dropped as lying on no surface. */
  outliers: number;
  /** The remaining points that no face uses. */
  pointsUnused: number;
  /** Points moved onto a local fit to remove noise. */
  pointsMoved: number;
  /** The typical standard deviation of that noise. */
  noise: number;
  largestMove: number;
  /** Finite tetrahedra in the Delaunay triangulation, if it was built. */
  tetrahedra: number | null;
  /** Those that peeling could not remove. */
  tetrahedraStuck: number;
  /** Triangles of the peeled complex that extraction left out to keep the mesh valid. */
  facesDropped: number;
  /** Faces that extraction put in beyond the peeled complex. */
  facesAdded: number;
  vertices: number;
  faces: number;
  /** How many faces, at the end, `watertight` added where the points show no surface. */
  capFaces: number;
  /** Connected parts. */
  components: number;
  /** Rims and holes. */
  boundaryLoops: number;
  euler: number;
  /** The genus, summed over the parts. */
  handles: number;
  orientable: boolean;
  watertight: boolean;
  area: number;
  /** Null unless the mesh is watertight. */
  volume: number | null;
  /** The greatest distance that was found between a simplified mesh and what it was made from, both ways. */
  deviation: number;
}

/** @internal The report that an export fills, and the type in which the positions are exact. */
export function fetchReport(name: string, handle: Address): [Report, ArrayType<Reals>] {
  return run({}, (call) => {
    const struct = new Struct(call, "report");
    call.invoke(name, handle, struct.address);
    const { positionType, ...report } = struct.get();
    if (report.tetrahedra === -1) report.tetrahedra = null;
    if (!report.watertight) report.volume = null;
    return [report as unknown as Report, realType(positionType)];
  });
}
