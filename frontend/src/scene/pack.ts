/** A pack is frames back to back: float64 frame number, uint32 byte length, JPEG; little-endian. */

const HEADER = 12;

export type Jpeg = Uint8Array<ArrayBuffer>;

/** Reports each frame as soon as its last byte has arrived. */
export async function readPack(stream: ReadableStream<Uint8Array>, onFrame: (frame: number, jpeg: Jpeg) => void) {
  const reader = stream.getReader();
  let rest = new Uint8Array(0);
  for (let chunk = await reader.read(); !chunk.done; chunk = await reader.read()) {
    const bytes = new Uint8Array(rest.length + chunk.value.length);
    bytes.set(rest);
    bytes.set(chunk.value, rest.length);
    rest = bytes.subarray(takeFrames(bytes, onFrame));
  }
  if (rest.length) throw new Error("The clip was cut short.");
}

/** Returns how many bytes the whole frames took. */
function takeFrames(bytes: Uint8Array<ArrayBuffer>, onFrame: (frame: number, jpeg: Jpeg) => void): number {
  const fields = new DataView(bytes.buffer);
  let start = 0;
  while (start + HEADER <= bytes.length) {
    const end = start + HEADER + fields.getUint32(start + 8, true);
    if (end > bytes.length) break;
    onFrame(fields.getFloat64(start, true), bytes.slice(start + HEADER, end));
    start = end;
  }
  return start;
}
