import { EARTH_RADIUS_KM } from '@featureloom/core/internal';
import { allocateFloats } from '../columns/allocate.js';
import { floatsOf } from '../columns/build.js';
import { NumberColumn } from '../columns/column.js';
import { lengthOf, maskOf, type Handler } from './handler.js';

const RADIANS = Math.PI / 180;

/** By the haversine formula, which keeps its digits over short ways. */
function kilometres(latitude: number, toLatitude: number, degreesEast: number): number {
  if (Math.abs(latitude) > 90 || Math.abs(toLatitude) > 90) return NaN;
  const north = Math.sin(((toLatitude - latitude) * RADIANS) / 2);
  const east = Math.sin((degreesEast * RADIANS) / 2);
  const narrowing = Math.cos(latitude * RADIANS) * Math.cos(toLatitude * RADIANS);
  const haversine = north * north + narrowing * east * east;
  return 2 * EARTH_RADIUS_KM * Math.asin(Math.sqrt(Math.min(1, haversine)));
}

export const distanceKm: Handler = (args) => {
  const angles = args.map(floatsOf);
  const masks = angles.map(maskOf);
  const angle = (index: number, row: number): number => angles[index][row & masks[index]];
  const result = allocateFloats(lengthOf(angles));
  for (let row = 0; row < result.length; row++) {
    const [from, to] = [angle(1, row), angle(3, row)];
    const isOnEarth = Math.abs(from) <= 360 && Math.abs(to) <= 360;
    result[row] = isOnEarth ? kilometres(angle(0, row), angle(2, row), to - from) : NaN;
  }
  return new NumberColumn('float', result);
};
