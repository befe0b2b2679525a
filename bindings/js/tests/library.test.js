import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { before, test } from "node:test";

import * as isopeel from "isopeel";

import { cube, rows, sphere, torus } from "./clouds.js";

const { build, FATES, Mesh, reconstruct, traceCurves } = isopeel;
const near = (value, expected, slack) => assert.ok(Math.abs(value - expected) <= slack, `${value} is not ${expected}`);
const ball = sphere(3000);

before(async () => {
  assert.throws(() => reconstruct(ball), /await load\(\) first/);
  await assert.rejects(isopeel.load("no-such.wasm"), /no-such\.wasm/);
  await isopeel.load();
});

test("the version is the package's", () => {
  assert.equal(isopeel.version(), JSON.parse(readFileSync(new URL("../package.json", import.meta.url))).version);
});

test("a sphere closes, faces outward, and keeps its points", () => {
  const mesh = reconstruct(ball);
  mesh.check();
  const { faces, euler, watertight, tetrahedra, volume, area } = mesh.report;
  assert.deepEqual([faces, euler, watertight, tetrahedra, mesh.faces.length], [5996, 2, true, null, 3 * 5996]);
  near(volume, (4 * Math.PI) / 3, 0.02);
  near(area, 4 * Math.PI, 0.03);
  const points = rows(ball);
  assert.deepEqual(
    rows(mesh.vertices),
    Array.from(mesh.sources(), (source) => points[source]),
  );
  mesh.vertexNormals().forEach((number, at) => near(number, mesh.vertices[at], 0.03));
  assert.deepEqual(new Set(mesh.faceParts()), new Set([0]));
});

test("points may be flat, rows or columns, and keep their precision", () => {
  const single = new Float32Array(ball);
  const column = (axis) => single.filter((_, at) => at % 3 === axis);
  const padded = Float32Array.from([7, ...single, 7]).subarray(1, -1);
  const expected = reconstruct(single);
  for (const [points, Type] of [
    [padded, Float32Array],
    [{ x: column(0), y: column(1), z: column(2) }, Float32Array],
    [[...single], Float64Array],
    [rows(single), Float64Array],
  ]) {
    assert.deepEqual(reconstruct(points).vertices, new Type(expected.vertices));
  }
});

test("floats keep a survey's detail about an origin", () => {
  const mesh = reconstruct(ball.map((number) => number + 5e6));
  rows(mesh.verticesAbout([5e6, 5e6, 5e6])).forEach((vertex) => near(Math.hypot(...vertex), 1, 1e-6));
});

test("an open bowl has one rim, and faces its sensors, viewpoint or normals", () => {
  const bowl = ball.subarray(0, 3 * 1200);
  const mesh = reconstruct(bowl);
  const [rim, ...others] = mesh.boundaryLoops();
  assert.deepEqual([others, mesh.report.volume], [[], null]);
  assert.equal(mesh.report.faces, 2 * 1200 - 2 - rim.length);
  rim.forEach((vertex) => assert.ok(mesh.vertices[3 * vertex + 2] < 0.3));
  const up = (options) => Math.sign(reconstruct(bowl, options).vertexNormals()[2]);
  for (const [side, height] of [
    [1, 20],
    [-1, 0],
  ]) {
    assert.equal(up({ viewpoint: [0, 0, height] }), side);
    assert.equal(up({ sensors: Float32Array.from(bowl, (_, at) => (at % 3 === 2 ? height : 0)) }), side);
    assert.equal(up({ normals: bowl.map((number) => side * number) }), side);
  }
  assert.ok(reconstruct(bowl, { watertight: true, onWarning() {} }).report.capFaces > 0);
});

test("each point has its fate", () => {
  const fates = reconstruct([...ball, NaN, 0, 0, ...ball.subarray(0, 3)]).fates();
  assert.deepEqual(
    [...fates.subarray(2999)].map((fate) => FATES[fate]),
    ["used", "skipped", "merged"],
  );
});

