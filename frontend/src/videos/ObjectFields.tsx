import { useQuery } from "@tanstack/react-query";
import { api, body } from "../api/client";
import { ofVideo } from "../api/queries";
import type { Video } from "../api/types";
import { Checkbox, Field } from "../ui/Field";
import { optionalNumber, type Values } from "../ui/form";

type Settings = Video["settings"];

/** The classes to offer a count for. One class alone is counted by the number of objects. */
export function useClasses({ id, report, settings }: Video): string[] {
  const { data } = useQuery({
    queryKey: ["classes", id, report],
    queryFn: () => body(api.GET("/api/v1/videos/{video_id}/classes", { params: ofVideo(id) })),
  });
  return data && data.items.length > 1 ? data.items : Object.keys(settings.objects_by_class ?? {});
}

/** What the fields of this file hold. A count by class that is as it was is the same object, for `changes`. */
export function objectSettings(values: Values, classes: string[], { objects_by_class: held }: Settings) {
  const counts = classes.flatMap((name, index) => {
    const most = optionalNumber(values(`class-${index}`));
    return most === null ? [] : [[name, most] as const];
  });
  const unchanged = counts.length === Object.keys(held ?? {}).length && counts.every(([name, n]) => held?.[name] === n);
  return {
    objects: optionalNumber(values("objects")),
    objects_by_class: unchanged ? held : Object.fromEntries(counts),
    returns: values("returns") === "on",
    divisions: values("divisions") === "on",
  };
}

export function ObjectsField({ objects }: { objects: number | null }) {
  return (
    <Field
      label="Number of objects"
      name="objects"
      type="number"
      min={1}
      placeholder="Unknown"
      defaultValue={objects ?? ""}
      hint="If the same few are there throughout, this helps a lot."
    />
  );
}

/** All else that a person can say about the objects. */
export function ObjectDetails({ settings, classes }: { settings: Settings; classes: string[] }) {
  const counts = new Map(Object.entries(settings.objects_by_class ?? {}));
  return (
    <>
      {classes.length > 0 && (
        <details open={counts.size > 0 || undefined}>
          <summary>Or a number for each class</summary>
          <div className="fields pairs">
            {classes.map((name, index) => (
              <Field
                key={name}
                label={name}
                name={`class-${index}`}
                type="number"
                min={1}
                placeholder="Unknown"
                defaultValue={counts.get(name) ?? ""}
              />
            ))}
          </div>
        </details>
      )}
      <Checkbox
        label="One that leaves and comes back is the same one"
        name="returns"
        defaultChecked={settings.returns}
      />
      <Checkbox label="Objects divide, as cells do" name="divisions" defaultChecked={settings.divisions} />
    </>
  );
}
