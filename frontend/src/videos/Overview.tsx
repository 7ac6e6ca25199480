import { Link } from "wouter";
import { refresh } from "../api/cache";
import { api } from "../api/client";
import { ofVideo } from "../api/queries";
import type { Result, Video } from "../api/types";
import { Modes } from "../demo/Modes";
import { Field } from "../ui/Field";
import { estimate, percent } from "../ui/format";
import { FormButton } from "../ui/FormDialog";
import { Notice } from "../ui/states";
import { Preview } from "../upload/Preview";
import { AnswerTools, Contradictions } from "./Answers";
import { DeleteVideo } from "./DeleteVideo";
import { TurnOnDivisions } from "./Dividing";
import { Exports } from "./Exports";
import { Gallery } from "./Gallery";
import { Jobs } from "./Jobs";
import { Outdated } from "./Outdated";
import { ProgressChart } from "./ProgressChart";
import { Report } from "./Report";
import { SettingsForm } from "./SettingsForm";
import { Statistics } from "./Statistics";
import { aboutAccuracy, asPercentage, describeAccuracy, describeTimeLeft } from "./trust";
import { Waiting } from "./Waiting";

function Summary({ video, result }: { video: Video; result: Result }) {
  const { outlook, convergence, advice, changes } = result;
  const estimates = {
    "Identities right (estimate)": <span title={aboutAccuracy(outlook)}>{describeAccuracy(outlook)}</span>,
    "Suspected errors": estimate(outlook.errors),
    [`Time left to reach ${asPercentage(video.settings.target)}%`]: describeTimeLeft(outlook),
  };
  const figures = {
    ...(!result.warnings.length && estimates),
    ...(outlook.locked > 0 && { Locked: percent(outlook.locked) }),
    Answers: video.answers.toLocaleString("en"),
    Tracks: result.tracks.toLocaleString("en"),
    ...(result.divisions !== null && {
      Divisions: <Link href={`/videos/${video.id}/review/divisions`}>{result.divisions.toLocaleString("en")}</Link>,
    }),
    ...(changes !== null && {
      "Changes to your file": <Link href={`/videos/${video.id}/review/changes`}>{changes.toLocaleString("en")}</Link>,
    }),
  };
  return (
    <section className="card stack" aria-label="Summary">
      <dl className="figures">
        {Object.entries(figures).map(([name, value]) => (
          <div key={name}>
            <dt>{name}</dt>
            <dd>{value}</dd>
          </div>
        ))}
      </dl>
      {video.outdated ? (
        <Outdated video={video} />
      ) : (
        <Notice tone={advice.tone} action={<TurnOnDivisions video={video} />}>
          <strong>{advice.label}.</strong> {advice.text}
        </Notice>
      )}
      <details>
        <summary>
          {convergence.converged
            ? "Details: the sampler converged"
            : "Details: the sampler has not converged, so these estimates are rough"}
        </summary>
        <dl className="facts">
          <dt>Largest R-hat across chains</dt>
          <dd>{convergence.r_hat?.toFixed(3) ?? "infinite"} (near 1 when the chains agree)</dd>
          <dt>Smallest effective sample size</dt>
          <dd>{estimate(convergence.ess)}</dd>
          <dt>Checks at random, for the lower bound</dt>
          <dd>
            {outlook.audits} answered, of which {outlook.audits_failed} found an error
          </dd>
          <dt>Answers in the posterior</dt>
          <dd>{result.answers}</dd>
        </dl>
      </details>
    </section>
  );
}

function Heading({ video }: { video: Video }) {
  const rename = async (name: string) => {
    await api.PATCH("/api/v1/videos/{video_id}", { params: ofVideo(video.id), body: { name } });
    await refresh("video", video.id);
  };
  return (
    <div className="row">
      <h1 className="grow">{video.name}</h1>
      {video.role === "lead" && (
        <>
          <FormButton
            label="Rename"
            title="Rename the video"
            action="Save"
            quiet
            onSubmit={(values) => rename(values("name"))}
          >
            <Field label="Name" name="name" defaultValue={video.name} required />
          </FormButton>
          <DeleteVideo video={video} />
        </>
      )}
      {video.result && (
        <Link className="button primary" href={`/videos/${video.id}/answer`}>
          Answer questions
        </Link>
      )}
    </div>
  );
}

/** Whether a video can be trusted, and everything that a lead does with it. */
export function Overview({ video }: { video: Video }) {
  const { result } = video;
  return (
    <div className="page">
      <Heading video={video} />
      <Jobs video={video} />
      {result ? (
        <Summary video={video} result={result} />
      ) : (
        <div className="card">
          <Waiting video={video} />
        </div>
      )}
      {result && video.k33 && <Modes video={video} />}
      {!!result?.contradictions && <Contradictions video={video} />}
      <div className="columns">
        <div className="stack">
          {result && (
            <section className="card stack">
              <AnswerTools video={video} />
              {!result.warnings.length && <ProgressChart video={video} />}
            </section>
          )}
          {result && <Gallery video={video} />}
          {result && <Statistics video={video} />}
          <Preview video={video} />
        </div>
        <div className="stack">
          {result && (
            <section className="card stack">
              <h2>Export</h2>
              <Exports video={video} />
            </section>
          )}
          {video.role === "lead" && (
            <section className="card stack">
              <h2>Settings</h2>
              <SettingsForm video={video} />
            </section>
          )}
          <section className="card stack">
            <h2>What was read</h2>
            <Report video={video} />
          </section>
        </div>
      </div>
    </div>
  );
}
