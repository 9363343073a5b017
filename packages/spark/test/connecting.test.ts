import { createServer } from 'node:net';
import { inspect } from 'node:util';
import { expect, test } from 'vitest';
import { parseAddress } from '../src/connect/address.js';
import { describeAddress, sparkSource } from '../src/internal.js';
import { partitionTypes } from '../src/tables/partition-types.js';
import { engineOver, listen } from './cluster.js';

const TOKEN = 'open-sesame';

test('an address has a standard port, and a token for another host turns TLS on', () => {
  expect(parseAddress('sc://localhost')).toMatchObject({
    target: 'localhost:15002',
    useTls: false,
  });
  expect(parseAddress('sc://[::1]:7/;token=a%3Bb')).toMatchObject({ token: 'a;b', useTls: false });
  expect(parseAddress('sc://spark.example:443/;x-cluster=7', TOKEN)).toMatchObject({
    token: TOKEN,
    useTls: true,
    headers: new Map([['x-cluster', '7']]),
  });
  expect(describeAddress(`sc://spark.example/;token=${TOKEN}`)).toBe('sc://spark.example:15002');
});

test.each([
  [`spark://host/;token=${TOKEN}`, 'not of the form sc://HOST:PORT'],
  [`sc://user:${TOKEN}@host`, 'not of the form sc://HOST:PORT'],
  [`sc://host:99999/;token=${TOKEN}`, 'has the port 99999'],
  [`sc://host/;${TOKEN}`, 'no name=value'],
  [`sc://host/;token=${TOKEN}%`, 'stray %'],
  [`sc://host/;token=${TOKEN}%0A`, 'not printable'],
  [`sc://host/;use_ssl=false;token=${TOKEN}`, 'unencrypted'],
  [`sc://host/;retry_seconds=soon;token=${TOKEN}`, 'not a whole number of seconds'],
  [`sc://host/;session_id=${TOKEN}`, 'unsupported parameter'],
])('%s is refused without being shown', (remote, reason) => {
  expect(() => parseAddress(remote)).toThrow(reason);
  expect(() => parseAddress(remote)).not.toThrow(TOKEN);
});

test('a server that is not there is named, without the token', async () => {
  const listener = createServer();
  const port = await listen(listener);
  await new Promise((resolve) => listener.close(resolve));
  const remote = `sc://127.0.0.1:${port}`;
  const error = await engineOver({}, { remote: `${remote}/;token=${TOKEN}` }).catch((why) => why);
  expect(error).toMatchObject({
    code: 'ENGINE_ERROR',
    message: expect.stringContaining(`Cannot reach Spark at ${remote} (`),
  });
  expect(inspect(error, { depth: null, showHidden: true })).not.toContain(TOKEN);
});

test.each([
  [{ shufflePartitions: 0 }, 'shufflePartitions'],
  [{ checkpointFolder: 'local/folder' }, 'every executor'],
  [{ memoryLimit: '2GB' }, 'memoryLimit'],
])('the options %j are refused before connecting', async (options, reason) => {
  await expect(engineOver({}, { remote: '', ...options })).rejects.toThrow(reason);
});

test('partition folders give types, and padded digits stay text', () => {
  const files = [
    { year: '2024', shop: '007', day: '2024-02-29' },
    { year: null, shop: '7', day: '2024-03-01' },
  ].map((partition) => new Map(Object.entries(partition)));
  expect(Object.fromEntries(partitionTypes(files))).toEqual({
    year: 'integer',
    shop: 'string',
    day: 'date',
  });
});

test('printed SQL reads a file directly only where no option would be lost', () => {
  const file = { kind: 'file', path: 'hdfs:///sales' } as const;
  expect(sparkSource(file)?.from).toBe('`parquet`.`hdfs:///sales`');
  expect(sparkSource({ ...file, types: { id: 'string' } })).toBeUndefined();
  expect(sparkSource({ ...file, partitions: { year: [2024] } } as typeof file)).toBeUndefined();
});
