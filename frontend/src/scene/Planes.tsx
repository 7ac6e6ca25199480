import { ChevronDown, ChevronUp } from "lucide-react";
import type { Footage } from "../api/pictures";
import { hint } from "../shortcuts/table";
import { useShortcuts } from "../shortcuts/useShortcuts";
import { Button, IconButton } from "../ui/Button";
import { chooseChannel, useChannel } from "./channel";
import { describeSlab, type Slab } from "./slabs";

function Channels({ videoId, channels }: Footage) {
  const channel = useChannel(videoId, channels);
  const next = channel === null ? 0 : channel + 1;
  useShortcuts({ channel: () => chooseChannel(videoId, next < channels ? next : null) });
  return (
    <select
      aria-label="Channel"
      title={hint("channel")}
      value={channel ?? ""}
      onChange={({ target }) => {
        chooseChannel(videoId, target.value ? Number(target.value) : null);
        target.blur(); // Hands the keys back to the screen.
      }}
    >
      <option value="">All channels</option>
      {Array.from({ length: channels }, (_, index) => (
        <option key={index} value={index}>
          Channel {index + 1}
        </option>
      ))}
    </select>
  );
}

interface Depth {
  slab: Slab;
  onMove: (by: 1 | -1) => void;
  onReset: () => void;
}

function Slices({ slab, onMove, onReset }: Depth) {
  useShortcuts({ shallower: () => onMove(-1), deeper: () => onMove(1), depthReset: onReset });
  return (
    <>
      <IconButton icon={ChevronUp} label={hint("shallower")} onClick={() => onMove(-1)} />
      <Button look="quiet" className="compact number" data-testid="slices" title={hint("depthReset")} onClick={onReset}>
        {describeSlab(slab)}
      </Button>
      <IconButton icon={ChevronDown} label={hint("deeper")} onClick={() => onMove(1)} />
    </>
  );
}

/** The buttons and keys for a microscope's channels and slices. Other footage has none. */
export function Planes({ footage, ...depth }: Depth & { footage: Footage }) {
  return (
    <>
      {footage.channels > 1 && <Channels {...footage} />}
      {footage.slices > 1 && <Slices {...depth} />}
    </>
  );
}
