// The planner built for wasm32-unknown-unknown, under Node.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { mkdtempSync, readFileSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import test from "node:test";
import { gzipSync } from "node:zlib";

const cargo = (...args) => execFileSync("cargo", args, { encoding: "utf8", maxBuffer: 1 << 28, stdio: ["ignore", "pipe", "inherit"] });
const host = (...args) => cargo("run", "--quiet", "--locked", "--package", "spa-checks", "--example", "host", "--", ...args);

cargo("run", "--locked", "--", "build-checks");
const wasm = await import("../target/checks/spa_checks.js");
wasm.initSync({ module: readFileSync("target/checks/spa_checks_bg.wasm") });

test("seeded problems give the same plans, work and frames as on the host", () => {
  const seeds = [...Array(12).keys()];
  const lines = seeds.map(wasm.seeded).join("").split("\n");
  assert.deepEqual(lines.filter((line) => line.startsWith("FAILED")), []);
  for (const action of ["ride", "hammer", "open", "drive"]) {
    assert.ok(lines.some((line) => line.startsWith("frame") && line.includes(action)), action);
  }
  const expected = host(...seeds.map(String)).split("\n");
  expected.forEach((line, at) => assert.equal(lines[at], line, `after:\n${expected.slice(Math.max(at - 20, 0), at).join("\n")}`));
  assert.equal(lines.length, expected.length);
});

test("PDDL files give the same answers as on the host", () => {
  const edges = readdirSync("../../spa-cli/tests/edges").map((name) => `../../spa-cli/tests/edges/${name}`);
  for (const folder of [...edges, ...["", "rich", "timed"].map((name) => `../../spa-pddl/tests/files/${name}`)]) {
    const files = ["domain.pddl", "problem.pddl"].map((name) => join(folder, name));
    assert.equal(wasm.from_pddl(...files.map((file) => readFileSync(file, "utf8")), ""), host(...files), folder);
  }
});

test("the deepest nesting that is read fits the stack, and a deeper one is an error", (context) => {
  const folder = mkdtempSync(join(tmpdir(), "spa-"));
  context.after(() => rmSync(folder, { recursive: true }));
  for (const [depth, answer] of [[124, /^1\. \(act\)/], [5000, /256/]]) {
    const condition = `${"(or (q) (and (not (q)) ".repeat(depth)}(r)${"))".repeat(depth)}`;
    const texts = [
      `(define (domain d) (:predicates (p) (q) (r)) (:action act :precondition ${condition} :effect (and (p) (q) (not (r)))))`,
      "(define (problem p) (:domain d) (:init (r)) (:goal (p)))",
    ];
    const files = texts.map((text, at) => (writeFileSync(join(folder, `${at}`), text), join(folder, `${at}`)));
    assert.match(wasm.from_pddl(...texts, ""), answer);
    assert.equal(wasm.from_pddl(...texts, ""), host(...files));
  }
});

test("without a clock, time limits and time budgets go by work", () => {
  assert.match(wasm.under_time_limit(20, 2), /^10 slices: .*time limit/);
  assert.match(wasm.under_time_limit(1, 0), /time limit/);
  assert.equal(wasm.under_time_budget(), "acting");
});

test("the default memory limit comes before the end of the address space", () => {
  assert.match(wasm.under_default_limits(), /memory limit/);
});

test("the README's sample runs, and carries no strategy that it does not name", (context) => {
  const bytes = readFileSync("target/checks/sample.wasm");
  assert.equal(new WebAssembly.Instance(new WebAssembly.Module(bytes)).exports.main(0, 0), 0);
  // A module keeps the names of the source files that can panic.
  const files = ["lifted/best_first.rs", "lifted/depth_first.rs", "retract/chef.rs"];
  assert.deepEqual(files.filter((file) => readFileSync("target/checks/spa_checks_bg.wasm").includes(file)), files);
  assert.deepEqual(files.filter((file) => bytes.includes(file)), files.slice(0, 1));
  context.diagnostic(`${bytes.length} bytes, and ${gzipSync(bytes, { level: 9 }).length} gzipped`);
});
