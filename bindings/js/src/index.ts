// isopeel turns a 3D point cloud into a valid triangle mesh, with no normals and no radius.
//
//     await load();
//     const { vertices, faces } = reconstruct(points);

export type { Channels, Reals, Triples, Vector } from "./arrays.js";
export type { CallOptions, Progress, Warning } from "./call.js";
export { type CurveOptions, Curves, type Line, traceCurves } from "./curves.js";
export { IsopeelError } from "./errors.js";
export { type Cloud, type PointFormat, read, type ReadOptions } from "./files.js";
export { load, type ModuleSource, version } from "./load.js";
export { type FinishOptions, Mesh, type MeshFormat, type Wedges, type WriteOptions } from "./mesh.js";
export {
  FATES,
  type Method,
  METHODS,
  type Side,
  type Stage,
  type Status,
  type Step,
  type WarningKind,
} from "./names.js";
export type { BuildOptions, ExtractOptions, FilterOptions, Options } from "./options.js";
export type { Report } from "./report.js";
export { type Analysis, build, Complex, Geometry, reconstruct } from "./stages.js";
export { Join, locate, type Piece, Tile, wants } from "./tiles.js";
