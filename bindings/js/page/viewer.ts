// A canvas in which a mesh is turned, moved and zoomed.

import type { Scene } from "./messages.js";
import { type Camera, Painter } from "./painter.js";

const DEGREES_PER_PIXEL = 0.4;
/** How many pixels of dragging each arrow stands for. */
const ARROWS: Record<string, [number, number]> = {
  ArrowLeft: [-25, 0],
  ArrowRight: [25, 0],
  ArrowUp: [0, -25],
  ArrowDown: [0, 25],
};
const ZOOM_KEYS: Record<string, number> = { "+": 1.25, "=": 1.25, "-": 0.8 };

export class Viewer {
  readonly #canvas: HTMLCanvasElement;
  #painter?: Painter;
  #scene?: Scene;
  #camera: Camera = { turn: new DOMMatrix(), zoom: 1, shift: [0, 0] };
  #isDue = false;

  constructor(canvas: HTMLCanvasElement) {
    this.#canvas = canvas;
    this.#connect();
    canvas.addEventListener("webglcontextlost", (event) => event.preventDefault());
    canvas.addEventListener("webglcontextrestored", () => this.#connect());
    new ResizeObserver(() => this.#redraw()).observe(canvas);

    let last: PointerEvent | undefined;
    canvas.onpointerdown = (event) => canvas.setPointerCapture((last = event).pointerId);
    canvas.onlostpointercapture = () => (last = undefined);
    canvas.onpointermove = (event) => {
      if (last?.pointerId !== event.pointerId) return;
      this.#drag(event.clientX - last.clientX, event.clientY - last.clientY, event.shiftKey || event.buttons > 1);
      last = event;
    };
    canvas.oncontextmenu = (event) => event.preventDefault();
    canvas.onwheel = (event) => {
      event.preventDefault();
      this.#zoom(Math.exp(-event.deltaY / 500));
    };
    canvas.onkeydown = (event) => {
      const [arrow, factor] = [ARROWS[event.key], ZOOM_KEYS[event.key]];
      if (arrow) this.#drag(...arrow, event.shiftKey);
      if (factor) this.#zoom(factor);
      if (arrow) event.preventDefault();
    };
  }

  /** False where the browser has no WebGL 2. */
  get canDraw(): boolean {
    return Boolean(this.#painter);
  }

  show(scene?: Scene): void {
    this.#scene = scene;
    this.#painter?.load(scene);
    this.#redraw();
  }

  /** Looks at the whole mesh from a little above. */
  reset(up: "y" | "z"): void {
    const turn = new DOMMatrix().rotateAxisAngle(1, 0, 0, up === "y" ? 15 : 35).rotateAxisAngle(0, 1, 0, -20);
    this.#camera = { turn: turn.rotateAxisAngle(1, 0, 0, up === "y" ? 0 : -90), zoom: 1.1, shift: [0, 0] };
    this.#redraw();
  }

  #connect(): void {
    const gl = this.#canvas.getContext("webgl2");
    this.#painter = gl ? new Painter(gl) : undefined;
    this.show(this.#scene);
  }

  #drag(right: number, down: number, moves: boolean): void {
    const { turn, zoom, shift } = this.#camera;
    if (moves) {
      const radii = 2 / zoom / Math.min(this.#canvas.clientWidth, this.#canvas.clientHeight);
      this.#camera.shift = [shift[0] + radii * right, shift[1] - radii * down];
    } else {
      turn.preMultiplySelf(
        new DOMMatrix().rotateAxisAngle(down, right, 0, DEGREES_PER_PIXEL * Math.hypot(right, down)),
      );
    }
    this.#redraw();
  }

  #zoom(factor: number): void {
    this.#camera.zoom = Math.min(Math.max(this.#camera.zoom * factor, 0.2), 1000);
    this.#redraw();
  }

  #redraw(): void {
    if (this.#isDue) return;
    this.#isDue = true;
    requestAnimationFrame(() => {
      this.#isDue = false;
      this.#canvas.width = this.#canvas.clientWidth * devicePixelRatio;
      this.#canvas.height = this.#canvas.clientHeight * devicePixelRatio;
      this.#painter?.draw(this.#camera);
    });
  }
}
