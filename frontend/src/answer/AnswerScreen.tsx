import { useQuery } from "@tanstack/react-query";
import { History as HistoryIcon } from "lucide-react";
import { useEffect, useState, useSyncExternalStore } from "react";
import { Link } from "wouter";
import { videoQuery } from "../api/queries";
import type { Question, Verdict, Video } from "../api/types";
import { Modes } from "../demo/Modes";
import { History } from "../history/History";
import { LastChange } from "../outbox/LastChange";
import type { Scope } from "../outbox/outbox";
import { useOutbox } from "../outbox/OutboxProvider";
import { UndoButton } from "../outbox/UndoButton";
import { useLook } from "../scene/useLook";
import { Help, Key } from "../shortcuts/Help";
import { hint, SHORTCUTS } from "../shortcuts/table";
import { useShortcuts } from "../shortcuts/useShortcuts";
import { Button, IconButton } from "../ui/Button";
import { count } from "../ui/format";
import { Badge, Meter } from "../ui/states";
import { Outdated } from "../videos/Outdated";
import { SeemsToDivide } from "../videos/Dividing";
import { aboutAccuracy, describeAccuracy, describeErrors } from "../videos/trust";
import { Warnings } from "../videos/Warnings";
import { ConflictButton } from "./Conflicts";
import { NoQuestion } from "./NoQuestion";
import { QuestionView } from "./QuestionView";
import { pairKey } from "./queue";
import { AnswerSession } from "./AnswerSession";

const ABOUT_ERRORS =
  "Suspected errors are the tracker’s estimate from its own doubts. The count can rise after a right answer, " +
  "which may uncover a mistake that the tracker was sure of.";

/** For a question that is nearly one already asked. The other kinds are not told apart, lest that sway the answer. */
const WHY_AGAIN: Partial<Record<Question["kind"], [string, string]>> = {
  conflict: ["Asked again: earlier answers conflict", "They cannot all be true. Yours replaces your earlier one."],
  second_look: ["Asked again: much rests on it", "An answer about nearby frames is confirmed, in case it was a slip."],
  narrowing: [
    "Narrowing down an error",
    "An earlier answer found an error somewhere here. This is part of its stretch.",
  ],
};

function Progress({ video }: { video: Video }) {
  if (!video.result) return null;
  const { outlook, advice, warnings } = video.result;
  if (warnings.length) {
    return (
      <Link className="row progress" data-testid="progress" href={`/videos/${video.id}`} title={advice.text}>
        <Badge tone={advice.tone}>{advice.label}: see why</Badge>
      </Link>
    );
  }
  return (
    <div className="row progress" data-testid="progress">
      <span className="muted number" title={ABOUT_ERRORS}>
        {count(video.answers, "answer")} · {describeErrors(outlook.errors)}
      </span>
      <span className="row" title={aboutAccuracy(outlook)}>
        <Meter value={outlook.accuracy} label="Identities estimated right" />
        <span className="number">estimated {describeAccuracy(outlook)} right</span>
      </span>
      <ConflictButton key={video.id} video={video} opensItself>
        <span title={advice.text}>
          <Badge tone={advice.tone}>{advice.label}</Badge>
        </span>
      </ConflictButton>
    </div>
  );
}

function Advice({ settings }: { settings: Video["settings"] | undefined }) {
  const { returns, divisions } = settings ?? {};
  return (
    <ul className="advice">
      <li>
        Watch the clip. It rests on A, plays, and rests on B. Keep your eye on A: is it the one that ends up marked B?
      </li>
      {divisions && (
        <li>
          If A divides on the way and B is a daughter, or a later descendant, say <strong>Descendant</strong>. Sisters
          and cousins are different.
        </li>
      )}
      {returns !== undefined && (
        <li>One that left the view and came back {returns ? "is the same one" : "counts as different"}.</li>
      )}
      <li>
        A long clip hurries through what the tracker is sure of, with A marked before the doubt and B after it. In
        between, follow by eye. If a mark jumps to another object, hide the marks and watch it all.
      </li>
      <li>In other clips, dashed outlines show where A starts and where B ends. They do not follow anything.</li>
      <li>
        If you lose it, slow down or step through. If you would be guessing, say <strong>Can’t tell</strong>.
      </li>
      <li>
        If one box holds two objects and the answer depends on which, say <strong>Can’t tell</strong> too.
      </li>
      <li>
        A mark on a shadow, a reflection or nothing at all is <strong>not an object</strong>.
      </li>
      <li>{ABOUT_ERRORS}</li>
    </ul>
  );
}

