import { memo } from "react";
import type { LookControl } from "../scene/useLook";
import { ClipPlayer } from "./ClipPlayer";
import { Lineup } from "./Lineup";
import type { QuestionMedia } from "./questionMedia";
import { Still } from "./Still";
import { useViewpoint } from "./useViewpoint";

/** The two stills and the clip. It is given the pictures only, so it cannot show the tracker's guess. */
export const QuestionView = memo(function QuestionView({ media, looks }: { media: QuestionMedia; looks: LookControl }) {
  const [{ spot: a }, { spot: b }] = media.sides;
  const { setOrbit, ...viewpoint } = useViewpoint(media);
  const shared = { media, ...viewpoint };
  return (
    <div className="question" data-testid="question" data-a={a.id} data-b={b.id}>
      {media.sides.map((one) => (
        <Still key={one.name} side={one} look={looks.look} {...shared} />
      ))}
      <ClipPlayer looks={looks} setOrbit={setOrbit} {...shared} />
      {media.filmed && <Lineup footage={media.filmed.footage} clip={media.clip} />}
    </div>
  );
});
