import { useEffect, useRef } from "react";
import { cache } from "../api/cache";
import type { Edited, Video } from "../api/types";
import { useOutbox, useOutboxState } from "../outbox/OutboxProvider";
import type { Spot } from "../scene/spots";
import { foreseen } from "./fixes";

const OF_TRACKS: unknown[] = ["detections", "timeline", "names", "doubts", "divisions"];

/** `trackOf` gives a loaded detection's new track, if it has one. `from` is the track that the edit was made on. */
function moveLoaded(videoId: string, from: number | undefined, trackOf: (spot: Spot) => number | undefined) {
  const move = (spot: Spot): Spot => {
    const track = trackOf(spot);
    return track === undefined ? spot : { ...spot, track, removedFrom: track ? 0 : from };
  };
  const queryKey = ["video", videoId, "detections"];
  void cache.cancelQueries({ queryKey, predicate: ({ state }) => state.data !== undefined }, { revert: false });
  cache.setQueriesData<Map<number, Spot[]>>(
    { queryKey },
    (frames) => frames && new Map([...frames].map(([frame, spots]) => [frame, spots.map(move)])),
  );
}

function showMade({ video_id, moved, tracks: [from] }: Edited) {
  const trackOf = new Map(moved.flatMap(({ track, detections }) => detections.map((id) => [id, track])));
  moveLoaded(video_id, from, ({ id }) => trackOf.get(id));
}

function fetchAgain(videoId: string) {
  void cache.invalidateQueries({
    queryKey: ["video", videoId],
    predicate: ({ queryKey }) => OF_TRACKS.includes(queryKey[2]),
  });
}

/**
 * Shows a swap or a removal as it is sent, and any edit from its receipt. It fetches the tracks again after anyone's
 * edit, without waiting for the worker, and after one that was not made.
 */
export function useFreshTracks({ id, revision }: Video) {
  const outbox = useOutbox();
  useEffect(
    () =>
      outbox.onPost(({ change }) => {
        if (change.kind !== "edit") return;
        const trackOf = foreseen(change.order);
        if (trackOf) moveLoaded(change.videoId, change.order.track, trackOf);
      }),
    [outbox],
  );
  useEffect(
    () =>
      outbox.onReceipt((_, { edit, declined }) => {
        if (edit) showMade(edit);
        if (declined) fetchAgain(id);
      }),
    [outbox, id],
  );
  const stamp = `${revision} ${useOutboxState().refused.length}`;
  const seen = useRef(stamp);
  useEffect(() => {
    if (seen.current !== stamp) fetchAgain(id);
    seen.current = stamp;
  }, [id, stamp]);
}