test("the stages make what one call does", () => {
  const points = torus(30, 0.5);
  const geometry = build(points);
  geometry.triangulate();
  assert.ok(geometry.report.tetrahedra > 2700);
  const complex = geometry.filter({ method: "peel" });
  assert.ok(complex.tetrahedra().length > 0);
  assert.deepEqual(
    [complex.method, complex.peel().tetrahedra().length, complex.triangles().length],
    ["peel", 0, 3 * 5400],
  );
  assert.deepEqual(complex.extract().faces, reconstruct(points, { method: "peel" }).faces);

  const balls = geometry.filter({ method: "robust-cocone" });
  const fromCore = ([x, y, z]) => Math.hypot(Math.hypot(x, y) - 1, z);
  assert.ok(fromCore(balls.innerBalls()) < 0.35 && fromCore(balls.outerBalls()) > 0.35);
  const analysis = geometry.analyze();
  assert.deepEqual(
    Object.values(analysis)
      .slice(0, 5)
      .map(({ length }) => length / 2700),
    [3, 3, 3, 1, 1],
  );
  near(analysis.medialAxis[3], 0.35, 0.05);
});

test("finishing sharpens, simplifies and paints", () => {
  const sharp = reconstruct(cube(6000)).finish({ sharpen: true, tolerance: 1e-6 });
  assert.deepEqual([sharp.report.faces, sharp.creases().length / 2, sharp.wedges().vertices.length], [12, 12, 24]);

  const mesh = reconstruct(ball);
  assert.deepEqual(
    mesh.levelsOfDetail([200, 50], { maxFaces: 1000 }).map(({ report }) => report.faces),
    [1000, 200, 50],
  );
  const colors = rows(ball).map(() => [200, 100, 50]);
  const painted = mesh.finish({ maxFaces: 200 }).textured(64, ball, colors);
  const { coordinates, vertices } = painted.wedges();
  assert.deepEqual([painted.pixels().length, coordinates.length], [3 * 64 * 64, 2 * vertices.length]);
  assert.deepEqual(rows(mesh.vertexColors(colors)), colors);
});

test("a caller's own mesh is checked", () => {
  const corners = [
    [0, 0, 0],
    [1, 0, 0],
    [0, 1, 0],
    [0, 0, 1],
  ];
  near(
    Mesh.from(corners, [
      [0, 2, 1],
      [0, 1, 3],
      [1, 2, 3],
      [0, 3, 2],
    ]).report.volume,
    1 / 6,
    1e-12,
  );
  assert.throws(() => Mesh.from(corners, [0, 1, 2, 0, 1, 2]), { status: "invalid-mesh" });
  assert.throws(() => Mesh.from(corners, [0, 1, -1]), /indices is -1/);
});

test("a slice through a torus is two closed lines", () => {
  const curves = traceCurves(torus(40, 0), { thickness: 0.01 });
  const radii = curves
    .lines()
    .map(({ vertices, sources, closed }) => [
      Math.hypot(...vertices.subarray(0, 2)).toFixed(2),
      sources.length,
      closed,
    ]);
  assert.deepEqual(radii.sort(), [
    ["0.65", 120, true],
    ["1.35", 120, true],
  ]);
  near(curves.axes()[8], 1, 0);
  assert.equal(new TextDecoder().decode(curves.toBytes("svg")).match(/<polygon/g).length, 2);
});

test("tiles make the whole mesh", () => {
  const points = rows(sphere(20000));
  const join = isopeel.Join.plan(
    points.filter((_, at) => at % 19 === 0),
    3,
  );
  assert.deepEqual(new Set(isopeel.locate(join.layout(), points)), new Set([0, 1, 2]));
  const [saved, pieces] = [[], []];
  while (!pieces.length) {
    for (const [index, step] of join.pending()) {
      const job = join.job(index);
      if (step === "finish") {
        pieces.push(isopeel.Tile.fromBytes(saved[index]).finish(job));
        continue;
      }
      const wanted = isopeel.wants(job, points);
      const ids = [...points.keys()].filter((id) => wanted[id]);
      const tile =
        step === "mesh"
          ? isopeel.Tile.mesh(
              job,
              ids.map((id) => points[id]),
              ids,
            )
          : isopeel.Tile.fromBytes(saved[index]).revise(job);
      saved[index] = tile.toBytes();
      join.accept(tile.summary());
    }
  }
  const named = (faces, ids) =>
    rows(faces).map((face) =>
      face
        .map((corner) => ids[corner])
        .sort()
        .join(),
    );
  const whole = reconstruct(points);
  assert.deepEqual(
    pieces.flatMap(({ faces, ids }) => named(faces, ids)).sort(),
    named(whole.faces, whole.sources()).sort(),
  );
  assert.deepEqual([join.report.faces, pieces.reduce((sum, { owned }) => sum + owned, 0)], [39996, 20000]);
  assert.ok(join.neighbors(0).length > 0);
});
