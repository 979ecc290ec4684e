import { cpSync } from 'node:fs';
import { expect, test } from 'vitest';
import { Project } from '../support/project.mjs';
import { serve } from './serve.mjs';

const textsOf = ({ places }) => places.map(({ text }) => text);

test('a signal in many builds is listed from its comments, and one of them is then linked', async () => {
  const project = Project.copyOf();
  const name = 'Top.timer.io_limit';
  const exact = await (await serve(project)).request('hdlLocator/signal', { name });
  expect(exact.isProvisional).toBe(false);
  expect(textsOf(exact)).toEqual([
    'val limit = Input(UInt(width.W))',
    'timer.io.limit := io.limit',
  ]);

  for (let build = 0; build < 24; build++)
    cpSync(project.path('generated'), project.path(`build${build}`), { recursive: true });
  const server = await serve(project);
  const all = await server.request('hdlLocator/signal', { name });
  const groups = [...new Set(all.places.map(({ group }) => group.key))];
  expect([all.isProvisional, all.isClear, groups.length]).toEqual([true, false, 25]);
  expect(all.places.filter(({ doubt }) => !/comment alone/.test(doubt))).toEqual([]);

  const one = await server.request('hdlLocator/signal', { name, group: groups[3] });
  expect(textsOf(one)).toEqual(textsOf(exact));
  expect(one.places.map(({ group, doubt }) => [group.key, doubt])).toEqual(
    Array(2).fill([groups[3], undefined]),
  );
  expect(await server.request('hdlLocator/signal', { name, group: 'gone' })).toMatchObject({
    places: [],
    message: 'The generated HDL has just changed. Ask again.',
  });
});
