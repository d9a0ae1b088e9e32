// A turn is ramped as a quaternion. Ramping the two directions themselves would pass through zero
// on an about-turn, and the scene would flip instead of going round.
import type { Vector3 } from "../api/space.ts";

type Numbers = readonly number[];

export function cross([ax, ay, az]: Vector3, [bx, by, bz]: Vector3): Vector3 {
  return [ay * bz - az * by, az * bx - ax * bz, ax * by - ay * bx];
}

export function dot(a: Numbers, b: ArrayLike<number>): number {
  let sum = 0;
  for (let i = 0; i < a.length; i++) sum += a[i]! * b[i]!;
  return sum;
}

export function unit<Vector extends Numbers>(vector: Vector): Vector {
  const length = Math.hypot(...vector);
  return vector.map((part) => part / length) as unknown as Vector;
}

/** The turn `[x, y, z, w]` that takes an unturned listener to these directions. */
export function toQuaternion(forward: Vector3, up: Vector3): number[] {
  const back = unit<Vector3>([-forward[0], -forward[1], -forward[2]]);
  const right = unit(cross(unit(up), back));
  const [[xx, xy, xz], [yx, yy, yz], [zx, zy, zz]] = [right, cross(back, right), back];
  // Each row is the answer times one of its own parts. The longest has the least rounding in it.
  const rows = [
    [1 + xx - yy - zz, xy + yx, xz + zx, yz - zy],
    [xy + yx, 1 - xx + yy - zz, yz + zy, zx - xz],
    [xz + zx, yz + zy, 1 - xx - yy + zz, xy - yx],
    [yz - zy, zx - xz, xy - yx, 1 + xx + yy + zz],
  ];
  return unit(rows.reduce((best, row) => dot(row, row) > dot(best, best) ? row : best));
}

/** Writes the directions that a turn gives to the right, the top and the back, one after another. */
export function toAxes(quaternion: Float64Array, axes: Float64Array): void {
  const x = quaternion[0]!, y = quaternion[1]!, z = quaternion[2]!, w = quaternion[3]!;
  const scale = 2 / (x * x + y * y + z * z + w * w);
  axes[0] = 1 - scale * (y * y + z * z);
  axes[1] = scale * (x * y + w * z);
  axes[2] = scale * (x * z - w * y);
  axes[3] = scale * (x * y - w * z);
  axes[4] = 1 - scale * (x * x + z * z);
  axes[5] = scale * (y * z + w * x);
  axes[6] = scale * (x * z + w * y);
  axes[7] = scale * (y * z - w * x);
  axes[8] = 1 - scale * (x * x + y * y);
}
