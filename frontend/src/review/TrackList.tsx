import { Pencil } from "lucide-react";
import { useState } from "react";
import type { TimelineTrack } from "../api/types";
import { Button, IconButton } from "../ui/Button";
import { chance } from "../ui/format";
import { Pager } from "../ui/Pager";
import type { Names } from "./names";
import { TrackName } from "./TrackName";

const PAGE = 50;

interface Props {
  tracks: TimelineTrack[];
  names: Names;
  selected: number | undefined;
  onSelect: (track: TimelineTrack) => void;
  onName: (track: TimelineTrack) => void;
}

export function TrackList({ tracks, names, selected, onSelect, onName }: Props) {
  const [{ search, offset }, setFilter] = useState({ search: "", offset: 0 });
  const found = tracks.filter(({ track }) => names.matches(track, search));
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
            <IconButton icon={Pencil} label={`Name track ${item.track}`} onClick={() => onName(item)} />
          </li>
        ))}
      </ul>
      <Pager offset={offset} size={PAGE} total={found.length} onChange={(to) => setFilter({ search, offset: to })} />
    </div>
  );
}
