import type { TimeZone } from '@featureloom/core/internal';
import { sqlLet, sqlText } from './sql-text.js';

/** SQL for the wall time of a UTC timestamp. */
export function toWallTime(instant: string, zone: TimeZone): string {
  if (zone.isUtc) return instant;
  if (zone.fixedOffset) return `(${instant} + to_microseconds(${zone.fixedOffset}))`;
  return `timezone(${sqlText(zone.name)}, make_timestamptz(epoch_us(${instant})))`;
}

/**
 * SQL for the UTC timestamp of a wall time. DuckDB takes the later of a time that occurs twice, so
 * the offset of the day before is tried first.
 */
export function toInstant(wallTime: string, zone: TimeZone): string {
  if (zone.isUtc) return wallTime;
  if (zone.fixedOffset) return `(${wallTime} - to_microseconds(${zone.fixedOffset}))`;
  const convert = (wall: string): string =>
    `make_timestamp(epoch_us(timezone(${sqlText(zone.name)}, ${wall})))`;
  const earlier = `${convert('wall - INTERVAL 24 HOURS')} + INTERVAL 24 HOURS`;
  const choice = `CASE WHEN ${toWallTime('earlier', zone)} = wall THEN earlier ELSE ${convert('wall')} END`;
  return sqlLet('wall', wallTime, keepInfinity('wall', sqlLet('earlier', earlier, choice)));
}

/** SQL for `finite`, unless the time is infinite, which `epoch_us` would make null. */
export function keepInfinity(time: string, finite: string, type = 'TIMESTAMP'): string {
  return `CASE WHEN isinf(${time}) THEN (${time})::VARCHAR::${type} ELSE ${finite} END`;
}
