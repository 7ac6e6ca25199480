import { useEffect, useRef } from "react";
import { cache } from "../api/cache";
import type { Edited, Video } from "../api/types";
import { useOutbox } from "../outbox/OutboxProvider";
import type { Spot } from "../scene/spots";

const OF_TRACKS: unknown[] = ["detections", "timeline", "names", "doubts"];

function moveLoaded({ video_id, moved, tracks: [from] }: Edited) {
  const trackOf = new Map(moved.flatMap(({ track, detections }) => detections.map((id) => [id, track])));
  const move = (spot: Spot): Spot => {
    const track = trackOf.get(spot.id);
    return track === undefined ? spot : { ...spot, track, removedFrom: track ? 0 : from };
  };
  const queryKey = ["video", video_id, "detections"];
  void cache.cancelQueries({ queryKey, predicate: ({ state }) => state.data !== undefined }, { revert: false });
  cache.setQueriesData<Map<number, Spot[]>>(
    { queryKey },
    (frames) => frames && new Map([...frames].map(([frame, spots]) => [frame, spots.map(move)])),
  );
}

/** Shows an edit from its receipt, and fetches the tracks again after anyone's, without waiting for the worker. */
export function useFreshTracks({ id, revision }: Video) {
  const outbox = useOutbox();
  useEffect(() => outbox.onReceipt((_, { edit }) => edit && moveLoaded(edit)), [outbox]);
  const seen = useRef(revision);
  useEffect(() => {
    if (seen.current === revision) return;
    seen.current = revision;
    void cache.invalidateQueries({
      queryKey: ["video", id],
      predicate: ({ queryKey }) => OF_TRACKS.includes(queryKey[2]),
    });
  }, [id, revision]);
}
