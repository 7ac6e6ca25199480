import { X } from "lucide-react";
import { IconButton } from "../ui/Button";
import { Badge, Meter } from "../ui/states";

/** One recording of a batch: what was chosen for it, and how far it has got. */
export interface Recording {
  detections: File;
  name: string;
  media?: File;
  /** Empty for the number that was given for all. */
  objects: string;
  returns: boolean;
  progress?: number;
  /** Set once it is on the server, so that another try only starts it. */
  videoId?: string;
  started?: boolean;
  error?: string;
}

interface Props {
  recording: Recording;
  footage: File[];
  objects: string;
  /** Whether the project has another video of its name. */
  known: boolean;
  busy: boolean;
  onChange: (change: Partial<Recording>) => void;
  onRemove: () => void;
}

function Status({ recording: { started, progress, error, name }, known }: Pick<Props, "recording" | "known">) {
  if (started) return <Badge tone="good">Uploaded</Badge>;
  if (progress !== undefined) return <Meter value={progress} label={`Upload of ${name}`} />;
  if (known) return <Badge tone="warn">Already here</Badge>;
  return error && <Badge tone="bad">Not uploaded</Badge>;
}

export function BatchRow({ recording, footage, objects, known, busy, onChange, onRemove }: Props) {
  const file = recording.detections.name;
  const disabled = busy || !!recording.videoId;
  return (
    <>
      <tr>
        <td className="clip-text name" title={file}>
          {file}
        </td>
        <td>
          <select
            aria-label={`Video of ${file}`}
            value={recording.media?.name ?? ""}
            disabled={disabled}
            onChange={({ target }) => onChange({ media: footage.find(({ name }) => name === target.value) })}
          >
            <option value="">No video</option>
            {footage.map(({ name }) => (
              <option key={name} value={name}>
                {name}
              </option>
            ))}
          </select>
        </td>
        <td>
          <input
            aria-label={`Name for ${file}`}
            value={recording.name}
            required
            maxLength={200}
            disabled={disabled}
            onChange={({ target }) => onChange({ name: target.value })}
          />
        </td>
        <td className="narrow">
          <input
            aria-label={`Objects in ${file}`}
            type="number"
            min={1}
            placeholder={objects || "–"}
            value={recording.objects}
            disabled={disabled}
            onChange={({ target }) => onChange({ objects: target.value })}
          />
        </td>
        <td>
          <input
            aria-label={`Objects return in ${file}`}
            type="checkbox"
            checked={recording.returns}
            disabled={disabled}
            onChange={({ target }) => onChange({ returns: target.checked })}
          />
        </td>
        <td className="narrow">
          <Status recording={recording} known={known} />
        </td>
        <td>
          <IconButton icon={X} label={`Leave out ${file}`} disabled={disabled} onClick={onRemove} />
        </td>
      </tr>
      {recording.error && (
        <tr>
          <td colSpan={7} className="refusal small" role="alert">
            {recording.error}
          </td>
        </tr>
      )}
    </>
  );
}
