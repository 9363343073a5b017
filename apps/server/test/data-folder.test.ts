import { cpSync, existsSync, readFileSync, readdirSync, statSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { startServer } from '../src/index.js';
import { TOKEN, clientOf, newFolder, serve, writeFiles, usesServers } from './harness.js';

usesServers();

const LEFTOVER = 'engines/00000000-0000-4000-8000-000000000000';

function sample() {
  const folder = newFolder();
  cpSync(new URL('fixtures/data-v1', import.meta.url), folder, { recursive: true });
  return folder;
}

const start = (dataFolder: string, options = {}) =>
  startServer({ dataFolder, port: 0, token: TOKEN, ...options });

it('opens a data folder of version 1', async () => {
  const folder = writeFiles(sample(), { [`${LEFTOVER}/artifact`]: 'half', 'temporary/old': '' });
  const server = await serve(folder);
  const [unfinished, finished] = (await server.get('/runs')).items;
  expect([unfinished.status, finished.status]).toEqual(['interrupted', 'succeeded']);
  expect(await server.result(finished.id)).toBe('x,z\n1,-1.0\n2,0.0\n3,1.0\n');
  const scores = await server.post(`/instances/${finished.instanceId}/score`, { rows: [{ x: 7 }] });
  expect(scores.rows).toEqual([{ x: 7, z: 5 }]);
  expect([LEFTOVER, 'temporary/old'].filter((path) => existsSync(join(folder, path)))).toEqual([]);
  await expect(start(folder)).rejects.toThrow(/is using this data folder/);
});

it('refuses a newer format, a damaged record and a folder of other things', async () => {
  const newer = { 'format.json': '{"format":"featureloom-server-data","version":2}' };
  await expect(start(newFolder(newer))).rejects.toThrow(/version 2.*upgrade/);
  const damaged = writeFiles(sample(), { [`${LEFTOVER}/record.json`]: '{' });
  await expect(start(damaged)).rejects.toThrow(/record.json" is damaged/);
  const other = newFolder({ 'temporary/thesis.txt': 'mine' });
  await expect(start(other)).rejects.toThrow(/no data folder/);
  expect(readdirSync(other, { recursive: true })).toHaveLength(2);
});

it('refuses a "files" link that would expose the records', async () => {
  const folder = newFolder();
  symlinkSync(folder, join(folder, 'files'));
  await expect(start(folder)).rejects.toThrow(/around the records/);
});

it('makes a private token when given none, and keeps it', async () => {
  const folder = newFolder();
  const lines: string[] = [];
  const options = { token: undefined, onLog: (line: string) => lines.push(line) };
  await (await start(folder, options)).close();
  const token = readFileSync(join(folder, 'token'), 'utf8').trim();
  expect(statSync(join(folder, 'token')).mode & 0o777).toBe(0o600);
  const server = await start(folder, options);
  const statusWith = async (given: string) =>
    (await clientOf(server.url, given).call('GET', '/engines')).status;
  const statuses = [await statusWith(token), await statusWith(TOKEN)];
  await server.close();
  expect(statuses).toEqual([200, 401]);
  expect(lines[0]).toBe(`The token is in ${join(folder, 'token')}`);
  expect(lines.join()).not.toContain(token);
});

it.each([
  [{ token: '' }, /token is too short/],
  [{ host: '' }, /"host" is empty/],
  [{ allowCode: 'false' }, /true or false/],
  [{ limits: { runSecond: 5 } }, /Did you mean "runSeconds"/],
  [{ limits: { queue: 0 } }, /1 or more/],
  [{ allowLocations: ['warehouse'] }, /--remote/],
])('refuses to start with %j', async (options, message) => {
  await expect(start(newFolder(), options)).rejects.toThrow(message);
});

it('says so when its port is taken', async () => {
  const first = await start(newFolder());
  const flags = ['--port', new URL(first.url).port];
  const failure = await serve(newFolder(), flags).catch(String);
  await first.close();
  expect(failure).toMatch(/Exit 1: Error: Cannot listen on 127.0.0.1:\d+ \(EADDRINUSE\)/);
});
