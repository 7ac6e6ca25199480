import { keepPreviousData, useQuery } from "@tanstack/react-query";
import { TriangleAlert } from "lucide-react";
import { type ReactNode, useState } from "react";
import type { Answer, Video } from "../api/types";
import { fetchContradictions } from "../outbox/news";
import { UndoButton } from "../outbox/UndoButton";
import { useMe } from "../people/session";
import { useLook } from "../scene/useLook";
import { Button } from "../ui/Button";
import { Dialog } from "../ui/Dialog";
import { count } from "../ui/format";
import { Pager } from "../ui/Pager";
import { Pending } from "../ui/states";
import { AnswerCaption, AnswerControls } from "./AnswerRow";
import { loadQuestionMedia, type QuestionMedia } from "./questionMedia";
import { Still } from "./Still";
import { useViewpoint } from "./useViewpoint";

/** Each answer shown costs the server two frames, and a chain of answers can be long. */
const ANSWERS_AT_ONCE = 6;

const keyOf = ({ answers }: { answers: Answer[] }) => answers.map(({ id }) => id).join();

function useContradictions({ id, result }: Video) {
  return useQuery({
    queryKey: ["video", id, "answers", "contradictions", result?.created_at],
    queryFn: async () => (result?.contradictions ? (await fetchContradictions(id)).items : []),
    placeholderData: keepPreviousData,
  });
}

function Stills({ media }: { media: QuestionMedia }) {
  const { look } = useLook();
  const { orbit, project, turned } = useViewpoint(media);
  return media.sides.map((side) => <Still key={side.name} {...{ media, side, look, orbit, project, turned }} />);
}

function Card({ answer, lead }: { answer: Answer; lead: boolean }) {
  const media = useQuery({
    queryKey: ["stills", answer.video_id, answer.a, answer.b],
    queryFn: () => loadQuestionMedia(answer),
    staleTime: Infinity,
    gcTime: 0,
    structuralSharing: false,
  });
  return (
    <li className="stack tight">
      <AnswerCaption answer={answer} />
      {media.data ? (
        <div className="stills">
          <Stills media={media.data} />
        </div>
      ) : (
        <Pending query={media} />
      )}
      <div className="row">
        <AnswerControls answer={answer} lead={lead} />
      </div>
    </li>
  );
}

function Group({ answers, lead }: { answers: Answer[]; lead: boolean }) {
  const [offset, setOffset] = useState(0);
  return (
    <>
      <ul className="conflict" aria-label="Answers that conflict">
        {answers.slice(offset, offset + ANSWERS_AT_ONCE).map((answer) => (
          <Card key={answer.id} answer={answer} lead={lead} />
        ))}
      </ul>
      <Pager offset={offset} size={ANSWERS_AT_ONCE} total={answers.length} onChange={setOffset} />
    </>
  );
}

/** A video's contradictions, one at a time, with the answers side by side. `first` is the key of one to begin with. */
export function Conflicts({ video, first }: { video: Video; first?: string }) {
  const query = useContradictions(video);
  const [chosen, choose] = useState(first);
  if (!query.data) return <Pending query={query} />;
  const keys = query.data.map(keyOf);
  const place = Math.max(keys.indexOf(chosen ?? ""), 0);
  const group = query.data[place];
  if (!group) return <p className="muted">Updating the tracks…</p>;
  const { objects } = video.settings;
  return (
    <>
      <div className="row">
        <p className="muted grow">
          These cannot all be true{objects !== null && ` in a video of ${count(objects, "object")}`}. Change or withdraw
          the wrong one. To watch one, open its frames.
        </p>
        <Pager offset={place} size={1} total={keys.length} onChange={(to) => choose(keys[to])} />
      </div>
      <Group key={keys[place]} answers={group.answers} lead={video.role === "lead"} />
    </>
  );
}

interface Props {
  video: Video;
  /** Whether to show, unasked, a contradiction that asking again has not settled. */
  opensItself?: boolean;
  /** What stands in its place while no answers conflict. */
  children?: ReactNode;
}

/** Says that answers conflict, and opens them. The dialog closes once those that it was opened for are settled. */
export function ConflictButton({ video, opensItself = false, children }: Props) {
  const me = useMe();
  const { data: groups = [], isPlaceholderData } = useContradictions(video);
  const [opened, setOpened] = useState<string[]>([]);
  const [dismissed, setDismissed] = useState<string[]>([]);
  if (!groups.length) return children;

  const keys = groups.map(keyOf);
  const mayChange = ({ user }: Answer) => video.role === "lead" || user.id === me.id;
  const stuck = groups.filter(({ asking, answers }) => !asking && answers.some(mayChange)).map(keyOf);
  const due = opensItself && !isPlaceholderData ? stuck.find((key) => !dismissed.includes(key)) : undefined;
  if (due && !opened.includes(due)) setOpened([...opened, due]);
  const first = opened.find((key) => keys.includes(key));
  const close = () => {
    setOpened([]);
    setDismissed([...dismissed, ...stuck]);
  };
  return (
    <>
      <Button className="compact tone-bad" onClick={() => setOpened(keys)}>
        <TriangleAlert /> Answers conflict
      </Button>
      {first && (
        <Dialog title="Which answer is wrong?" wide onClose={close}>
          <Conflicts video={video} first={first} />
          <div className="row end">
            <UndoButton scope={{ kind: "video", id: video.id }} inDialog />
          </div>
        </Dialog>
      )}
    </>
  );
}
