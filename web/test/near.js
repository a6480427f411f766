import assert from 'node:assert/strict';

export function assertNear(got, want, tolerance) {
  assert.ok(
    got.length === want.length && got.every((value, i) => Math.abs(value - want[i]) <= tolerance),
    `got ${got}, want ${want} ± ${tolerance}`,
  );
}
