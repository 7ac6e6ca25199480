import { useMutation } from "@tanstack/react-query";
import { useLocation } from "wouter";
import { api } from "../api/client";
import { ofVideo } from "../api/queries";
import type { Video } from "../api/types";
import { Button } from "../ui/Button";
import { Field } from "../ui/Field";
import { onValues, type Values } from "../ui/form";
import { ErrorNotice } from "../ui/states";
import { DeleteVideo } from "../videos/DeleteVideo";
import { MethodFields, methodSettings } from "../videos/MethodFields";
import { Report } from "../videos/Report";
import { ObjectDetails, ObjectsField, objectSettings, useClasses } from "../videos/ObjectFields";
import { trackWith } from "../videos/SettingsForm";
import { Preview } from "./Preview";
import { Reread } from "./Reread";

/** The second step of an upload: check what was read, then start. */
export function DraftScreen({ video }: { video: Video }) {
  const [, navigate] = useLocation();
  const classes = useClasses(video);
  const start = useMutation({
    async mutationFn(values: Values) {
      await api.PATCH("/api/v1/videos/{video_id}", { params: ofVideo(video.id), body: { name: values("name") } });
      await trackWith(video, {
        ...objectSettings(values, classes, video.settings),
        ...methodSettings(values, video.settings),
      });
      navigate(`/videos/${video.id}/answer`);
    },
  });
  return (
    <div className="page">
      <div className="row">
        <h1 className="grow">Check the upload</h1>
        <DeleteVideo video={video} />
      </div>
      <div className="columns">
        <Preview video={video} />
        <div className="stack">
          <form className="card stack" onSubmit={onValues(start.mutate)}>
            <div className="fields">
              <Field label="Name" name="name" defaultValue={video.name} required />
              <ObjectsField objects={video.settings.objects} />
            </div>
            <ObjectDetails settings={video.settings} classes={classes} />
            <MethodFields settings={video.settings} />
            <ErrorNotice error={start.error} />
            <Button type="submit" look="primary" disabled={start.isPending}>
              Start tracking
            </Button>
          </form>
          <section className="card stack">
            <div className="row">
              <h2 className="grow">What was read</h2>
              <Reread video={video} />
            </div>
            <Report video={video} />
          </section>
        </div>
      </div>
    </div>
  );
}
