import { memo } from "react";
import type { LookControl } from "../scene/useLook";
import { ClipPlayer } from "./ClipPlayer";
import { Lineup } from "./Lineup";
import type { QuestionMedia } from "./questionMedia";
import { Still } from "./Still";
import { usePlanes } from "./usePlanes";
import { useViewpoint } from "./useViewpoint";

interface Props {
  media: QuestionMedia;
  looks: LookControl;
  /** Then the clip's length is not the time that passed. */
  timeLapse: boolean;
}

/** The two stills and the clip. It is given the pictures only, so it cannot show the tracker's guess. */
export const QuestionView = memo(function QuestionView({ media: first, looks, ...timing }: Props) {
  const { media, moves } = usePlanes(first);
  const [{ spot: a }, { spot: b }] = media.sides;
  const { setOrbit, ...viewpoint } = useViewpoint(media);
  const shared = { media, ...viewpoint };
  return (
    <div className="question" data-testid="question" data-a={a.id} data-b={b.id}>
      {media.sides.map((one) => (
        <Still key={one.name} side={one} look={looks.look} {...shared} />
      ))}
      <ClipPlayer {...{ looks, setOrbit, moves }} {...timing} {...shared} />
      {media.filmed && <Lineup footage={media.filmed.footage} clip={media.clip} />}
    </div>
  );
});
