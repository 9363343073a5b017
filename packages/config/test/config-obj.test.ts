import { describe, expect, it, vi } from 'vitest';
import { ConfigObj } from '../src/index.js';

function layered() {
  return new ConfigObj()
    .add('level1.newlevel2.config', 'test_value')
    .add('level1.newlevel3', { newDict: 'adding_dict_vals' })
    .add('level1.simple.list_value', ['a', 'list']);
}

describe('ConfigObj', () => {
  it('adds and reads by dotted path', () => {
    const config = layered().add('_partition_start', [201706]).add('_partition_end', [201812]);
    expect(config.getOrElse('_partition_start', '')).toEqual([201706]);
    expect(config.get('level1.newlevel3.newDict')).toBe('adding_dict_vals');
    expect(config.getConfig('level1.simple').configs).toEqual({ list_value: ['a', 'list'] });
    expect(config.getOrElse('level1.absent.deep', 7)).toBe(7);
  });

  it.each([null, 0, '', false])('keeps %j apart from a missing value', (value) => {
    const config = new ConfigObj().add('a.b', value);
    expect(config.contains('a.b')).toBe(true);
    expect(config.getOrElse('a.b', 'fallback')).toBe(value);
  });

  it('drops one nested item and leaves its neighbours', () => {
    const config = layered().drop('level1.newlevel2.config').drop('level1.absent');
    expect(config.get('level1.newlevel2')).toEqual({});
    expect(config.contains('level1.newlevel3.newDict')).toBe(true);
  });

  it('merges sections and replaces lists', () => {
    const config = new ConfigObj({ a: { b: 1, list: [1, 2] }, c: 1 });
    config.merge(new ConfigObj({ a: { list: [3], d: 4 }, c: { e: 5 } }));
    expect(config.configs).toEqual({ a: { b: 1, list: [3], d: 4 }, c: { e: 5 } });
  });

  it('shares changes with a view, but not with a clone or the object that was added', () => {
    const given = { b: [1] };
    const config = new ConfigObj().add('a', given);
    const clone = config.clone();
    given.b.push(2);
    config.getConfig('a').add('c', 3).merge({ d: 4 });
    expect(config.configs).toEqual({ a: { b: [1], c: 3, d: 4 } });
    expect(clone.configs).toEqual({ a: { b: [1] } });
    expect(() => config.get<number[]>('a.b').push(2)).toThrow(TypeError);
  });

  it('reaches a key with a dot through a list', () => {
    expect(new ConfigObj().add(['files', 'a.csv'], 1).configs).toEqual({ files: { 'a.csv': 1 } });
  });

  it.each(['__proto__', 'constructor', 'toString'])('treats %s as plain data', (key) => {
    const config = new ConfigObj();
    expect(config.contains(key)).toBe(false);
    config.add(`${key}.polluted`, 1).merge(JSON.parse(`{"${key}": {"merged": 2}}`));
    expect(ConfigObj.import(config.export()).get(key)).toEqual({ polluted: 1, merged: 2 });
    expect('polluted' in {} || 'merged' in {}).toBe(false);
    expect(Object.keys(config.drop(key).configs)).toEqual([]);
  });

  it('prints an outline', () => {
    const log = vi.spyOn(console, 'log').mockImplementation(() => undefined);
    layered().drop('level1.newlevel2.config').add('pattern', /x/).print();
    expect(log.mock.calls[0][0].split('\n')).toEqual([
      'level1:',
      '  newlevel2: {}',
      '  newlevel3:',
      '    newDict: "adding_dict_vals"',
      '  simple:',
      '    list_value: ["a", "list"]',
      'pattern: <RegExp>',
    ]);
    log.mockRestore();
  });

  it('explains mistakes and loses nothing', () => {
    const config = layered();
    const circular: Record<string, unknown> = {};
    circular.self = circular;
    expect(() => config.get('level1.simpel')).toThrow('Did you mean "simple"?');
    expect(() => config.add('a..b', 1)).toThrow('"a..b" is not a config path');
    expect(() => config.add('level1.simple.list_value.x', 1)).toThrow('is a value, not a section');
    expect(() => config.getConfig('level1.simple.list_value')).toThrow('Read it with get');
    expect(() => config.add('a', circular)).toThrow('"a.self" contains itself');
    expect(config.configs).toEqual(layered().configs);
  });
});
