import { IndexList } from "../../mesh/index-list.js";
import { RowList } from "../../mesh/surface/rows.js";
import { NONE } from "../../mesh/surface/surface.js";

/** A value that holds from one element until it is set again. */
export class Runs {
  private readonly starts = new IndexList();
  private readonly values = new IndexList();
  private current = 0;

  set(element: number, value: number): void {
    if (value === this.current) return;
    this.current = value;
    this.starts.push(element);
    this.values.push(value);
  }

  /** The value of each of `count` elements, or the one that they share. */
  expand(count: number): Uint32Array | number {
    const [starts, values] = [this.starts.view(), this.values.view()];
    if (starts.length === 0 || (starts.length === 1 && starts[0] === 0)) return this.current;
    const all = new Uint32Array(count);
    for (let run = 0; run < starts.length; run++) all.fill(values[run], starts[run], starts[run + 1] ?? count);
    return all;
  }
}

/** The uv or normal of each corner. It takes no memory until a corner has one. */
export class CornerIndices {
  private list: IndexList | undefined;

  constructor(private readonly capacity: number) {}

  set(corner: number, index: number): void {
    this.list ??= new IndexList(this.capacity);
    while (this.list.length < corner) this.list.push(NONE);
    this.list.push(index);
  }

  /** Sets those of the corners from `first` on. */
  setMany(first: number, indices: Uint32Array): void {
    if (indices.length === 0) return;
    this.set(first, indices[0]);
    this.list?.append(indices.subarray(1));
  }

  /** Cuts or pads the list to `count` corners. */
  resize(count: number): Uint32Array | undefined {
    if (!this.list) return undefined;
    while (this.list.length < count) this.list.push(NONE);
    this.list.length = count;
    return this.list.view();
  }
}

/** The faces, the lines or the points of a file. */
export class Elements {
  readonly corners: IndexList;
  readonly rows = new RowList();
  readonly materials = new Runs();

  constructor(capacity = 0) {
    this.corners = new IndexList(capacity);
  }

  /** Closes an element of the last `size` corners. */
  end(size: number, material: number): void {
    this.materials.set(this.rows.count, material);
    this.rows.add(size);
  }
}
