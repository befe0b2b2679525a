// The enumerations of isopeel.h. A name's place in its list is its number.

/** The ways to reconstruct. */
export const METHODS = [
  "auto",
  "peel",
  "adaptive-peel",
  "cocone",
  "crust",
  "tight-cocone",
  "robust-cocone",
  "terrain",
  "restricted-delaunay",
  "skin",
] as const;
export type Method = (typeof METHODS)[number];

/** What becomes of input points. A byte of `Mesh.fates` is an index into this. */
export const FATES = ["used", "skipped", "merged", "thinned", "fused", "outlier", "unused"] as const;

export const SIDES = ["inner", "outer"] as const;
export type Side = (typeof SIDES)[number];

export const STAGES = ["idle", "read", "build", "filter", "peel", "extract", "write", "finish"] as const;
/** What a call is working on. */
export type Stage = Exclude<(typeof STAGES)[number], "idle">;

export const STEPS = ["none", "mesh", "revise", "finish"] as const;
/** The call that carries out a tile's job: `Tile.mesh`, `revise` or `finish`. */
export type Step = Exclude<(typeof STEPS)[number], "none">;

export const STATUSES = [
  "ok",
  "invalid-argument",
  "too-few-points",
  "collinear",
  "no-surface",
  "no-volume",
  "limit-exceeded",
  "out-of-memory",
  "cancelled",
  "io",
  "format",
  "internal",
  "buffer-too-small",
  "unsupported",
  "invalid-mesh",
  "not-manifold",
] as const;
/** The cause of a failure, for a program to act on. */
export type Status = Exclude<(typeof STATUSES)[number], "ok">;

export const WARNINGS = [
  "none",
  "file",
  "ignored-option",
  "points-left-out",
  "degrees",
  "coarse-floats",
  "not-ground",
  "short-struct",
  "flat-caps",
  "over-budget",
  "inner-walls",
  "torn",
  "sparse",
  "normal-signs",
  "filled",
] as const;
/** The cause of a warning, as in the command's report. */
export type WarningKind = Exclude<(typeof WARNINGS)[number], "none">;

/** The name of a number from the module. */
export function nameOf<Name>(names: readonly Name[], number: number): Exclude<Name, "ok" | "none" | "idle"> {
  return names[number] as Exclude<Name, "ok" | "none" | "idle">;
}
