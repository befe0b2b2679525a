// Refusals, warnings, progress and memory.

import assert from "node:assert/strict";
import { before, test } from "node:test";

import { IsopeelError, load, read, reconstruct } from "isopeel";

import { memory, Scratch } from "../dist/src/wasm.js";
import { sphere } from "./clouds.js";

const ball = sphere(20000);
before(() => load());

test("a refusal has a status and a cause", () => {
  assert.throws(() => reconstruct([0, 0, 0, 1, 1, 1, 2, 2, 2]), {
    name: "IsopeelError",
    status: "collinear",
    message: /line/,
  });
  assert.throws(
    () => reconstruct([]),
    (error) => error instanceof IsopeelError && error.status === "too-few-points",
  );
  assert.throws(() => reconstruct(ball, { memoryLimit: 1000 }), { status: "out-of-memory", message: /1000 bytes/ });
});

test("no wrong argument passes in silence", () => {
  for (const [options, words] of [
    [{ waterTight: true }, /"waterTight" is not an option/],
    [{ watertight: "false" }, /true or false/],
    [{ method: "poisson" }, /one of "auto", "peel"/],
    [{ maxEdge: -1 }, /maxEdge is -1/],
    [{ maxEdge: "2" }, /maxEdge is "2"/],
    [{ maxMove: 0 }, /positive/],
    [{ minPart: 1.5 }, /whole number/],
    [{ viewpoint: [1, 2] }, /three numbers/],
    [{ normals: [0, 0, 1] }, /1 normals for 20000 points/],
  ]) {
    assert.throws(() => reconstruct(ball, options), words);
  }
  assert.throws(() => reconstruct([1, 2, 3, 4]), /4 numbers/);
  for (const points of [null, "scan.ply", [[1, 2]], [{ x: 1, y: 2, z: 3 }], { x: [1], y: [1], z: [] }]) {
    assert.throws(() => reconstruct(points), /points must be/);
  }
  assert.throws(() => read("scan.ply"), /a file's bytes/);
  assert.throws(() => reconstruct(ball).finish({ maxFaces: 0 }), /at least 1/);
  assert.throws(() => reconstruct(ball).toBytes("ply", { precision: "half" }), /precision/);
});

test("a warning reaches the caller, or else the console", (t) => {
  const [warnings, warn] = [[], t.mock.method(console, "warn", () => {})];
  reconstruct(ball, { alpha: 1, onWarning: ({ kind }) => warnings.push(kind) });
  reconstruct(ball);
  assert.deepEqual([warnings, warn.mock.callCount()], [["ignored-option"], 0]);
  reconstruct(ball, { alpha: 1 });
  assert.match(warn.mock.calls[0].arguments[0], /alpha/);
});

test("progress rises through the stages", () => {
  const told = [];
  reconstruct(ball, { onProgress: (progress) => told.push(progress) });
  assert.deepEqual([...new Set(told.map(({ stage }) => stage))], ["build", "filter", "peel", "extract"]);
  const fractions = told.map(({ fraction }) => fraction);
  assert.deepEqual(
    fractions,
    fractions.toSorted((a, b) => a - b),
  );
  assert.ok(told.length > 10 && told.length < 300 && fractions.at(-1) > 0.8);
});

test("a signal or an exception ends a call, and the next one works", () => {
  const controller = new AbortController();
  const onProgress = ({ stage }) => stage === "filter" && controller.abort();
  assert.throws(() => reconstruct(ball, { onProgress, signal: controller.signal }), { status: "cancelled" });
  assert.throws(() => reconstruct(ball, { signal: controller.signal }), { status: "cancelled" });
  assert.throws(() => reconstruct(ball, { onProgress: () => assert.fail("enough") }), /enough/);
  const mesh = reconstruct(ball);
  assert.throws(() => mesh.finish({ maxFaces: 100, onProgress: () => mesh.free() }), /inside onProgress/);
  assert.equal(mesh.faces.length, 3 * 39996);
});

test("what is freed is given back, and cannot be used", () => {
  const cycle = () => {
    const mesh = reconstruct(ball);
    mesh.toBytes("ply");
    mesh[Symbol.dispose]();
    mesh.free();
    assert.throws(() => mesh.sources(), /mesh has been freed/);
  };
  cycle();
  const bytes = memory().byteLength;
  // A mesh takes a megabyte, and the heap keeps sixteen spare.
  for (let run = 0; run < 60; run++) cycle();
  assert.ok(memory().byteLength < bytes + 2 ** 22);
});

test("memory past two gigabytes is used, and its end is a refusal", () => {
  const ballast = new Scratch();
  const fill = (bytes) =>
    assert.throws(
      () => {
        for (;;) ballast.allocate(bytes);
      },
      { status: "out-of-memory" },
    );
  while (memory().byteLength < 2 ** 31 + 2 ** 28) ballast.allocate(2 ** 22);
  const mesh = reconstruct(ball);
  assert.ok(mesh.address > 0 && mesh.faces.length === 3 * 39996);
  fill(2 ** 23);
  assert.throws(() => reconstruct(ball), { status: "out-of-memory" });
  ballast.release();
  assert.equal(reconstruct(ball).report.faces, 39996);
});
