import { useMutation } from "@tanstack/react-query";
import { refresh } from "../api/cache";
import { api, body } from "../api/client";
import { ofVideo } from "../api/queries";
import type { components } from "../api/schema";
import type { Video } from "../api/types";
import { Button } from "../ui/Button";
import { Checkbox, Field, Select } from "../ui/Field";
import { changes, onValues, optionalNumber, type Values } from "../ui/form";
import { ErrorNotice } from "../ui/states";
import { MethodFields, methodSettings } from "./MethodFields";
import { ObjectDetails, ObjectsField, objectSettings, useClasses } from "./ObjectFields";
import { asPercentage, asShare } from "./trust";

type Entered = components["schemas"]["SettingsUpdate"];

/** Saves the settings and tracks again, whether or not they changed. */
export async function trackWith(video: Video, settings: Entered) {
  const params = ofVideo(video.id);
  const saved = await body(api.PATCH("/api/v1/videos/{video_id}/settings", { params, body: settings }));
  if (!saved.job_id) await api.POST("/api/v1/videos/{video_id}/start", { params });
  await refresh("video", video.id);
}

export function SettingsForm({ video }: { video: Video }) {
  const { settings } = video;
  const classes = useClasses(video);
  const save = useMutation({
    mutationFn: (values: Values) =>
      trackWith(
        video,
        changes<Entered>(settings, {
          ...objectSettings(values, classes, settings),
          ...methodSettings(values, settings),
          strategy: values("strategy") as typeof settings.strategy,
          max_gap_seconds: optionalNumber(values("max_gap_seconds")),
          fps: optionalNumber(values("fps")),
          use_appearance: values("use_appearance") === "on",
          target: asShare(Number(values("target"))),
        }),
      ),
  });
  return (
    <form className="stack" onSubmit={onValues(save.mutate)}>
      <div className="fields pairs">
        <ObjectsField objects={settings.objects} />
        <Field
          label="Target accuracy (%)"
          name="target"
          type="number"
          min={1}
          max={99.9}
          step="any"
          required
          defaultValue={asPercentage(settings.target)}
        />
        <Select label="Ask first about" name="strategy" defaultValue={settings.strategy}>
          <option value="impact">The biggest fixes</option>
          <option value="information">The least certain</option>
          <option value="trajectories">The trajectories</option>
          <option value="random">Random pairs</option>
        </Select>
        <Field
          label="Longest gap to ask about (s)"
          name="max_gap_seconds"
          type="number"
          min={0}
          step="any"
          placeholder="No limit"
          defaultValue={settings.max_gap_seconds ?? ""}
        />
        <Field
          label="Frames per second"
          name="fps"
          type="number"
          min={0}
          step="any"
          placeholder="From the video"
          defaultValue={settings.fps ?? ""}
        />
      </div>
      <ObjectDetails settings={settings} classes={classes} />
      <Checkbox
        label="Use how objects look in the video"
        name="use_appearance"
        defaultChecked={settings.use_appearance}
      />
      <MethodFields settings={settings} />
      <ErrorNotice error={save.error} />
      <div className="row">
        <Button type="submit" disabled={save.isPending}>
          Save and re-run
        </Button>
        <span className="muted small">Answers and names are kept.</span>
      </div>
    </form>
  );
}