const WHEN: Partial<Record<Verdict, string>> = {
  descendant: "B is a daughter of A, or a later descendant",
  unsure: "You would be guessing, or one box holds two objects",
  a_not_object: "A is on a shadow, a reflection or nothing",
  b_not_object: "B is on a shadow, a reflection or nothing",
};

interface VerdictsProps {
  session: AnswerSession;
  disabled: boolean;
  ready: boolean;
  divisions: boolean;
}

function Verdicts({ session, disabled, ready, divisions }: VerdictsProps) {
  const give = (verdict: Verdict) => () => session.answer(verdict);
  useShortcuts({
    same: give("same"),
    different: give("different"),
    descendant: divisions && give("descendant"),
    unsure: give("unsure"),
    a_not_object: give("a_not_object"),
    b_not_object: give("b_not_object"),
  });
  const button = (verdict: Verdict, className = "") => (
    <Button
      className={className}
      title={WHEN[verdict]}
      disabled={disabled}
      aria-disabled={!disabled && !ready}
      onClick={give(verdict)}
    >
      {SHORTCUTS[verdict].label} <Key action={verdict} />
    </Button>
  );
  return (
    <>
      <div className="row">
        {button("a_not_object", "quiet")}
        {button("b_not_object", "quiet")}
      </div>
      <div className="row">
        {button("same", "verdict primary")}
        {button("different", "verdict primary")}
        {divisions && button("descendant", "verdict primary")}
        {button("unsure", "verdict")}
      </div>
    </>
  );
}

/** One decision per screen, for one video or a whole project. */
export function AnswerScreen({ scope }: { scope: Scope }) {
  const outbox = useOutbox();
  const [session] = useState(() => new AnswerSession(scope, outbox));
  useEffect(() => session.start(), [session]);
  const state = useSyncExternalStore(session.subscribe, () => session.state);
  const { question, media, ready, last } = state;
  const looks = useLook();
  const why = question?.kind && WHY_AGAIN[question.kind];

  const videoId = scope.kind === "video" ? scope.id : (question ?? last)?.video_id;
  const { data: video } = useQuery({ ...videoQuery(videoId ?? ""), enabled: videoId !== undefined });
  const divisions = video?.settings.divisions ?? false;
  const [historyOf, setHistoryOf] = useState<Video>();
  useShortcuts({ history: () => setHistoryOf(video) });

  return (
    <div className="answering">
      {video && <Outdated video={video} />}
      {video && <Warnings video={video} />}
      {video && <SeemsToDivide video={video} />}
      <div className="row heading">
        <h1>{divisions ? "Same, different or descendant?" : "Same or different?"}</h1>
        {scope.kind === "project" && video && (
          <Link className="clip-text" href={`/videos/${video.id}`}>
            {video.name}
          </Link>
        )}
        {why && (
          <span title={why[1]}>
            <Badge tone="warn">{why[0]}</Badge>
          </span>
        )}
        <LastChange />
        {video && <Progress video={video} />}
      </div>
      {scope.kind === "video" && video?.k33 && <Modes video={video} />}
      {question && media ? (
        <QuestionView key={pairKey(question)} media={media} looks={looks} timeLapse={Boolean(video?.time_lapse_fps)} />
      ) : (
        <NoQuestion state={state} session={session} scope={scope} />
      )}
      <div className="verdicts">
        <Verdicts session={session} disabled={!media} ready={ready} divisions={divisions} />
        <div className="row end">
          <UndoButton scope={scope} />
          <IconButton
            icon={HistoryIcon}
            label={hint("history")}
            disabled={!video}
            onClick={() => setHistoryOf(video)}
          />
          <Help group="Answer" divisions={divisions} footage={media?.filmed?.footage}>
            <Advice settings={video?.settings} />
          </Help>
        </div>
      </div>
      {historyOf && <History video={historyOf} onClose={() => setHistoryOf(undefined)} />}
    </div>
  );
}
