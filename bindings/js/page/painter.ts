// Draws a scene with WebGL 2: flat faces, and rims as lines of one width.

import type { Scene } from "./messages.js";

const HEAD = `#version 300 es
precision highp float;
uniform mat4 turn;
uniform vec2 scale, shift, pixel;
vec4 project(vec3 turned) { return vec4((turned.xy + shift) * scale, -0.9 * turned.z, 1); }
`;

const FACES = [
  `layout(location = 0) in vec3 position;
  layout(location = 1) in vec3 color;
  out vec3 place, paint;
  void main() {
    place = mat3(turn) * position;
    paint = color;
    gl_Position = project(place);
  }`,
  `in vec3 place, paint;
  out vec4 color;
  void main() {
    vec3 normal = normalize(cross(dFdx(place) / pixel.x, dFdy(place) / pixel.x));
    float light = 0.3 + 0.55 * max(dot(normal, normalize(vec3(-0.4, 0.6, 0.7))), 0.0) + 0.2 * abs(normal.z);
    color = vec4(light * (gl_FrontFacing ? paint : paint * vec3(0.75, 0.68, 0.55)), 1);
  }`,
] as const;

// Each edge is a strip of four corners, a little nearer than the faces beside it.
const RIMS = [
  `layout(location = 0) in vec3 from;
  layout(location = 1) in vec3 to;
  void main() {
    vec4 start = project(mat3(turn) * from), end = project(mat3(turn) * to);
    vec2 along = normalize((end.xy - start.xy) / pixel + 1e-6);
    vec2 corner = vec2(gl_VertexID & 1, gl_VertexID >> 1) * 2.0 - 1.0;
    gl_Position = corner.x < 0.0 ? start : end;
    gl_Position.xy += (corner.x * along + corner.y * vec2(-along.y, along.x)) * pixel;
    gl_Position.z -= 3.0 * pixel.x / scale.x;
  }`,
  `uniform float opacity;
  out vec4 color;
  void main() { color = opacity * vec4(0.87, 0.08, 0.08, 1); }`,
] as const;

const UNPAINTED = [0.66, 0.76, 0.9] as const;
/** A hole on the far side shows through this faintly. */
const HIDDEN_OPACITY = 0.15;

/** Where the unit ball is seen from. */
export interface Camera {
  turn: DOMMatrix;
  zoom: number;
  /** In radii of the ball. */
  shift: [number, number];
}

export class Painter {
  readonly #gl: WebGL2RenderingContext;
  readonly #faces: WebGLProgram;
  readonly #rims: WebGLProgram;
  #buffers: WebGLBuffer[] = [];
  #loaded?: { faces: WebGLVertexArrayObject; corners: number; rims: WebGLVertexArrayObject; edges: number };

  constructor(gl: WebGL2RenderingContext) {
    this.#gl = gl;
    this.#faces = this.#program(...FACES);
    this.#rims = this.#program(...RIMS);
  }

  load(scene?: Scene): void {
    const gl = this.#gl;
    for (const buffer of this.#buffers.splice(0)) gl.deleteBuffer(buffer);
    for (const array of this.#loaded ? [this.#loaded.faces, this.#loaded.rims] : []) gl.deleteVertexArray(array);
    this.#loaded = undefined;
    if (!scene) return;

    const [faces, rims] = [gl.createVertexArray(), gl.createVertexArray()];
    gl.bindVertexArray(faces);
    this.#upload(gl.ELEMENT_ARRAY_BUFFER, scene.faces);
    this.#upload(gl.ARRAY_BUFFER, scene.positions);
    this.#attribute(0, gl.FLOAT);
    gl.vertexAttrib3f(1, ...UNPAINTED);
    if (scene.colors) {
      this.#upload(gl.ARRAY_BUFFER, scene.colors);
      this.#attribute(1, gl.UNSIGNED_BYTE);
    }
    gl.bindVertexArray(rims);
    this.#upload(gl.ARRAY_BUFFER, scene.rims);
    for (const end of [0, 1]) {
      this.#attribute(end, gl.FLOAT, 24, 12 * end);
      gl.vertexAttribDivisor(end, 1);
    }
    this.#loaded = { faces, corners: scene.faces.length, rims, edges: scene.rims.length / 6 };
  }

  draw(camera: Camera): void {
    const [gl, loaded] = [this.#gl, this.#loaded];
    gl.viewport(0, 0, gl.drawingBufferWidth, gl.drawingBufferHeight);
    gl.clear(gl.COLOR_BUFFER_BIT | gl.DEPTH_BUFFER_BIT);
    if (!loaded) return;
    gl.enable(gl.DEPTH_TEST);
    gl.disable(gl.BLEND);
    gl.depthFunc(gl.LEQUAL);
    this.#use(this.#faces, loaded.faces, camera);
    gl.drawElements(gl.TRIANGLES, loaded.corners, gl.UNSIGNED_INT, 0);

    gl.enable(gl.BLEND);
    gl.blendFunc(gl.ONE, gl.ONE_MINUS_SRC_ALPHA);
    this.#use(this.#rims, loaded.rims, camera);
    for (const [depths, opacity] of [
      [gl.GREATER, HIDDEN_OPACITY],
      [gl.LEQUAL, 1],
    ] as const) {
      gl.depthFunc(depths);
      gl.depthMask(opacity === 1);
      gl.uniform1f(gl.getUniformLocation(this.#rims, "opacity"), opacity);
      gl.drawArraysInstanced(gl.TRIANGLE_STRIP, 0, 4, loaded.edges);
    }
  }

  #use(program: WebGLProgram, array: WebGLVertexArrayObject, { turn, zoom, shift }: Camera): void {
    const gl = this.#gl;
    const [width, height] = [gl.drawingBufferWidth, gl.drawingBufferHeight];
    const [size, place] = [zoom * Math.min(width, height), (name: string) => gl.getUniformLocation(program, name)];
    gl.useProgram(program);
    gl.bindVertexArray(array);
    gl.uniformMatrix4fv(place("turn"), false, turn.toFloat32Array());
    gl.uniform2f(place("scale"), size / width, size / height);
    gl.uniform2f(place("shift"), ...shift);
    gl.uniform2f(place("pixel"), (2 * devicePixelRatio) / width, (2 * devicePixelRatio) / height);
  }

  #upload(target: GLenum, data: ArrayBufferView): void {
    const buffer = this.#gl.createBuffer();
    this.#buffers.push(buffer);
    this.#gl.bindBuffer(target, buffer);
    this.#gl.bufferData(target, data, this.#gl.STATIC_DRAW);
  }

  #attribute(index: number, type: GLenum, stride = 0, offset = 0): void {
    this.#gl.enableVertexAttribArray(index);
    this.#gl.vertexAttribPointer(index, 3, type, true, stride, offset);
  }

  #program(vertex: string, fragment: string): WebGLProgram {
    const gl = this.#gl;
    const program = gl.createProgram();
    for (const [kind, source] of [
      [gl.VERTEX_SHADER, vertex],
      [gl.FRAGMENT_SHADER, fragment],
    ] as const) {
      const shader = gl.createShader(kind) as WebGLShader;
      gl.shaderSource(shader, HEAD + source);
      gl.compileShader(shader);
      gl.attachShader(program, shader);
    }
    gl.linkProgram(program);
    return program;
  }
}
