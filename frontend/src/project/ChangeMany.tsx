import { useState } from "react";
import { refresh } from "../api/cache";
import { api } from "../api/client";
import { ApiError } from "../api/errors";
import { ofVideo } from "../api/queries";
import { Field, Select } from "../ui/Field";
import { optionalNumber } from "../ui/form";
import { count } from "../ui/format";
import { FormButton } from "../ui/FormDialog";
import { Meter } from "../ui/states";
import { asShare } from "../videos/trust";

export interface Chosen {
  amount: number;
  ids: () => Promise<string[]>;
}

interface Setting {
  label: string;
  /** What a number that is left empty means. */
  empty?: string;
  /** Given for a percentage, which cannot be left empty. */
  most?: number;
  choices?: [string, string | boolean][];
}

const YES_OR_NO: Setting["choices"] = [
  ["Yes", true],
  ["No", false],
];
const SETTINGS: Record<string, Setting> = {
  objects: { label: "Number of objects", empty: "Unknown" },
  target: { label: "Target accuracy (%)", most: 99.9 },
  returns: { label: "One that leaves and comes back is the same one", choices: YES_OR_NO },
  divisions: { label: "Objects divide, as cells do", choices: YES_OR_NO },
  use_appearance: { label: "Use how objects look in the video", choices: YES_OR_NO },
  fps: { label: "Frames per second", empty: "From the video" },
  max_gap_seconds: { label: "Longest gap to ask about (s)", empty: "No limit" },
  strategy: {
    label: "Ask first about",
    choices: [
      ["The biggest fixes", "impact"],
      ["The least certain", "information"],
      ["The trajectories", "trajectories"],
      ["Random pairs", "random"],
    ],
  },
};

/** Does something to each video in turn. It is safe to do again after a failure, which says how far it got. */
function useEach({ ids }: Chosen) {
  const [progress, setProgress] = useState<number>();
  async function each(act: (id: string) => Promise<unknown>) {
    let done = 0;
    try {
      const all = await ids();
      for (const id of all) {
        await act(id).catch((error: unknown) => {
          if (!(error instanceof ApiError && error.status === 404)) throw error; // someone has deleted it
        });
        setProgress(++done / all.length);
      }
    } catch (error) {
      throw done ? new Error(`It stopped after ${count(done, "video")}. ${(error as Error).message}`) : error;
    } finally {
      setProgress(undefined);
      await refresh("videos");
    }
  }
  return [each, progress !== undefined && <Meter value={progress} label="Videos done" />] as const;
}

export function SettingsForMany({ chosen }: { chosen: Chosen }) {
  const [name, setName] = useState("objects");
  const [each, meter] = useEach(chosen);
  const { label = "", empty, most, choices } = SETTINGS[name] ?? {};
  const save = (text: string) => {
    const value = choices ? choices[Number(text)]?.[1] : most ? asShare(Number(text)) : optionalNumber(text);
    const body = { [name]: value, ...(name === "objects" && { objects_by_class: null }) };
    return each((id) => api.PATCH("/api/v1/videos/{video_id}/settings", { params: ofVideo(id), body }));
  };
  return (
    <FormButton
      label="Settings"
      title={`Change ${count(chosen.amount, "video")}`}
      action="Save and re-run"
      onSubmit={(values) => save(values(name))}
    >
      <Select label="Setting" value={name} onChange={(event) => setName(event.target.value)}>
        {Object.entries(SETTINGS).map(([key, setting]) => (
          <option key={key} value={key}>
            {setting.label}
          </option>
        ))}
      </Select>
      {choices ? (
        <Select key={name} label={label} name={name}>
          {choices.map(([words], index) => (
            <option key={words} value={index}>
              {words}
            </option>
          ))}
        </Select>
      ) : (
        <Field
          key={name}
          label={label}
          name={name}
          type="number"
          min={most ? 1 : 0}
          max={most}
          required={!empty}
          step="any"
          placeholder={empty}
        />
      )}
      <p className="muted small">Their other settings, their answers and their names are kept.</p>
      {meter}
    </FormButton>
  );
}

export function DeleteMany({ chosen, onDone }: { chosen: Chosen; onDone: () => void }) {
  const [each, meter] = useEach(chosen);
  const remove = () => each((id) => api.DELETE("/api/v1/videos/{video_id}", { params: ofVideo(id) })).then(onDone);
  return (
    <FormButton
      label="Delete"
      title={`Delete ${count(chosen.amount, "video")}?`}
      action="Delete for good"
      danger
      onSubmit={remove}
    >
      <p>Their files and their answers are deleted with them. This cannot be undone.</p>
      {meter}
    </FormButton>
  );
}
