/// <reference lib="dom" />
import { Failure } from "../../../../core/errors.ts";
import { type Arc, wrapped } from "../show/circle.ts";
import type { Still } from "../show/show.ts";
import { paletteOf } from "./palette.ts";
import { FRAGMENT, VERTEX } from "./shaders.ts";

/** Columns of the mesh are this wide, in pixels. */
const COLUMN_PX = 4;
const FLOATS = 7;
/** On a circle of fewer heights than this the tube is drawn smaller, or its waves would be cliffs. */
const ROOMY_HEIGHTS = 7;

/** Draws the background and the tube on a canvas, for as long as its WebGL context lasts. */
export class Scenery {
  readonly #gl: WebGL2RenderingContext;
  readonly #program: WebGLProgram;
  readonly #uniforms = new Map<string, WebGLUniformLocation | null>();
  #mesh = new Float32Array();

  /** Throws a `Failure` if the browser cannot. */
  constructor(private readonly canvas: HTMLCanvasElement) {
    const gl = canvas.getContext("webgl2", { alpha: false, antialias: false, depth: false });
    if (gl === null) throw new Failure("this browser has no WebGL 2, or has it turned off");
    this.#gl = gl;
    const program = gl.createProgram();
    this.#program = program;
    for (const [kind, source] of [[gl.VERTEX_SHADER, VERTEX], [gl.FRAGMENT_SHADER, FRAGMENT]] as const) {
      const shader = gl.createShader(kind)!;
      gl.shaderSource(shader, source);
      gl.compileShader(shader);
      gl.attachShader(program, shader);
    }
    gl.linkProgram(program);
    if (!gl.getProgramParameter(program, gl.LINK_STATUS)) {
      const log = gl.getProgramInfoLog(program);
      this.release();
      throw new Failure(`the shaders do not compile: ${log}`);
    }
    gl.useProgram(program);
    gl.bindBuffer(gl.ARRAY_BUFFER, gl.createBuffer());
    for (const [index, size] of [4, 3].entries()) {
      gl.enableVertexAttribArray(index);
      gl.vertexAttribPointer(index, size, gl.FLOAT, false, 4 * FLOATS, 16 * index);
    }
  }

  get lost(): boolean {
    return this.#gl.isContextLost();
  }

  draw(still: Still, arc: Arc, width_px: number, height_px: number): void {
    const gl = this.#gl;
    const canvas = this.canvas;
    if (canvas.width !== width_px || canvas.height !== height_px) {
      Object.assign(canvas, { width: width_px, height: height_px });
    }
    gl.viewport(0, 0, gl.drawingBufferWidth, gl.drawingBufferHeight);
    const around = width_px / height_px / arc.span;
    const numbers = { phase: still.phase, arousal: still.affect.arousal, pixel: 1 / height_px, around };
    for (const [name, value] of Object.entries(numbers)) gl.uniform1f(this.#uniform(name), value);
    const { colours, strengths } = paletteOf(still.affect);
    for (const [name, rgb] of Object.entries(colours)) gl.uniform3fv(this.#uniform(name), rgb);
    gl.uniform1fv(this.#uniform("strengths"), strengths);
    this.#shape(still, arc, around, Math.ceil(width_px / COLUMN_PX));
    gl.bufferData(gl.ARRAY_BUFFER, this.#mesh, gl.DYNAMIC_DRAW);
    gl.drawArrays(gl.TRIANGLE_STRIP, 0, this.#mesh.length / FLOATS);
  }

  /** A browser keeps only a few contexts, and is slow to collect them. */
  release(): void {
    this.#gl.getExtension("WEBGL_lose_context")?.loseContext();
  }

  #uniform(name: string): WebGLUniformLocation | null {
    if (!this.#uniforms.has(name)) this.#uniforms.set(name, this.#gl.getUniformLocation(this.#program, name));
    return this.#uniforms.get(name)!;
  }

  #shape({ lift, radius, glow }: Still, { from, span }: Arc, around: number, columns: number): void {
    if (this.#mesh.length !== 2 * FLOATS * (columns + 1)) this.#mesh = new Float32Array(2 * FLOATS * (columns + 1));
    const mesh = this.#mesh;
    const scale = Math.sqrt(Math.min(1, around / ROOMY_HEIGHTS));
    const step = 0.001;
    const slope = (nodes: readonly number[], turn: number): number =>
      (spline(nodes, turn + step) - spline(nodes, turn - step)) / (2 * step * around);
    for (let column = 0, at = 0; column <= columns; column++, at += 2 * FLOATS) {
      const turn = from + span * column / columns;
      mesh[at] = scale * spline(lift, turn);
      mesh[at + 1] = scale * spline(radius, turn);
      mesh[at + 2] = scale * slope(lift, turn);
      mesh[at + 3] = scale * slope(radius, turn);
      mesh[at + 4] = column / columns;
      mesh[at + 5] = turn;
      mesh[at + 6] = spline(glow, turn);
      mesh.copyWithin(at + FLOATS, at, at + FLOATS);
    }
  }
}

/** The closed cubic B-spline of values at even steps round the circle. */
function spline(nodes: readonly number[], turn: number): number {
  const { length } = nodes;
  const place = wrapped(turn) * length;
  const i = Math.floor(place);
  const t = place % 1;
  const s = 1 - t;
  return (s ** 3 * nodes[(i + length - 1) % length] + (4 - 3 * t * t * (1 + s)) * nodes[i % length] +
    (4 - 3 * s * s * (1 + t)) * nodes[(i + 1) % length] + t ** 3 * nodes[(i + 2) % length]) / 6;
}
