// Fetches the files of one recording, which ../recording.py describes, and keeps them.

async function fetchJson(address) {
  const response = await fetch(address, { signal: AbortSignal.timeout(30_000) });
  if (!response.ok) throw new Error(`${address} gave status ${response.status}.`);
  const body = await response.blob();
  // Some servers mark a .gz file as compressed, and then the browser has unpacked it already.
  const [firstByte] = new Uint8Array(await body.slice(0, 1).arrayBuffer());
  if (firstByte !== 0x1f) return JSON.parse(await body.text());
  return new Response(body.stream().pipeThrough(new DecompressionStream("gzip"))).json();
}

export class Recording {
  static async open(folder) {
    return new Recording(folder, await fetchJson(new URL("index.gz", folder)));
  }

  constructor(folder, index) {
    this.folder = folder;
    this.index = index;
    this.files = new Map(); // a promise for each file that has been asked for
    this.places = new Map(); // the chunk and row of each state
    this.states = index.chunks.flatMap((columns, chunk) =>
      columns[0].map((_, row) => {
        const state = columns.map((column) => column[row]);
        this.places.set(String(state), { chunk, row });
        return state;
      }),
    );
  }

  file(name) {
    if (!this.files.has(name)) {
      const request = fetchJson(new URL(`${name}.gz`, this.folder));
      request.catch(() => this.files.delete(name)); // so that the next move tries again
      this.files.set(name, request);
    }
    return this.files.get(name);
  }

  async frame(state) {
    const { chunk, row } = this.places.get(String(state));
    const { shapes, frames } = await this.file(`chunk-${chunk}`);
    const [background, numbers, status, isCaution, disabled] = frames[row];
    return {
      background: await this.file(`background-${background}`),
      shapes: numbers.map((number) => shapes[number]),
      status,
      isCaution,
      disabled,
    };
  }

  // Fetches these states one by one, so that a frame that is wanted now does not wait for them.
  async prefetch(states) {
    this.queue = states;
    try {
      for (const state of states) if (this.queue === states) await this.frame(state);
    } catch {
      // The failure is told if the reader moves to that state.
    }
  }
}
