import { execFile, spawn, type ChildProcessByStdio } from 'node:child_process';
import { tmpdir } from 'node:os';
import type { Readable, Writable } from 'node:stream';

const TIMEOUT_MS = 10_000;
const IDLE_MS = 200;
/** Whatever the user's configuration says. */
const SETTINGS = [
  'core.fsmonitor=false',
  'log.showSignature=false',
  'log.follow=false',
  'log.showRoot=true',
  'i18n.logOutputEncoding=UTF-8',
];

/** Git must neither run programs that the repository names, nor fetch for a partial clone. */
function invocation(
  root: string,
  args: string[],
): [string[], { cwd: string; env: NodeJS.ProcessEnv; windowsHide: true }] {
  const inherited = Object.entries(process.env).filter(
    ([name]) => !/^GIT_(DIR|WORK_TREE|INDEX_FILE|\w+_PATHSPECS)$/.test(name),
  );
  const env = {
    ...Object.fromEntries(inherited),
    GIT_NO_LAZY_FETCH: '1',
    GIT_ALLOW_PROTOCOL: 'none',
  };
  const config = SETTINGS.flatMap((setting) => ['-c', setting]);
  // Windows looks for `git` in the current folder first, so that must not be the repository.
  return [['-C', root, ...config, ...args], { cwd: tmpdir(), env, windowsHide: true }];
}

/** What git printed, as far as it came; nothing when it is absent. */
export function runGit(
  root: string,
  args: string[],
): Promise<{ output: string; complaint: string }> {
  const [argv, options] = invocation(root, args);
  return new Promise((resolve) => {
    execFile(
      'git',
      argv,
      { ...options, timeout: TIMEOUT_MS, maxBuffer: 1 << 26 },
      (_, output, complaint) => resolve({ output, complaint }),
    );
  });
}

/** Reads many objects through one `git cat-file`, which leaves when it falls idle. */
export class BlobReader {
  private child?: ChildProcessByStdio<Writable, Readable, null>;
  private waiting: { request: string; resolve(blob: Buffer | undefined): void }[] = [];
  private received = Buffer.alloc(0);
  private timer?: NodeJS.Timeout;

  constructor(private readonly root: string) {}

  read(revision: string, path: string): Promise<Buffer | undefined> {
    if (/[\r\n]/.test(path)) return Promise.resolve(undefined);
    return new Promise((resolve) => {
      const request = `${revision}:${path}\n`;
      this.waiting.push({ request, resolve });
      this.send(request);
    });
  }

  stop(): void {
    clearTimeout(this.timer);
    this.child?.kill();
    this.child = undefined;
    this.received = Buffer.alloc(0);
    for (const { resolve } of this.waiting.splice(0)) resolve(undefined);
  }

  private send(requests: string): void {
    (this.child ??= this.start()).stdin.write(requests);
    this.stopIn(TIMEOUT_MS);
  }

  /** Git dies on a blob that a partial clone lacks, which must not cost those asked for after it. */
  private carryOn(): void {
    const rest = this.waiting.splice(1);
    this.stop();
    this.waiting = rest;
    if (rest.length > 0) this.send(rest.map(({ request }) => request).join(''));
  }

  private start(): ChildProcessByStdio<Writable, Readable, null> {
    const [argv, options] = invocation(this.root, ['cat-file', '--batch']);
    const child = spawn('git', argv, { ...options, stdio: ['pipe', 'pipe', 'ignore'] });
    child.on('error', () => this.child === child && this.stop());
    child.on('close', () => this.child === child && this.carryOn());
    // A broken pipe is followed by one of those.
    child.stdin.on('error', () => {});
    child.stdout.on('data', (data: Buffer) => this.child === child && this.receive(data));
    return child;
  }

  private receive(data: Buffer): void {
    this.received = Buffer.concat([this.received, data]);
    for (let end = this.received.indexOf('\n'); end >= 0; end = this.received.indexOf('\n')) {
      const header = /^[0-9a-f]+ (\w+) (\d+)$/.exec(this.received.toString('latin1', 0, end));
      const next = header ? end + Number(header[2]) + 2 : end + 1;
      if (next > this.received.length) return;
      const isBlob = header?.[1] === 'blob';
      this.waiting.shift()?.resolve(isBlob ? this.received.subarray(end + 1, next - 1) : undefined);
      this.received = this.received.subarray(next);
    }
    if (this.waiting.length === 0) this.stopIn(IDLE_MS);
  }

  private stopIn(delayMs: number): void {
    clearTimeout(this.timer);
    this.timer = setTimeout(() => this.stop(), delayMs).unref();
  }
}
