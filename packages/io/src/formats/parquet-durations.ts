// Parquet has no durations. pandas, Polars and pyarrow write them as bare integers, and state the unit
// in an Arrow schema that they put in the footer. It is a FlatBuffer, and the few fields that matter
// are read here, because loading apache-arrow would slow every run on a Parquet file.

const DURATION_TYPE = 18;
const DEFAULT_UNIT = 1;
/** The places of fields in the tables of Arrow's Message.fbs and Schema.fbs. */
const SLOTS = { header: 2, fields: 1, name: 0, typeId: 2, type: 3, unit: 0 };

/** For each duration column, how many of its units make a second. */
export function durationUnits(base64: string): Map<string, number> {
  const framed = Buffer.from(base64, 'base64');
  const bytes = framed.subarray(framed.readInt32LE(0) === -1 ? 8 : 4);
  const follow = (pointer: number): number => pointer + bytes.readUInt32LE(pointer);
  const schema = follow(slotOf(bytes, follow(0), SLOTS.header)!);
  const fields = follow(slotOf(bytes, schema, SLOTS.fields)!);
  const units = new Map<string, number>();
  for (let index = 0; index < bytes.readUInt32LE(fields); index++) {
    const field = follow(fields + 4 + 4 * index);
    if (bytes[slotOf(bytes, field, SLOTS.typeId)!] !== DURATION_TYPE) continue;
    const name = follow(slotOf(bytes, field, SLOTS.name)!);
    const unit = slotOf(bytes, follow(slotOf(bytes, field, SLOTS.type)!), SLOTS.unit);
    units.set(
      bytes.toString('utf8', name + 4, name + 4 + bytes.readUInt32LE(name)),
      1000 ** (unit === undefined ? DEFAULT_UNIT : bytes.readInt16LE(unit)),
    );
  }
  return units;
}

/** Where a table has a field, or undefined if the field has its default. */
function slotOf(bytes: Buffer, table: number, slot: number): number | undefined {
  const offsets = table - bytes.readInt32LE(table);
  const place = 4 + 2 * slot;
  const offset = place < bytes.readUInt16LE(offsets) ? bytes.readUInt16LE(offsets + place) : 0;
  return offset === 0 ? undefined : table + offset;
}
