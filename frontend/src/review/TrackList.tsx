import { Pencil } from "lucide-react";
import { useState } from "react";
import { refresh } from "../api/cache";
import { api } from "../api/client";
import { ofVideo } from "../api/queries";
import type { TimelineTrack } from "../api/types";
import { Button, IconButton } from "../ui/Button";
import { Field } from "../ui/Field";
import { FormDialog } from "../ui/FormDialog";
import { chance } from "../ui/format";
import { Pager } from "../ui/Pager";
import type { Names } from "./names";
import { TrackName } from "./TrackName";

const PAGE = 50;

async function saveName(videoId: string, track: number, name: string, names: Names) {
  const detection = names.given(track)?.detection;
  if (name) {
    const body = detection === undefined ? { name, track } : { name, detection };
    await api.PUT("/api/v1/videos/{video_id}/names", { params: ofVideo(videoId), body });
  } else if (detection !== undefined) {
    await api.DELETE("/api/v1/videos/{video_id}/names/{detection}", {
      params: { path: { video_id: videoId, detection } },
    });
  }
  await refresh("video", videoId, "names");
}

interface Props {
  videoId: string;
  tracks: TimelineTrack[];
  names: Names;
  selected: number | undefined;
  onSelect: (track: TimelineTrack) => void;
}

export function TrackList({ videoId, tracks, names, selected, onSelect }: Props) {
  const [{ search, offset }, setFilter] = useState({ search: "", offset: 0 });
  const [naming, setNaming] = useState<number>();
  const found = tracks.filter(({ track }) =>
    `${names.full(track)} ${track}`.toLowerCase().includes(search.toLowerCase()),
  );
  return (
    <div className="stack tight">
      {tracks.length > 10 && (
        <input
          type="search"
          aria-label="Find a track"
          placeholder="Find a track"
          onChange={(event) => setFilter({ search: event.target.value, offset: 0 })}
        />
      )}
      {!found.length && <p className="muted">No tracks.</p>}
      <ul>
        {found.slice(offset, offset + PAGE).map((item) => (
          <li key={item.track} className="row">
            <Button
              look="quiet"
              className="grow line"
              aria-pressed={item.track === selected}
              onClick={() => onSelect(item)}
            >
              <TrackName track={item.track} names={names} />
              <span className="small number">{chance(item.confidence)} sure</span>
            </Button>
            <IconButton icon={Pencil} label={`Name track ${item.track}`} onClick={() => setNaming(item.track)} />
          </li>
        ))}
      </ul>
      <Pager offset={offset} size={PAGE} total={found.length} onChange={(to) => setFilter({ search, offset: to })} />
      {naming !== undefined && (
        <FormDialog
          title={`Name track ${naming}`}
          action="Save"
          onSubmit={(values) => saveName(videoId, naming, values("name").trim(), names)}
          onClose={() => setNaming(undefined)}
        >
          <Field
            label="Name"
            name="name"
            defaultValue={names.given(naming)?.name}
            hint="It follows the object when tracks change, and goes into the exports."
          />
        </FormDialog>
      )}
    </div>
  );
}
