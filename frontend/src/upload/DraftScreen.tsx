import { useMutation } from "@tanstack/react-query";
import { useState } from "react";
import { useLocation } from "wouter";
import { refresh } from "../api/cache";
import { api } from "../api/client";
import { ofVideo } from "../api/queries";
import type { Video } from "../api/types";
import { Button } from "../ui/Button";
import { Field } from "../ui/Field";
import { onValues, optionalNumber, type Values } from "../ui/form";
import { FormButton } from "../ui/FormDialog";
import { ErrorNotice } from "../ui/states";
import { DeleteVideo } from "../videos/DeleteVideo";
import { Report } from "../videos/Report";
import { ObjectsField, trackWith } from "../videos/SettingsForm";
import { AllOptions } from "./OptionFields";
import type { ReadOptions } from "./options";
import { Preview } from "./Preview";

function Reread({ video }: { video: Video }) {
  const [options, setOptions] = useState<ReadOptions>({});
  const reread = async () => {
    await api.PUT("/api/v1/videos/{video_id}/reading", { params: ofVideo(video.id), body: options });
    await Promise.all([refresh("video", video.id), refresh("preview", video.id)]);
  };
  return (
    <FormButton label="Read it differently" title="Reading options" action="Read again" quiet onSubmit={reread}>
      <AllOptions options={options} onChange={setOptions} />
    </FormButton>
  );
}

/** The second step of an upload: check what was read, then start. */
export function DraftScreen({ video }: { video: Video }) {
  const [, navigate] = useLocation();
  const start = useMutation({
    async mutationFn(values: Values) {
      await api.PATCH("/api/v1/videos/{video_id}", { params: ofVideo(video.id), body: { name: values("name") } });
      await trackWith(video, { objects: optionalNumber(values("objects")) });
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
