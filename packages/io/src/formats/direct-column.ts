import type { ColumnType, TimeZone } from '@featureloom/core/internal';
import {
  NumberColumn,
  TextColumn,
  allocateFloats,
  allocateIntegers,
  rememberExtent,
  unionOf,
} from '@featureloom/engine/internal';
import type { Column, Extent, NumberType } from '@featureloom/engine/internal';

/** Room for a column that threads fill: floats, or for text its codes. */
export type ColumnRoom = Float64Array | Int32Array;

export function allocateTarget(type: ColumnType, rowCount: number): ColumnRoom {
  return (type === 'string' ? allocateIntegers : allocateFloats)(rowCount, true);
}

/** Undefined for codes without their texts. Wall times of `zone` become instants. */
export function columnOfTarget(
  type: ColumnType,
  target: ColumnRoom,
  {
    texts,
    zone,
    extents,
  }: { texts?: readonly string[]; zone?: TimeZone; extents?: readonly Extent[] },
): Column | undefined {
  if (target instanceof Int32Array) return texts && new TextColumn(target, texts);
  if (zone && !zone.isUtc) {
    for (let row = 0; row < target.length; row++) {
      if (target[row] === target[row]) target[row] = zone.toInstant(target[row]);
    }
  } else if (extents) rememberExtent(target, unionOf(extents));
  return new NumberColumn(type as NumberType, target);
}
