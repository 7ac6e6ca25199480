import { useId, useState } from "react";
import type { Video } from "../api/types";
import { Field, Select } from "../ui/Field";
import type { Values } from "../ui/form";

type Settings = Video["settings"];

/** A field to a line. */
function asText(model: Settings["model"]): string {
  const lines = Object.entries(model ?? {}).map(([name, value]) => `  "${name}": ${JSON.stringify(value)}`);
  return model ? `{\n${lines.join(",\n")}\n}` : "";
}

/** What the fields below hold. A model that is as it was is the same object, for `changes`. */
export function methodSettings(values: Values, { model: held }: Settings) {
  const text = values("model").trim();
  return { model: text === asText(held) ? held : text || null, schedule: values("schedule") as Settings["schedule"] };
}

function ModelFields({ held }: { held: string }) {
  const id = useId();
  const [text, setText] = useState(held);
  return (
    <>
      <div className="field">
        <label htmlFor={id}>Model (JSON)</label>
        <textarea
          id={id}
          name="model"
          rows={text ? 6 : 2}
          spellCheck={false}
          placeholder="Empty: one is fitted to the detections"
          value={text}
          onChange={(event) => setText(event.target.value)}
        />
      </div>
      <Field
        label="Or read it from a model.json"
        type="file"
        accept=".json"
        onChange={(event) => void event.target.files?.[0]?.text().then(setText)}
      />
    </>
  );
}

/** The paper's model and moves, in place of Unswap's own. */
export function MethodFields({ settings }: { settings: Settings }) {
  const held = asText(settings.model);
  return (
    <details open={!!held || settings.schedule === "paper" || undefined}>
      <summary>The paper’s method</summary>
      <div className="stack">
        <p className="muted small">With a model or the paper’s moves, how objects look is not used.</p>
        <ModelFields key={held} held={held} />
        <Select label="Moves" name="schedule" defaultValue={settings.schedule}>
          <option value="default">Unswap’s own</option>
          <option value="paper">The paper’s four (small scenes, no edits)</option>
        </Select>
      </div>
    </details>
  );
}
