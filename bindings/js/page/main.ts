// The page. Whatever comes from a file, or names one, is set as text and never as markup.

import type { MeshFormat, Report, Stage } from "../src/index.js";
import { type Answer, Mesher } from "./mesher.js";
import type { Recipe, Request } from "./messages.js";
import { sampleFile } from "./sample.js";
import { Viewer } from "./viewer.js";

const STAGES: Record<Stage, string> = {
  read: "Reading",
  build: "Sorting the points",
  filter: "Finding the surface",
  peel: "Peeling",
  extract: "Making the mesh",
  finish: "Simplifying",
  write: "Writing",
};
/** The formats of surveys and laser scanners, whose up is z. */
const SURVEY = /\.(las|laz|e57|ptx|pts|asc|bin)$/i;

const element = <Kind = HTMLElement>(id: string) => document.getElementById(id) as Kind;
const [picker, watertight, budget] = [
  element<HTMLInputElement>("file"),
  element<HTMLInputElement>("watertight"),
  element<HTMLInputElement>("budget"),
];
const [up, format] = [element<{ value: "y" | "z" } & HTMLElement>("up"), element<{ value: MeshFormat }>("format")];
const [progress, saveButton] = [element<HTMLProgressElement>("progress"), element<HTMLButtonElement>("save")];
const [viewer, mesher] = [new Viewer(element("view")), new Mesher()];

let opened: Pick<Recipe, "file" | "serial"> | undefined;
/** What the mesh in view was made from. A refusal or a cancel leaves it there, and it is the one that is saved. */
let shown: Recipe | undefined;

function node(tag: string, text: string): HTMLElement {
  return Object.assign(document.createElement(tag), { textContent: text });
}

function showReport(report?: Report): void {
  const count = (number: number) => number.toLocaleString("en");
  const rows = report && {
    Points: count(report.pointsRead),
    Faces: count(report.faces),
    Parts: count(report.components),
    "Holes and rims": count(report.boundaryLoops),
    ...(report.volume !== null && { Volume: report.volume.toPrecision(4) }),
    ...(report.deviation > 0 && { "Simplified to within": report.deviation.toPrecision(2) }),
  };
  element("report").replaceChildren(
    ...Object.entries(rows ?? {}).flatMap(([name, value]) => [node("dt", name), node("dd", value)]),
  );
  element("legend").hidden = !report || !viewer.canDraw;
}

function showState(isRunning: boolean, refusal = "", warnings: string[] = []): void {
  element("running").hidden = !isRunning;
  Object.assign(element("refusal"), { textContent: refusal, hidden: !refusal });
  element("warnings").replaceChildren(...warnings.map((warning) => node("li", warning)));
  element("invitation").hidden = isRunning || Boolean(shown);
  saveButton.disabled = isRunning || !shown;
}

function download(bytes: Uint8Array<ArrayBuffer>, name: string): void {
  const href = URL.createObjectURL(new Blob([bytes], { type: "application/octet-stream" }));
  Object.assign(document.createElement("a"), { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

function receive({ recipe, save }: Request, answer: Answer): void {
  if (answer.kind === "mesh") {
    shown = recipe;
    viewer.show(answer.scene);
    showReport(answer.report);
    if (!viewer.canDraw) answer.warnings.push("This browser has no WebGL 2, so the mesh can be saved but not shown.");
  } else if (answer.kind === "file") {
    download(answer.bytes, `${recipe.file.name.replace(/\.[^.]*(\.gz)?$/, "")}-mesh.${save?.format}`);
  }
  showState(false, answer.kind === "refusal" ? answer.message : "", answer.warnings);
}

function ask(request: Request): void {
  element("stage").textContent = "Starting";
  progress.removeAttribute("value");
  showState(true);
  mesher.ask(
    request,
    ({ stage, fraction }) => ([element("stage").textContent, progress.value] = [STAGES[stage], fraction]),
    (answer) => receive(request, answer),
  );
}

function remesh(): void {
  if (!opened || !budget.reportValidity()) return;
  ask({ recipe: { ...opened, watertight: watertight.checked, maxFaces: budget.valueAsNumber || undefined } });
}

function open(file?: File): void {
  if (!file) return;
  [opened, shown] = [{ file, serial: (opened?.serial ?? 0) + 1 }, undefined];
  element("name").textContent = file.name;
  up.value = SURVEY.test(file.name) ? "z" : "y";
  if (!budget.checkValidity()) budget.value = "";
  viewer.show();
  viewer.reset(up.value);
  showReport();
  remesh();
}

element("open").onclick = () => picker.click();
element("sample").onclick = () => open(sampleFile());
picker.onchange = () => {
  open(picker.files?.[0]);
  // The same file can then be picked again.
  picker.value = "";
};
document.ondragover = (event) => event.preventDefault();
document.ondrop = (event) => {
  event.preventDefault();
  const files = [...(event.dataTransfer?.files ?? [])];
  if (files.length > 1) showState(!element("running").hidden, "Drop one file at a time.");
  else open(files[0]);
};
element("settings").onchange = remesh;
element("settings").onsubmit = (event) => event.preventDefault();
up.onchange = () => viewer.reset(up.value);
saveButton.onclick = () => shown && ask({ recipe: shown, save: { format: format.value, up: up.value } });
element("cancel").onclick = () => {
  mesher.cancel();
  showState(false, "Cancelled.");
};
