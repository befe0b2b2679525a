// The package against the header, as tests/c/abi.txt lists it.

import assert from "node:assert/strict";
import { readdirSync, readFileSync } from "node:fs";
import { test } from "node:test";

import { FATES, METHODS, SIDES, STAGES, STATUSES, STEPS, WARNINGS } from "../dist/src/names.js";
import { STRUCTS } from "../dist/src/structs.js";

const text = (path) => readFileSync(new URL(path, import.meta.url), "utf8");
const lines = (pattern) => [...text("../../../tests/c/abi.txt").matchAll(pattern)].map((match) => match.slice(1));
const functions = lines(/^function .*\bisopeel_(\w+)\(/gm).flat();

test("the structs have the header's fields, in its order", () => {
  const fields = lines(/^field isopeel_(\w+) [1-9]\d* (.*?) ?(\w+)(?:\[(\d)\])?$/gm);
  const ours = Object.entries(STRUCTS).flatMap(([struct, fields]) =>
    Object.entries(fields).map(([name, { type, length }]) => {
      return [struct, type, name.replace(/[A-Z]/g, (letter) => `_${letter.toLowerCase()}`), length?.toString()];
    }),
  );
  assert.deepEqual(
    ours,
    fields.map((field) => field.with(1, field[1].endsWith("*") ? "*" : field[1])),
  );
});

test("the names have the header's numbers", () => {
  const lists = {
    FATE: FATES,
    METHOD: METHODS,
    SIDE: SIDES,
    STAGE: STAGES,
    ERROR: STATUSES,
    STEP: STEPS,
    WARNING: WARNINGS,
  };
  const constants = lines(/^constant ISOPEEL_([A-Z]+)_(\w+) (\d+)$/gm);
  assert.ok(constants.length > 50);
  for (const [list, name, number] of constants)
    assert.equal(lists[list][number], name.toLowerCase().replaceAll("_", "-"));
});

test("the module exports the whole ABI, and imports two functions", () => {
  const module = new WebAssembly.Module(readFileSync(new URL("../dist/src/isopeel.wasm", import.meta.url)));
  const exported = WebAssembly.Module.exports(module).filter(({ kind }) => kind === "function");
  const expected = [...functions, "allocate", "release"].map((name) => `isopeel_${name}`);
  assert.deepEqual(exported.map(({ name }) => name).sort(), expected.sort());
  assert.deepEqual(
    WebAssembly.Module.imports(module)
      .map(({ name }) => name)
      .sort(),
    ["panicked", "progressed"],
  );
});

test("the package calls every function that needs no file system and no threads", () => {
  const source = readdirSync(new URL("../src", import.meta.url))
    .map((name) => text(`../src/${name}`))
    .join();
  // A handle puts its kind before a name, and frees itself. A struct initialises itself.
  const isCalled = (name) =>
    [name, name.replace(/^(mesh|complex|analysis|curves|join|tile|piece)_/, "")].some((word) =>
      source.includes(`"${word}"`),
    );
  const unused = functions.filter((name) => !isCalled(name) && !/_(init|free)$/.test(name));
  assert.deepEqual(unused.sort(), ["context_set_threads", "curves_write_file", "read_files", "write_file"]);
});
