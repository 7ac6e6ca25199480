import type { Act } from "../outbox/outbox";
import { Button } from "../ui/Button";
import type { Names, Placed } from "./names";
import type { Picked } from "./picks";

interface Props {
  videoId: string;
  names: Names;
  onShow: (picks: Picked[]) => void;
  onPost: (act: Act) => void;
}

const LIST = new Intl.ListFormat("en");

/** Asks about one name at a time that no track bears: because it has met another, or its detection is on no track. */
export function NameNotice({ videoId, names, onShow, onPost }: Props) {
  const [met] = names.met;
  const [stray] = names.stray;
  const show = (placed: Placed[]) => (
    <Button
      look="quiet"
      className="compact"
      onClick={() => onShow(placed.slice(0, 2).map(({ detection, frame }) => ({ id: detection, frame })))}
    >
      Show
    </Button>
  );
  if (met) {
    return (
      <div className="name-notice small" role="alert">
        <p>{LIST.format(met.map(({ name }) => name))} are on one track. Which is it?</p>
        {met.map(({ name, detection }) => (
          <Button
            key={detection}
            className="compact"
            onClick={() => onPost({ kind: "name", videoId, name, detection })}
          >
            <span className="clip-text">{name}</span>
          </Button>
        ))}
        {show(met)}
      </div>
    );
  }
  return (
    stray && (
      <div className="name-notice small" role="alert">
        <p>{stray.name} was named on a detection that is now on no track. Give the name again, or forget it.</p>
        <Button className="compact" onClick={() => onPost({ kind: "unname", videoId, detection: stray.detection })}>
          Forget
        </Button>
        {show([stray])}
      </div>
    )
  );
}
