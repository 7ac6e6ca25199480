import { useRef, useState } from "react";
import { Button } from "./Button";

interface Props<T extends string> {
  label: string;
  value: T;
  options: readonly { value: T; label: string }[];
  disabled?: boolean;
  onSave: (value: T) => void;
}

/**
 * A dropdown that saves what is chosen. Keys change a closed dropdown at each press, on the way to the option that is
 * meant, so what they choose waits for Enter or Save, and is dropped on Escape or on leaving.
 */
export function Choice<T extends string>({ label, value, options, disabled, onSave }: Props<T>) {
  const [draft, setDraft] = useState<T>();
  const byPointer = useRef(true);
  const unsaved = draft === value ? undefined : draft;
  const save = (chosen: T) => {
    setDraft(undefined);
    if (chosen !== value) onSave(chosen);
  };
  return (
    <span
      className="row"
      onBlur={({ currentTarget, relatedTarget }) => {
        if (!currentTarget.contains(relatedTarget)) setDraft(undefined);
      }}
    >
      <select
        aria-label={label}
        value={unsaved ?? value}
        disabled={disabled}
        onPointerDown={() => (byPointer.current = true)}
        onKeyDown={(event) => {
          byPointer.current = false;
          if (unsaved === undefined || !["Enter", "Escape"].includes(event.key)) return;
          event.preventDefault();
          save(event.key === "Enter" ? unsaved : value);
        }}
        onChange={({ target }) => (byPointer.current ? save : setDraft)(target.value as T)}
      >
        {options.map((option) => (
          <option key={option.value} value={option.value}>
            {option.label}
          </option>
        ))}
      </select>
      {unsaved !== undefined && (
        <Button look="primary" onClick={() => save(unsaved)}>
          Save
        </Button>
      )}
    </span>
  );
}
