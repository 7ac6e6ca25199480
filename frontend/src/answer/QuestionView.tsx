import { FIRST_ORBIT, type Orbit, projector } from "../scene/orbit";
import type { LookControl } from "../scene/useLook";
import { memo, useState } from "react";
import { ClipPlayer } from "./ClipPlayer";
import type { Exhibit } from "./exhibit";
import { Still } from "./Still";

/** The two stills and the clip. It is given the pictures only, so it cannot show the tracker's guess. */
export const QuestionView = memo(function QuestionView({ exhibit, looks }: { exhibit: Exhibit; looks: LookControl }) {
  const [{ spot: a }, { spot: b }] = exhibit.sides;
  const [side, setOrbit] = useState<Orbit>(FIRST_ORBIT);
  const orbit = a.z != null && !exhibit.filmed ? side : null;
  const project = projector(orbit, [(a.x + b.x) / 2, (a.y + b.y) / 2, ((a.z ?? 0) + (b.z ?? 0)) / 2]);
  const shared = { exhibit, orbit, project };
  return (
    <div className="question" data-testid="question" data-a={a.id} data-b={b.id}>
      {exhibit.sides.map((one) => (
        <Still key={one.name} side={one} look={looks.look} {...shared} />
      ))}
      <ClipPlayer looks={looks} setOrbit={orbit ? setOrbit : undefined} {...shared} />
    </div>
  );
});
