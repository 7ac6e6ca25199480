import type { Act } from "../outbox/outbox";
import { Field } from "../ui/Field";
import type { Values } from "../ui/form";
import { FormDialog } from "../ui/FormDialog";
import type { Names } from "./names";

const LONGEST_NAME = 200;

interface Props {
  videoId: string;
  track: number;
  /** The one on screen, to which the name is tied. */
  detection: number | undefined;
  names: Names;
  onPost: (act: Act) => void;
  onClose: () => void;
}

export function NameDialog({ videoId, track, detection, names, onPost, onClose }: Props) {
  const given = names.given(track);
  const save = (values: Values) => {
    const name = values("name").trim();
    if (name) onPost({ kind: "name", videoId, name, ...(detection === undefined ? { track } : { detection }) });
    else if (given) onPost({ kind: "unname", videoId, detection: given.detection });
    return Promise.resolve();
  };
  return (
    <FormDialog title={`Name track ${track}`} action="Save" onSubmit={save} onClose={onClose}>
      <Field
        label="Name"
        name="name"
        maxLength={LONGEST_NAME}
        defaultValue={given?.name}
        hint="It stays with the animal in this frame when tracks change, and goes into the exports."
      />
    </FormDialog>
  );
}
